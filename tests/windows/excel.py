"""Plays Excel's part: starts Python as the installed add-in says, and calls every function and button over COM.

It runs in the installed environment. With the argument "earlier", it starts Python as earlier add-ins do.
"""

import csv
import ctypes
import math
import os
import re
import sys
import zipfile
from pathlib import Path

import com
from checks import check, failed
from pyopenvba import ExcelFile

from xlreli.hosts.buttons import BUTTONS
from xlreli.hosts.excel.install import SETTINGS_ENCODING, Places
from xlreli.studies.examples import bundled
from xlreli.udfs.catalogue import CATALOGUE

EARLIER_SWITCHES = " -I -c \"import xlwings; xlwings.serve('$(CLSID)')\""
NETWORK = [["from", "to", "p"], ["Мережа", "Łódź", 0.9], ["Łódź", "B", 0.8], ["Мережа", "B", 0.7]]
NODES = [["node", "p"], ["Łódź", 0.95]]
PROMPTS = ("text", "folder", "file", "range")
OLD_WORKBOOK = "old.xlsx"  # the journey writes it


def ansi_path(path):
    """As AnsiPath in XlreliSystem.bas."""
    if path.encode("mbcs", "replace").decode("mbcs") == path:
        return path
    short = ctypes.create_unicode_buffer(1024)
    assert ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short))
    return short.value


class AddIn:
    def __init__(self, switches=None):
        self.entry = "press" if switches else "converse"
        places = Places.of_user()
        with ExcelFile(str(places.addin)) as book:
            self.vba = "\n".join(map(book.get_module, book.module_names()))
        python = dict(csv.reader(places.settings.read_text(SETTINGS_ENCODING).splitlines()))["INTERPRETER_WIN"]
        name = self.constant("DLL_NAME")  # the first is for 64 bits
        dll = next(folder / name for folder in Path(python).parents[:2] if (folder / name).exists())
        command = f'"{ansi_path(python)}"{switches or self.constant("SWITCHES")}'
        result = com.Variant()
        if ctypes.WinDLL(str(dll)).XLPyDLLActivateAuto(ctypes.byref(result), command.encode("mbcs"), 1):
            raise OSError(com.plain(result))
        self.server = result.content.pointer

    def constant(self, name):
        return re.search(rf'Const {name} As String = "(.*)"', self.vba)[1].replace('""', '"')

    def ask(self, entry, *request, lang="en"):
        held = com.variant((lang, *request))
        module = self.constant("ENTRY_MODULE")
        return com.call(self.server, "CallUDF", module, entry, com.by_reference(held), com.NOTHING, com.NOTHING)

    def calculate(self, name, *arguments, lang="en"):
        return self.ask("calculate", name, *(part for value in arguments for part in ("", value)), lang=lang)

    def press(self, button, answers=(), table=NETWORK):
        """The path of what it made. An answer is a text or a table. A question past them gets the suggested one."""
        workbook = str(Path(OLD_WORKBOOK).resolve()) if button.takes == "workbook" else ""
        selection = ("Аркуш1!A1", table) if button.takes == "selection" else ("", None)
        given, answers = [], iter(answers)
        while (reply := self.ask(self.entry, button.id, workbook, *selection, *given))[0] in PROMPTS:
            answer = next(answers, reply[2])
            place = ("Аркуш2!A1" if isinstance(answer, list) else "",) * (self.entry == "converse")
            given += [*place, answer if isinstance(answer, list) else str(answer)]
            assert len(given) < 40, reply
        assert reply[0] in ("open", "recalculate", "browse"), reply
        made = Path(reply[2])
        assert made.parent.samefile(Path(os.environ["USERPROFILE"], "Documents", "xlreli")), made
        books = list(made.rglob("*.xlsx")) if made.is_dir() else [made]
        assert books and all(map(zipfile.is_zipfile, books)), made
        return made


def agrees(got, expected, tolerance):
    if isinstance(expected, list):
        return len(got) >= len(expected) and all(agrees(*pair, tolerance) for pair in zip(got, expected, strict=False))
    if type(expected) in (int, float):
        return type(got) is float and math.isclose(got, expected, rel_tol=tolerance)
    return expected is None or got == expected


def call_functions(addin):
    for name, entry in CATALOGUE.items():
        with check(f"function {name}"):
            error, width, *cells = reply = addin.calculate(name, *entry.example.arguments)
            assert error == 0, reply
            rows = [cells[start : start + width] for start in range(0, len(cells), width)]
            expected = entry.example.expected
            assert agrees(rows, expected if isinstance(expected, list) else [[expected]], entry.example.tolerance), rows
    with check("Cyrillic and Polish letters, there and back"):
        error, reason = addin.calculate("RELIABILITY", NETWORK, "Мережа", "Żory", lang="uk")
        assert error == 2015 and "Żory" in reason and re.search("[а-я]", reason.replace("Мережа", "")), reason
    with check("repair of formulas"):
        assert addin.ask("repair", ("=_xludf.PAR(A1,A2)", "=A1")) == [0, "=PAR(A1,A2)", ""]


def press_buttons(addin):
    made = {}
    answers = {
        "Tables": lambda: ["Мережа", "B", NODES],
        "Plan": lambda: [bundled("rbts2_options"), "yes", "", "30000"],
        "Template": lambda: ["1", "2"],
        "Grade": lambda: [made["Template"] / "students", made["Template"] / "key.xlsx"],
    }
    for button in BUTTONS:
        with check(f"button {button.id}"):
            table = bundled("rbts2") if button.id == "Plan" else NETWORK
            made[button.id] = addin.press(button, answers.get(button.id, list)(), table)


def main(mode="all"):
    ctypes.oledll.ole32.CoInitialize(None)
    with check("an earlier add-in starts Python" if mode == "earlier" else "the add-in starts Python"):
        addin = AddIn(EARLIER_SWITCHES if mode == "earlier" else None)
        assert math.isclose(addin.calculate("RELIABILITY", NETWORK, "Мережа", "B")[2], 0.916)
    if failed:
        return
    if mode == "earlier":
        with check("an earlier add-in's button"):
            addin.press(next(button for button in BUTTONS if button.id == "Analyse"))
    else:
        call_functions(addin)
        press_buttons(addin)


if __name__ == "__main__":
    main(*sys.argv[1:])
    sys.exit(bool(failed))
