"""Coursework on generation: the capacity table, built by adding a unit, and the loss of load expectation."""

import math

from xlreli.adequacy.model import DECIMALS
from xlreli.common.year import HOURS_PER_YEAR
from xlreli.coursework.topic import Dice, Problem, Topic
from xlreli.coursework.work import Work, short
from xlreli.i18n import N_, _
from xlreli.sheets.sheet import Picture

# Three like units and one of twice their size: six levels, two of which are reached in two ways.
_ALIKE, _TIMES = 3, 2
_LEVELS = _ALIKE + _TIMES + 1


def _draw(dice: Dice) -> Problem:
    size = dice.figure("capacity_mw")
    risks = [round(1 - dice.figure("p"), 6) for _kind in range(2)]
    # The peak and the least load keep clear of the levels, so that no answer hangs on a tie.
    peak = size * (dice.pick([3, 4]) + dice.between(0.2, 0.8, 2))
    least = size * (1 + dice.between(0.2, 0.8, 2))
    return {"capacity_mw": size, "q": risks, "peak_mw": float(f"{peak:.3g}"), "least_mw": float(f"{least:.3g}")}


def _solve(problem: Problem, work: Work) -> None:
    size, (small, large), peak, least = (problem[key] for key in ("capacity_mw", "q", "peak_mw", "least_mw"))
    levels = [round(size * level, DECIMALS) for level in range(_LEVELS)]
    work.task = _(
        "A power station has four units. Build its capacity table, and find for how many hours a year it is expected "
        "to fall short of the load."
    )
    units = {"G1, G2, G3": [size, small], "G4": [levels[_TIMES], large]}
    work.data(_("Generating units"), [_("Capacity of each, MW"), _("Forced outage rate q")], units)
    note = _("The load duration curve is a straight line, from the peak down to the least load over 8760 h.")
    work.data(_("System load"), [_("Value")], {_("Peak load, MW"): [peak], _("Least load, MW"): [least]}, note)

    labels = [_("{power} MW out", power=short(level)) for level in levels]
    block = work.table(_("The units G1, G2 and G3"), "", [_("Probability")], labels[: _ALIKE + 1])
    first = {}
    for out in range(_ALIKE + 1):
        ways, powers = math.comb(_ALIKE, out), [(1 - small, _ALIKE - out), (small, out)]
        factors = [str(ways)] * (ways > 1) + [short(base) + ("", "", "²", "³")[n] for base, n in powers if n]
        first[out] = block.number(out, 0, ways * math.prod(base**n for base, n in powers), "·".join(factors))

    note = _(
        "The cumulative probability is that of this outage or a larger one. The hours are those of a year in which "
        "the load is above the capacity that is left; write 0 if there are none."
    )
    columns = [_("Probability"), _("Cumulative probability"), _("Load above capacity, h")]
    block = work.table(_("All four units"), note, columns, labels)
    chances = []
    for out in range(_LEVELS):
        terms = [(own, first[rest]) for own, rest in ((1 - large, out), (large, out - _TIMES)) if rest in first]
        chances.append(block.number(out, 0, *_sum_of_products(terms)))
    cumulative = {_LEVELS - 1: chances[-1]}
    for out in range(_LEVELS - 2, 0, -1):
        parts = chances[out], cumulative[out + 1]
        cumulative[out] = block.number(out, 1, sum(parts), " + ".join(map(short, parts)))
    hours = []
    for out, left in enumerate(reversed(levels)):
        share = min(1.0, max(0.0, (peak - left) / (peak - least)))
        working = f"8760·({short(peak)} − {short(left)})/({short(peak)} − {short(least)})" if 0 < share < 1 else ""
        hours.append(block.number(out, 2, HOURS_PER_YEAR * share, working, False, may_be_zero=True, unit="hours"))

    block = work.table(_("Indices"), "", [_("Value")], [_("LOLP at the peak"), _("LOLE, h a year")])
    block.number(0, 0, cumulative[sum(left >= peak for left in levels)])
    terms = [(chance, time) for chance, time in zip(chances, hours, strict=True) if time]
    block.number(1, 0, *_sum_of_products(terms), is_probability=False, unit="hours")


def _sum_of_products(terms: list[tuple[float, float]]) -> tuple[float, str]:
    return math.fsum(a * b for a, b in terms), " + ".join(f"{short(a)}·{short(b)}" for a, b in terms)


def _pictures(problem: Problem) -> list[Picture]:
    from xlreli.sheets import styles
    from xlreli.sheets.drawing import PAGE_INCHES, as_picture, new_figure

    levels = [problem["capacity_mw"] * level for level in range(_LEVELS)]
    ends, colour = [problem["peak_mw"], problem["least_mw"]], f"#{styles.ACCENT}"
    figure = new_figure(PAGE_INCHES, 2.3)
    axes = figure.add_axes((0.13, 0.2, 0.82, 0.76))
    axes.fill_between([0, HOURS_PER_YEAR], ends, color=colour, alpha=0.12, linewidth=0)
    axes.plot([0, HOURS_PER_YEAR], ends, color=colour)
    axes.set(xlim=(0, HOURS_PER_YEAR), ylim=(0, 1.04 * levels[-1]))
    axes.set_xticks([HOURS_PER_YEAR * quarter / 4 for quarter in range(5)])
    axes.set_yticks(levels, list(map(short, levels)))
    axes.set_xlabel(_("Hours with at least this load"), fontsize=9)
    axes.set_ylabel(_("Load, MW"), fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(axis="y", linestyle="--", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    return [as_picture(figure)]


TOPIC = Topic(
    N_("The capacity table and LOLE"),
    N_(
        "A unit is out with the probability q and available with p = 1 − q, whatever the others do. Of n like units, k "
        "are out with the probability C(n, k)·qᵏ·pⁿ⁻ᵏ. Adding a unit of capacity c turns the probability P(x) of an "
        "outage of x MW into p·P(x) + q·P(x − c).\n"
        "Load is lost when the capacity that is left is below it. The loss of load probability, LOLP, is the "
        "cumulative probability of the least outage that does so. The loss of load expectation, LOLE, adds up the "
        "probability of each outage times the hours in which the load is above the capacity that is left."
    ),
    {"p": (0.88, 0.98), "capacity_mw": (20, 200)},
    _draw,
    _solve,
    _pictures,
)
