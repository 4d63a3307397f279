"""The tables of a pandapower network, from its JSON or its Excel export. The classes that it names are never loaded."""

import json
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from xlreli.errors import InputError
from xlreli.formats.grid import is_blank
from xlreli.formats.pandapower_grid import power_tables
from xlreli.formats.pandapower_net import Record, Tables
from xlreli.formats.pandapower_scheme import scheme_of
from xlreli.formats.workbooks import Sheets, Workbook

_MARK = re.compile(rb'"_class"\s*:\s*"pandapowerNet"')


def is_pandapower(content: bytes) -> bool:
    return content[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and _MARK.search(content) is not None


def read_pandapower(content: bytes, name: str) -> Workbook:
    counter, tables = Sheets(name), {}
    # Before parsing, since each of these marks becomes an object.
    counter.count(sum(map(content.count, (b"[", b"{", b","))) // 2)
    try:
        for title, entry in _inner(json.loads(content)).items():
            if isinstance(entry, dict) and entry.get("_class") in ("DataFrame", "GeoDataFrame") and _matters(title):
                frame = _inner(entry)
                if "columns" in frame or entry["_class"] == "DataFrame":
                    rows = zip(frame["index"], frame["data"], strict=True)
                    tables[title] = [_record(frame["columns"], index, row) for index, row in rows]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            "this pandapower file is damaged or too old; save it again with pandapower's to_json", place=name
        ) from None
    return _workbook(tables, name)


def unless_exported(book: Workbook, name: str) -> Workbook:
    """The workbook itself, or the scheme in it if pandapower's to_excel wrote it."""
    sheets = {title: grid.rows for title, grid in book.sheets.items() if grid.rows and _matters(title)}
    if "bus" not in sheets or "vn_kv" not in sheets["bus"][0] or not sheets.keys() & {"dtypes", "ext_grid"}:
        return book
    tables = {
        title: [_record(rows[0][1:], row[0], row[1:]) for row in rows[1:] if not all(map(is_blank, row))]
        for title, rows in sheets.items()
    }
    return _workbook(tables, name)


def _matters(title: str) -> bool:
    return not title.startswith(("res_", "_")) and not title.endswith("geodata")


def _inner(entry: dict[str, Any]) -> Any:
    inner = entry["_object"]
    return json.loads(inner) if isinstance(inner, str) else inner


def _record(columns: Sequence[object], index: object, row: Sequence[object]) -> Record:
    pairs = (*zip(columns, row, strict=False), ("index", index))
    return {
        str(column): value if isinstance(value, int | float) else str(value).encode(errors="replace").decode()
        for column, value in pairs
        if not is_blank(value) and value == value  # NaN is pandas' blank
    }


def _workbook(tables: Tables, name: str) -> Workbook:
    as_grid = partial(power_tables, tables, name)
    if tables.get("gen") and not any(each.get("in_service", True) for each in tables.get("ext_grid", ())):
        return Workbook({name: as_grid()["branches"]}, {}, {}, as_grid)  # with no source, it is no scheme
    return Workbook({name: scheme_of(tables, name)}, {}, {}, as_grid)
