"""Each event's probability and frequency, as cell formulas over its figures."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.faulttree.laws import Fixed, Hidden, Law, Part, Whole
from xlreli.i18n import _
from xlreli.reports.faulttree.inputs import Typed
from xlreli.reports.notes import fixed_values
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount
from xlreli.sheets.book import Book
from xlreli.tables.readers.faulttree import TreeInput

_YEAR = f"{HOURS_PER_YEAR:g}"


class Chance(NamedTuple):
    q: Amount
    p: Amount
    frequency: Amount | None  # per year


class Formulas(NamedTuple):
    q: str = ""
    p: str = ""
    frequency: str = ""


def write_events(book: Book, given: TreeInput, names: Sequence[str], typed: Typed | None) -> dict[str, Chance]:
    """For these independent events. They get a sheet unless each has its probability typed."""
    wanted = set(names)
    laws = {name: law for name, law in given.plant.independent.laws.items() if name in wanted}
    chances = {}
    for name, law in laws.items():
        texts = formulas(name, law, typed, typed.t) if typed else Formulas()
        (q, p), frequency = given.tree.events[name], law.frequency(given.t)
        often = None if frequency is None else Amount(frequency, texts.frequency)
        chances[name] = Chance(Amount(q, texts.q), Amount(p, texts.p), often)
    if all(isinstance(law, Fixed) for law in laws.values()):
        return chances
    sheet = book.sheet(_("Events"), _("The probability of each event"))
    sheet.note(_("λ is the failure rate per hour, r the repair time, T the test interval, and m the mission time."))
    if typed:
        sheet.note(_("The cells find 1 − exp(−x) as tanh(x/2)·(1 + exp(−x)), which keeps the digits of a small risk."))
    else:
        sheet.note(fixed_values())
    sheet.gap()
    formats = [styles.GENERAL, styles.GENERAL, *[styles.SMALL] * 3]
    sheet.header([_("Event"), _("Formula"), "q", "1 − q", _("Frequency, per year")], formats, freeze=True)
    for name, (occurs, does_not, often) in chances.items():
        cells = [occurs.cell(), does_not.cell(), often and often.cell()]
        first = sheet.line([name, _in_symbols(laws[name], given.t is not None), *cells], formats)
        spots = [first.moved(right=column) for column in (2, 3, 4)]
        chances[name] = Chance(occurs.at(spots[0]), does_not.at(spots[1]), often and often.at(spots[2]))
    return chances


def _in_symbols(law: Law, has_time: bool) -> str:
    if isinstance(law, Part):
        share, whole = "β" if law.is_common else "(1 − β)", _in_symbols(law.whole, has_time)
        return f"{share}·q" if isinstance(law.whole, Fixed) else f"{share}·[{whole}]"
    if isinstance(law, Fixed):
        return _("given")
    if isinstance(law, Hidden):
        if law.follows_time and has_time:
            return _("1 − exp(−λs), with s the time since the last test")
        return "1 − (1 − exp(−λT))·(1/λ − r)/T"
    time = "m" if law.mission_h is not None else "t" if has_time else ""
    if law.repair_h is None:
        return f"1 − exp(−λ{time})"
    return f"λr/(1 + λr)·(1 − exp(−(λ + 1/r){time}))" if time else "λr/(1 + λr)"


def formulas(name: str, law: Law, typed: Typed, t: str) -> Formulas:
    """What `faulttree.laws` gives, at the time in the cell `t`, or in the long run if that is empty."""
    if not isinstance(law, Part):
        return _whole(law, typed.figures[name], t)
    cells = typed.figures[law.member]
    whole = _whole(law.whole, cells, t)
    share, rest = (cells["beta"], f"(1-{cells['beta']})")[:: 1 if law.is_common else -1]
    return Formulas(f"{share}*{whole.q}", f"({rest}+{share}*{whole.p})", f"{share}*{whole.frequency}")


def _whole(law: Whole, cells: Mapping[str, str], t: str) -> Formulas:
    """Each formula can stand as a factor."""
    if isinstance(law, Fixed):
        return Formulas(cells["probability"], f"(1-{cells['probability']})")
    rate = cells["failure_rate"]
    q, p = _hidden(cells, t) if isinstance(law, Hidden) else _revealed(cells, cells.get("mission_h", t))
    return Formulas(q, p, f"{rate}*{p}")


def _worn(x: str) -> tuple[str, str]:
    """Excel has no expm1."""
    return f"TANH({x}/2)*(1+EXP(-{x}))", f"EXP(-{x})"


def _revealed(cells: Mapping[str, str], t: str) -> tuple[str, str]:
    rate, repair = cells["failure_rate"], cells.get("repair_h")
    if repair is None:
        return _worn(f"{rate}*{t}/{_YEAR}")
    q, p = (f"{share}/({_YEAR}+{rate}*{repair})" for share in (f"{rate}*{repair}", _YEAR))
    if not t:
        return q, p
    settled, unsettled = _worn(f"({rate}/{_YEAR}+1/{repair})*{t}")
    return f"IF({repair}=0,0,{q}*{settled})", f"IF({repair}=0,1,{p}+{q}*{unsettled})"


def _hidden(cells: Mapping[str, str], t: str) -> tuple[str, str]:
    rate, repair, interval = cells["failure_rate"], cells["repair_h"], cells["test_interval_h"]
    if t and (first := cells.get("first_test_h")):
        since = f"MOD({t}-{first},{interval})"
        return _worn(f"{rate}*IF({t}<={first},{t},IF({since}>0,{since},{interval}))/{_YEAR}")
    x = f"({rate}*{interval}/{_YEAR})"
    found = _worn(x)[0]
    unfound = f"IF({x}<0.01,{x}/2*(1-{x}/3*(1-{x}/4*(1-{x}/5*(1-{x}/6)))),1-{found}/{x})"
    return f"({unfound}+{found}*{repair}/{interval})", f"IF({x}=0,1,{found}/{x})*(1-{rate}*{repair}/{_YEAR})"
