"""Every generated file, by its path in the repository. A test checks that each is current."""

from collections.abc import Callable
from functools import partial

from tools.messages import TRANSLATED, compiled
from tools.reference import reference_page
from xlreli.coursework.key import Key, key_workbook
from xlreli.coursework.topics import TOPICS
from xlreli.coursework.variants import Variant, make_variants
from xlreli.coursework.worksheet import student_workbook
from xlreli.formats.grid import Grid
from xlreli.hosts.excel.build import buttons_workbook_bytes
from xlreli.hosts.portable.workbook import portable_workbook
from xlreli.hosts.self_test import self_test_workbook
from xlreli.reports.analyse import analyse
from xlreli.reports.blanks import blank_workbook
from xlreli.studies import examples
from xlreli.studies.asking import Options
from xlreli.studies.registry import STUDIES

_SCHEMES = ("substation_block", "substation_two_blocks", "substation_bridge", "ring_bus", "breaker_and_a_half")


def _report(rows: list[list[object]], label: str = "", **options: object) -> Callable[[], bytes]:
    return lambda: analyse(Grid(rows, label=label), Options(options)).content


def _priced(scheme: list[list[object]]) -> list[list[object]]:
    return [[*scheme[0], "price"], *([*row, 10_000 if row[1] == "load" else None] for row in scheme[1:])]


def _samples(name: str) -> dict[str, Callable[[], bytes]]:
    def variants() -> list[Variant]:
        return make_variants(name, ["1"], seed=0)  # not the default seed, whose answers these would give away

    return {
        f"templates/{name}.xlsx": lambda: student_workbook(TOPICS[name], variants()[0]),
        f"templates/{name}_key.xlsx": lambda: key_workbook(Key(name, "en", variants())),
    }


GENERATED: dict[str, Callable[[], bytes]] = {
    "docs/functions.md": lambda: reference_page().encode(),
    "workbooks/self_test.xlsx": self_test_workbook,
    "workbooks/five_nodes.xlsx": _report(examples.FIVE_NODES),
    "workbooks/three_loads.xlsx": _report(examples.THREE_LOADS, source="Source"),
    "workbooks/bridge.xlsx": _report(examples.BRIDGE, source=1, target=4),
    "workbooks/ieee14.xlsx": _report(examples.bundled("ieee14"), source=1, target=14),
    "workbooks/substation_states.xlsx": _report(examples.SUBSTATION_STATES, failed=["failed", "planned repair"]),
    "workbooks/three_elements.xlsx": _report(examples.bundled("elements")),
    **{f"workbooks/{name}.xlsx": _report(examples.bundled(name), name) for name in _SCHEMES},
    "workbooks/rbts2.xlsx": _report(examples.bundled("rbts2"), "rbts2", order=1, repair_includes_switching=True),
    "workbooks/rbts2_upgrades.xlsx": _report(
        _priced(examples.bundled("rbts2")),
        "rbts2, with illustrative costs and prices",
        options=examples.bundled("rbts2_options"),
        budget=40_000,
        limits=[["SAIDI", 1.5]],
        repair_includes_switching=True,
    ),
    "workbooks/fault_tree.xlsx": _report(examples.bundled("fault_tree")),
    "workbooks/protection_tree.xlsx": _report(examples.bundled("protection_tree"), "protection_tree", t=5000),
    "workbooks/rbts_generation.xlsx": _report(examples.bundled("rbts_units"), "units", load=185),
    "workbooks/rbts_grid.xlsx": _report(
        examples.bundled("rbts_units"),
        "units",
        branches=examples.bundled("rbts_branches"),
        loads=examples.bundled("rbts_loads"),
    ),
    "workbooks/xlreli_portable.xlsx": portable_workbook,
    "workbooks/xlreli.xlsm": buttons_workbook_bytes,
    **{path: make for name in TOPICS for path, make in _samples(name).items()},
    **{f"templates/blank_{each.blank.file}.xlsx": partial(blank_workbook, each) for each in STUDIES if each.blank},
    **{f"xlreli/locale/{code}/LC_MESSAGES/xlreli.mo": partial(compiled, code) for code in TRANSLATED},
}
