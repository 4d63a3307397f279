"""What the running xlreli does with a case. In a case, "@name" stands for one of the record's tables."""

import csv
import importlib
import json
import os
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch
from xml.etree import ElementTree

import openpyxl

import xlreli
import xlreli.udfs

Case = dict[str, Any]
Tables = dict[str, list[list[Any]]]

WORDING = "<a sentence>"  # messages may be reworded


def call(case: Case, tables: Tables) -> Case:
    case = _filled(case, tables)
    function = getattr(xlreli.udfs if case["function"].isupper() else xlreli, case["function"])
    with warnings.catch_warnings(action="ignore", category=xlreli.XlreliWarning):
        try:
            result = function(*case["arguments"], **case.get("keywords", {}))
        except xlreli.XlreliError as error:
            # A later release may raise a subclass, which the same handler catches.
            return {"error": {kind.__name__: True for kind in type(error).__mro__ if kind.__name__ in xlreli.__all__}}
    if case["function"] == "REL_CHECK":
        result = [result[0], *([level, place, _unworded(message)] for level, place, message in result[1:])]
    return {"result": result}


def report(case: Case, tables: Tables) -> Case:
    case = _filled(case, tables)
    with TemporaryDirectory() as folder:
        path = Path(folder, "report.xlsx")
        xlreli.write_report(case["table"], path, **case["options"])
        return _outline(path)


def run(case: Case, tables: Tables) -> Case:
    """The commands run one after another, in a folder that holds the case's files."""
    with TemporaryDirectory() as folder:
        for name, rows in _filled(case.get("files", {}), tables).items():
            _write(Path(folder, name), rows)
        ended = [_python(["-m", "xlreli", *command.split()], folder) for command in case["commands"]]
        got: Case = {"exits": [process.returncode for process in ended]}
        if case.get("prints_csv"):
            got["printed"] = [list(map(_number, row)) for row in csv.reader(ended[-1].stdout.splitlines())]
        return got | {name: _outline(Path(folder, name)) for name in case.get("writes", [])}


def add_in(case: Case, tables: Tables) -> Case:
    case = _filled(case, tables)
    return _excel(case) if "entry" in case else _libreoffice(case)


def _excel(case: Case) -> Case:
    """xlwings gives an entry each value as rows. The reply is a flat row, with a sentence second if it has one."""
    entry = getattr(importlib.import_module(case["module"]), case["entry"])
    with TemporaryDirectory() as folder, patch.dict(os.environ, XLRELI_OUTPUT=folder):
        reply = entry(*(value if isinstance(value, list) else [[value]] for value in case["request"]))
        if reply[0] == 0:
            return {"reply": reply}
        if reply[0] == "open":
            return {"reply": [reply[0], _unworded(reply[1]), Path(reply[2]).suffix, *reply[3:]]} | _outline(reply[2])
        return {"reply": [reply[0], _unworded(reply[1]), *reply[2:]]}


def _libreoffice(case: Case) -> Case:
    with TemporaryDirectory() as folder:
        ended = _python(["-m", case["module"]], folder, "".join(json.dumps(line) + "\n" for line in case["lines"]))
    replies = [json.loads(line) for line in ended.stdout.splitlines()]
    for reply in replies:
        if "reason" in reply:
            reply["reason"] = _unworded(reply["reason"])
    return {"exit": ended.returncode, "replies": replies}


def _unworded(value: object) -> object:
    return WORDING if isinstance(value, str) and value else value


def _filled(value: Any, tables: Tables) -> Any:
    if isinstance(value, dict):
        return {key: _filled(inner, tables) for key, inner in value.items()}
    if isinstance(value, list):
        return [_filled(inner, tables) for inner in value]
    return [list(row) for row in tables[value[1:]]] if isinstance(value, str) and value.startswith("@") else value


def _python(arguments: list[str], folder: str, text: str = "") -> subprocess.CompletedProcess[str]:
    """In the same xlreli as this process has, whichever is installed."""
    environment = os.environ | {"PYTHONPATH": str(Path(xlreli.__file__).parent.parent)}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=folder, env=environment, input=text, capture_output=True, encoding="utf-8", timeout=120
    )


def _write(path: Path, rows: list[list[Any]]) -> None:
    path.parent.mkdir(exist_ok=True)
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.worksheets[0].append(row)
        book.save(path)


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _outline(path: Path | str) -> Case:
    """The names by which a user's formulas can refer to a workbook. As keys, so that their order is free."""
    with zipfile.ZipFile(path) as package:
        book = ElementTree.fromstring(package.read("xl/workbook.xml"))
    sheets = [sheet.attrib["name"] for sheet in book.iterfind(".//{*}sheet")]
    names = [
        f"{sheets[int(name['localSheetId'])]}!{name['name']}" if "localSheetId" in name else name["name"]
        for name in (element.attrib for element in book.iterfind(".//{*}definedName"))
        if not name["name"].startswith("_xlnm.")  # print settings
    ]
    return {"sheets": dict.fromkeys(sheets, True), "names": dict.fromkeys(sorted(names), True)}


PARTS: dict[str, Callable[[Case, Tables], Case]] = {"calls": call, "reports": report, "runs": run, "add_ins": add_in}
