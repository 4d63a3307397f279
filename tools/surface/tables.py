"""The inputs of the cases. A record keeps its own copy, so these may change for a later release."""

import csv
import json
from itertools import combinations
from typing import Any


def _rows(*lines: str) -> list[list[Any]]:
    def cell(text: str) -> Any:
        try:
            return json.loads(text)
        except ValueError:
            return text or None

    rows = [list(map(cell, row)) for row in csv.reader(lines)]
    return [row + [None] * (len(rows[0]) - len(row)) for row in rows]


_SCHEME = _rows(
    "name,kind,type,from,to,length_km,normally_open,failure_rate,switch_h,repair_h,maintenance_rate,maintenance_h,"
    "stuck,customers,load_mw,price",
    "Grid,source,,G",
    "Q1,breaker,,G,n1,,,0.02,0.5,25,0.5,8,0.005",
    "L1,line,,n1,n2,12,,0.05,1,10,1,8",
    "D1,disconnector,,n2,A,,,0.002,0.5,6",
    "Q2,breaker,,G,n3,,,0.03,0.5,20,,,0.004",
    "L2,line,,n3,n4,7,,0.04,1,14,1,6",
    "D2,disconnector,,n4,B",
    "Tie,disconnector,,A,B,,manual,,1.5",
    "Town,load,,A,,,,,,,,,,300,2,1500",
    "Farm,load,,B,,,,,,,,,,40,0.5,900",
)
_ELEMENTS = _rows(
    "name,failure_rate,switch_h,repair_h,maintenance_rate,maintenance_h",
    "I,0.01,2,11.39,2.2,7.96",
    "K,0.04,2,2.19,1.0,7.0",
    "O,0.02,2,219,6.3,11.82",
)
_MATRIX = _rows("1,0.8,0.7,0", "0.8,1,0.9,0.6", "0.7,0.9,1,0.5", "0,0.6,0.5,1")

TABLES: dict[str, list[list[Any]]] = {
    "links": _rows("name,from,to,p", "a,1,2,0.91", "b,1,3,0.8", "c,2,3,0.72", "d,2,4,0.63", "e,3,4,0.85"),
    "links with rates": _rows(
        "name,from,to,failure_rate,repair_h", "a,1,2,0.5,10", "b,1,3,0.8,12", "c,2,3,0.3,8", "d,2,4,1.1,20", "e,3,4,2,6"
    ),
    "nodes with rates": _rows("node,failure_rate,repair_h", "2,0.02,5", "3,0.03,4"),
    "named links": _rows("from,to,p", "Grid,A,0.95", "Grid,B,0.9", "A,B,0.8", "A,Місто,0.7", "B,Місто,0.75"),
    "sure links": _rows("from,to,q", "1,2,1e-9", "1,3,2e-9", "2,4,3e-9", "3,4,4e-9"),
    "bad links": _rows("from,to,p", "1,2,1.5", "2,4,0.9"),
    "bare matrix": _MATRIX,
    "named matrix": [[None, *"ABCD"], *([name, *row] for name, row in zip("ABCD", _MATRIX, strict=True))],
    "nodes": _rows("node,p", "2,0.99", "3,0.97"),
    "long chain": [["from", "to", "p"], *([node, node + 1, 0.99] for node in range(1, 202))],
    "mesh": [["from", "to", "p"], *([a, b, 0.5] for a, b in combinations(range(1, 11), 2))],
    "model": _rows("name,from,to,rate", "λ,up,down,0.5", "μ,down,up,730", "λp,up,planned,1", "μp,planned,up,365"),
    "model of names": _rows("from,to,rate", "up,half,2*λ", "half,up,μ", "half,down,λ", "down,half,μ"),
    "model of ranges": _rows("from,to,low,high", "up,down,1,3", "down,up,97,99"),
    "long model": [["from", "to", "rate"], *([f"s{n}", f"s{(n + 1) % 41}", "λ"] for n in range(41))],
    "bad model": _rows("from,to,rate", "up,down,-1", "down,up,9"),
    "bare rates": _rows("0,2,1", "90,0,0", "40,0,0"),
    "named rates": _rows(",up,down,planned", "up,0,2,1", "down,90,0,0", "planned,40,0,0"),
    "one element": _ELEMENTS[:2],
    "two elements": _ELEMENTS[:3],
    "three elements": _ELEMENTS,
    "seven elements": [_ELEMENTS[0], *([f"E{n}", *_ELEMENTS[1][1:]] for n in range(7))],
    "element of ranges": _rows("name,failure_rate_low,failure_rate_high,switch_h,repair_h", "line,1,3,10,110"),
    "bad elements": _rows("name,failure_rate,switch_h,repair_h", "I,-1,1,10", "K,0.3,3,14"),
    "series": _rows("failure_rate,repair_h", "1,4", "3,12"),
    "series by length": _rows("name,failure_rate,repair_h,length_km", "L1,0.05,4,12", "L2,0.02,12,30"),
    "scheme": [row[:-1] for row in _SCHEME],
    "priced scheme": _SCHEME,
    "plain scheme": [row[:-3] for row in _SCHEME],
    "typed scheme": _rows(
        "name,kind,type,from,to,length_km,customers,load_mw",
        "Grid,source,,G",
        "Q,breaker,,G,B",
        "L,line,overhead,B,A,5",
        "Town,load,,A,,,300,2",
    ),
    "operated scheme": _rows(
        "name,kind,from,to,normally_open,failure_rate,temporary_failure_rate,switch_h,repair_h,operate_h,fuse_saving,"
        "capacity_mw,customers,load_mw,price,price_mw",
        "Grid,source,G",
        "R,recloser,G,n1,,,,,,,true",
        "L1,line,n1,A,,0.2,0.9,1,6",
        "S,switch,A,n2,,,,,,0.05",
        "L2,line,n2,B,,0.3,1.1,1,8",
        "F,fuse,B,n3",
        "L3,line,n3,C,,0.1,0.4,1,4",
        "Spare,source,H",
        "Tie,disconnector,H,B,manual,,,,,2,,0.8",
        "Town,load,A,,,,,,,,,,300,2,1500,200",
        "Mill,load,B,,,,,,,,,,5,0.6,3000,900",
        "Farm,load,C,,,,,,,,,,40,0.5,900,50",
    ),
    "feeder by lines": _rows(
        "name,kind,from,to,from_switch,failure_rate,switch_h,repair_h,customers,load_mw",
        "Grid,source,G",
        "Town,line,G,A,breaker,0.2,1,6,300,2",
        "Farm,line,A,B,disconnector,0.3,1,8,40,0.5",
    ),
    "types": _rows("type,failure_rate,switch_h,repair_h", "overhead,0.06,1,5"),
    "bad scheme": _rows("name,kind,from,to,failure_rate,repair_h", "Grid,source,G", "L,line,G,A,-1,4", "Town,load,A"),
    "tree": _rows(
        "name,kind,inputs,probability",
        "outage,OR,bus; both",
        "both,AND,line; diesels",
        "diesels,2 of 3,d1; d2; d3",
        "bus,EVENT,,0.0002",
        "line,EVENT,,0.01",
        "d1,EVENT,,0.05",
        "d2,EVENT,,0.06",
        "d3,EVENT,,0.07",
    ),
    "wide tree": [
        ["name", "kind", "inputs", "probability"],
        ["top", "10 of 20", "; ".join(f"e{n}" for n in range(20)), None],
        *([f"e{n}", "EVENT", None, 0.1] for n in range(20)),
    ],
    "bad tree": _rows("name,kind,inputs,probability", "top,OR,a; b", "a,EVENT,,2"),
    "records": _rows("name,units,years,failures", "lines,12,5,9", "cables,30,2,0"),
    "full records": _rows(
        "name,units,years,failures,total_repair_h,demands,protection_failures,device_failures",
        "breakers,40,5,4,80,500,2,3",
    ),
    "bad records": _rows("name,units,years,failures", "lines,12,5,-9"),
    "good formulas": [[0.8, 0.9, "=PAR(A1,B1)"]],
    "bad formulas": [[0.8, 1.9, "=PAR(A1,B1)"]],
}
