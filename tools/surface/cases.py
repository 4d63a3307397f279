"""The cases that a release is frozen with. "@name" stands for a table of tables.py."""

import json
from collections.abc import Iterator
from typing import Any

Case = dict[str, Any]

_PAIRS: list[list[Any]] = [
    ["@links", 1, 4],
    ["@links", [[1], [2]], 4],
    ["@named links", "Grid", "Місто"],
    ["@bare matrix", 1, 4],
    ["@named matrix", "A", "D"],
    ["@bad links", 1, 4],
    ["@links", 1, 99],
]
_SHAPES: list[list[Any]] = [
    *_PAIRS,
    *(["@links", 1], ["@named links", "Grid"], ["@bare matrix", 1], ["@named matrix", "A"], ["@links", None, 4]),
    *(["@links"], ["@named links"], ["@bare matrix"], ["@named matrix"]),
]
_NODES: list[Any] = ["@links", 1, 4, "@nodes"]
_EXACT: list[list[Any]] = [
    *_SHAPES,
    _NODES,
    ["@links", 1, None, "@nodes"],
    ["@links", None, None, "@nodes"],
    ["@long chain"],
]
_ORDERS: list[list[Any]] = [["@links", 1, 4, [[3, 2]]], ["@links", 1, 4, "2 3"]]
_STYLES: list[list[Any]] = [
    *(["@links", 1, 4, style, "B2"] for style in ("text", "latex", "excel", "excel;", "macros", "macros;")),
    ["@links", 1, 4, "excel", "C3:C7"],
    ["@links", 1, 4, "braille"],
]
_FORMS = ("factored", "success", "disjoint", "polynomial", "equal")
_SCHEMES: list[list[Any]] = [
    *(["@scheme"], ["@priced scheme"], ["@plain scheme"], ["@bad scheme"]),
    *(["@scheme", order] for order in (1, 3, 4)),
    ["@scheme", None, True],
    ["@typed scheme", None, None, "@types"],
    *(["@operated scheme"], ["@operated scheme", 1, True], ["@feeder by lines"]),
]

_ARGUMENTS: dict[str, list[list[Any]]] = {
    "RELIABILITY": _EXACT,
    "UNRELIABILITY": [*_EXACT, ["@sure links", 1, 4]],
    "NETWORK_INDICES": [
        *(["@links with rates", 1], ["@links with rates", 1, 4], ["@links with rates", [[1], [2]], [[3, 4]]]),
        *(["@links with rates", 1, None, "@nodes with rates"], ["@links", 1], ["@links with rates", 99]),
    ],
    "NESTED": _SHAPES,
    "ELIMINATE": [*_SHAPES, *_ORDERS],
    "ELIMINATE_STEPS": [*_PAIRS, *_ORDERS],
    "IMPORTANCE": [*_PAIRS, _NODES],
    "RELIABILITY_BOUNDS": [*_PAIRS, _NODES],
    "ALL_CONNECTED": [["@links"], ["@bare matrix"], ["@named matrix"], ["@links", [[1, 2, 4]]], ["@bad links"]],
    "DECOMPOSE": [*_PAIRS, *(["@links", 1, 4, pivot] for pivot in ("a", [["a", "c"]], [list("abcde")]))],
    "TRANSFORM": _PAIRS,
    "COMPARE_METHODS": _PAIRS,
    "MIN_PATHS": [*_PAIRS, ["@links", 1, 4, 2], ["@links", 1, 4, 1], ["@mesh", 1, 10]],
    "MIN_CUTS": [*_PAIRS, ["@links", 1, 4, 2], ["@links", 1, 4, 1]],
    "SIMULATE": [
        *_PAIRS,
        *(["@links", 1, 4, *more] for more in ([2000], [2000, 7], [2000, 7, "@nodes"], [400_000_000])),
    ],
    "NESTED_FORMULA": [*_PAIRS, *_STYLES, ["@mesh", 1, 10]],
    "RELIABILITY_FORMULA": [*_PAIRS, *_STYLES, *(["@links", 1, 4, None, None, form] for form in _FORMS)],
    "DELTA_STAR": [[0.47, 0.8, 0.9], [0.9, 0.9, 0.9], [2, 0.8, 0.9]],
    "STAR_DELTA": [[0.89636, 0.950065, 0.98688], [0.99, 0.99, 0.99], [2, 0.8, 0.9]],
    "PAR": [[0.8, 0.9], [[[0.5, None], [0.6, 0.7]], 0.1], [0.8, 1.9]],
    "SER": [[0.8, 0.9], [[[0.5, None], [0.6, 0.7]], 0.1], [0.8, 1.9]],
    "FF": [[0.7, 0.9, 0.5], [None, 0.9, 0.5], ["x", 0.9, 0.5], [0.7]],
    "PP": [[0.5, 0.6, 0.7], [0.5, None, 0.7], ["x", 0.6, 0.7]],
    "PA": [[0.5, 0.6, 0.7, 0.8], [0.5, 0.6, None, 0.8], ["x", 0.6, 0.7, 0.8]],
    "K_OF_N": [[2, [[0.9, 0.8, 0.7]]], [1, [[0.9], [0.8]]], [1.5, [[0.9, 0.8]]]],
    "FAULT_TREE": [["@tree"], ["@tree", "diesels"], ["@bad tree"]],
    "FAULT_TREE_CUTS": [["@tree"], ["@tree", "diesels"], ["@tree", None, 1], ["@bad tree"], ["@wide tree"]],
    "MARKOV_P": [
        *(["@model"], ["@bare rates"], ["@named rates"], ["@bad model"]),
        *(["@model", state] for state in ("down", [["down", "planned"]])),
        *(["@model", state, t] for state in (None, "down") for t in (0.01, [[0.001], [0.01]], [[0.001, 0.01]])),
        *(["@model", None, 0.001, start] for start in ("down", [["up", 0.25], ["down", 0.75]])),
    ],
    "MARKOV_INDICES": [
        *(["@model", "down"], ["@model", [["down", "planned"]]], ["@model", "down", "planned"]),
        *(["@bare rates", 2], ["@named rates", "down"], ["@bad model", "down"]),
    ],
    "MARKOV_FORMULA": [
        *(["@model", "down"], ["@model of names", "down"], ["@model of names", [["half", "down"]]]),
        *(["@model", "down", style, "B2"] for style in ("latex", "excel", "excel;")),
        *(["@model", "nowhere"], ["@long model", "s1"]),
    ],
    "MARKOV_INTERVAL": [
        *(["@model of ranges"], ["@model of ranges", None, "down"], ["@model", 0.1], ["@model", 0.1, "down"]),
        *(["@bare rates", 0.1], ["@named rates", 0.1], ["@one element", 0.1], ["@bad model", 0.1]),
    ],
    "ELEMENT_STATES": [
        *(["@one element"], ["@one element", 0.1], ["@two elements"], ["@two elements", 0.1]),
        *(["@element of ranges"], ["@bad elements"], ["@seven elements"]),
    ],
    "SUPPLY_LOADS": _SCHEMES,
    "SUPPLY_INDICES": _SCHEMES,
    "SUPPLY_QUALITY": _SCHEMES,
    "SUPPLY_CUTS": [*([scheme, "Town", *more] for scheme, *more in _SCHEMES), ["@scheme", "Nowhere"]],
    "CUT_CLASS": [
        *([f"J{number}", "@two elements"] for number in range(1, 7)),
        *(["J1", "@one element"], ["SRR, SRV", "@three elements"], ["J5", "@two elements", True]),
        ["J5", "@bad elements"],
    ],
    "P_SURVIVE": [[0.5, 2], [0.5, [[1], [2]]], [0.5, [[1, 2]]], [-1, 2]],
    "AVAILABILITY": [[2, 20], [0, 20], [-2, 20]],
    "SERIES_EQUIVALENT": [["@series"], ["@series by length"], ["@bad elements"]],
    "RECORD_INDICES": [["@records"], ["@full records"], ["@bad records"]],
    "REL_CHECK": [["@links"], ["@bad links"], ["@scheme"], ["@tree"], ["@model"], ["@two elements"]],
    "reliability": [["@links", 1, 4], ["@links", [1, 2], 4], ["@bad links", 1, 4]],
    "unreliability": [["@links", 1, 4], ["@sure links", 1, 4], ["@bad links", 1, 4]],
    "load_table": [["no such file.csv"]],
}
_KEYWORDS: dict[str, Case] = {
    "RELIABILITY": {"network": "@links", "target": 4, "source": 1},
    "CUT_CLASS": {"class_": "J5", "elements": "@two elements"},
    "SUPPLY_INDICES": {"scheme": "@scheme", "repair_includes_switching": True},
    "reliability": {"network": "@links", "source": 1, "target": 4, "nodes": "@nodes"},
}


def _calls() -> Iterator[tuple[str, Case]]:
    def shown(value: Any) -> str:
        return value if isinstance(value, str) else "_" if value is None else json.dumps(value)

    for name, calls in _ARGUMENTS.items():
        for arguments in calls:
            yield f"{name}({', '.join(map(shown, arguments))})", {"function": name, "arguments": arguments}
    for name, keywords in _KEYWORDS.items():
        yield f"{name} by keywords", {"function": name, "arguments": [], "keywords": keywords}


_REPORTS: dict[str, tuple[str, Case]] = {
    "network, a pair": ("@links", {"source": 1, "target": 4}),
    "network, a source": ("@links", {"source": 1}),
    "network, every pair": ("@named matrix", {}),
    "network, in Ukrainian": ("@links", {"source": 1, "target": 4, "lang": "uk"}),
    "network, in Polish": ("@links", {"source": 1, "target": 4, "lang": "pl"}),
    "network with rates": ("@links with rates", {"source": 1, "nodes": "@nodes with rates"}),
    "model": ("@model", {"failed": "down"}),
    "matrix of rates": ("@named rates", {"failed": "down"}),
    "elements": ("@two elements", {}),
    "scheme": ("@priced scheme", {"order": 2, "repair_includes_switching": True}),
    "scheme with types": ("@typed scheme", {"types": "@types"}),
    "operated scheme": ("@operated scheme", {"order": 1}),
    "fault tree": ("@tree", {"top": "outage"}),
}

_LINKS = {"links.csv": "@links"}
_RUNS: dict[str, Case] = {
    "version": {"commands": ["--version"]},
    "unknown option": {"commands": ["report --no-such-option"]},
    "eval": {"files": _LINKS, "commands": ["eval RELIABILITY links.csv 1 _"], "prints_csv": True},
    "eval, bad input": {"commands": ["eval PAR 0.5 -0.5"]},
    "report": {"files": {"tree.csv": "@tree"}, "commands": ["report tree.csv"], "writes": ["tree_report.xlsx"]},
    "report, two schemes": {
        "files": {"old.csv": "@scheme", "new.csv": "@priced scheme"},
        "commands": ["report old.csv new.csv --order 1 -o both.xlsx"],
        "writes": ["both.xlsx"],
    },
    "check": {"files": _LINKS | {"bad.csv": "@bad links"}, "commands": ["check links.csv", "check bad.csv"]},
    "portable": {"commands": ["portable -o new.xlsx"], "writes": ["new.xlsx"]},
    "calc": {"files": {"a.xlsx": "@good formulas"}, "commands": ["calc a.xlsx"], "writes": ["a_calculated.xlsx"]},
    "calc, a cell in error": {"files": {"a.xlsx": "@bad formulas"}, "commands": ["calc a.xlsx"]},
    "migrate": {"files": {"a.xlsx": "@good formulas"}, "commands": ["migrate a.xlsx -o b.xlsx"], "writes": ["b.xlsx"]},
    "audit, no matrix": {
        "files": {"a.xlsx": "@good formulas"},
        "commands": ["audit a.xlsx -o findings.xlsx"],
        "writes": ["findings.xlsx"],
    },
    "coursework, with a stray file": {
        "files": {"returned/stray.xlsx": "@links"},
        "commands": ["template nested --variants 1 -o set", "grade returned --key set/key.xlsx"],
        "writes": ["set/key.xlsx", "set/marks.xlsx"],
    },
}


def _excel(entry: str, *request: Any) -> Case:
    """XlreliLink.bas names the module, and sends the language first."""
    return {"module": "xlreli.hosts.excel.udfs", "entry": entry, "request": ["en", *request]}


_PLACE = "Links!$A$1:$D$6"
_ADD_INS: dict[str, Case] = {
    "Excel, a number": _excel("calculate", "RELIABILITY", _PLACE, "@links", "", 1.0, "", 4.0),
    "Excel, a table": _excel("calculate", "MIN_CUTS", _PLACE, "@links", "", 1.0, "", 4.0),
    "Excel, an address": _excel("calculate", "NESTED_FORMULA", _PLACE, "@links", "", 1.0, "", 4.0, "", "excel"),
    "Excel, bad input": _excel("calculate", "RELIABILITY", "", "@bad links"),
    "Excel, past a limit": _excel("calculate", "RELIABILITY", "", "@long chain"),
    "Excel, a button asks": _excel("press", "Analyse", "", _PLACE, "@links"),
    "Excel, a button writes": _excel("press", "Compare", "", _PLACE, "@links", "1", "4"),
    "Excel, a button fails": _excel("press", "Analyse", "", _PLACE, "@bad links"),
    "Excel, repair": _excel("repair", [["=xlreli.xlam!PAR(A1,B1)", "=SUM(A1:B1)"]]),
    "LibreOffice": {
        "module": "xlreli.hosts.libreoffice.worker",  # as link.py of the extension names it
        "lines": [
            {"name": "RELIABILITY", "arguments": ["@links", 1.0, 4.0, None]},
            {"name": "MIN_CUTS", "arguments": ["@links", 1.0, 4.0]},
            {
                "name": "NESTED_FORMULA",
                "arguments": ["@links", 1.0, 4.0, "excel"],
                "origins": [["Links", 1, 1], None, None, None],
            },
            {"name": "RELIABILITY", "arguments": ["@bad links"]},
            {"name": "RELIABILITY", "arguments": ["@long chain"]},
        ],
    },
}

CASES: dict[str, dict[str, Case]] = {
    "calls": dict(_calls()),
    "reports": {name: {"table": table, "options": options} for name, (table, options) in _REPORTS.items()},
    "runs": _RUNS,
    "add_ins": _ADD_INS,
}
