"""The matrices of a MATPOWER case, read from its text. Nothing is run.

A case is a MATLAB function, and some go on to change their matrices, mostly from kW to MW. Setting or scaling columns
by a number is followed. Any other statement that could change a column in use is refused, and never skipped.
"""

import math
import re
from dataclasses import dataclass, field

from xlreli.errors import InputError
from xlreli.formats.workbooks import Sheets

Matrix = list[list[float]]  # NaN stands for what is not a plain number

# MATPOWER's names for the columns, in order, up to the last that is needed.
COLUMNS = {
    "bus": ("BUS_I", "BUS_TYPE", "PD", "QD", "GS", "BS", "BUS_AREA", "VM", "VA", "BASE_KV"),
    "gen": ("GEN_BUS", "PG", "QG", "QMAX", "QMIN", "VG", "MBASE", "GEN_STATUS", "PMAX", "PMIN"),
    "branch": ("F_BUS", "T_BUS", "BR_R", "BR_X", "BR_B", "RATE_A", "RATE_B", "RATE_C", "TAP", "SHIFT", "BR_STATUS"),
    "dcline": ("F_BUS", "T_BUS", "BR_STATUS"),
}
_UNUSED = re.compile(
    r"QD|BS|BUS_AREA|VM|VA|ZONE|VM(AX|IN)|[PQV]G|QM(AX|IN)|MBASE|BR_[RB]|RATE_[BC]|ANGM(AX|IN)|RAMP_\w+"
)
_LISTS = ("gentype", "genfuel")

_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]\{[ \t]*$.*?(?:^[ \t]*[%#]\}[ \t]*$|\Z)", re.MULTILINE | re.DOTALL)
_COMMENT = re.compile(r"""('[^'\n]*'|"[^"\n]*")|[%#].*|\.\.\..*\n?""")
_STATEMENT = re.compile(r"(?:\[[^\[\]]*+\]|\{(?:'[^'\n]*+'|[^{}'])*+\}|\([^()\n]*+\)|'[^'\n]*+'|[^;,\n])++")
_ASSIGNMENT = re.compile(r"(?:(\w++)\.)?(\w++)\s*+([({.][^=]*+)?=(?!=)(.*)", re.DOTALL)
_INDEX = re.compile(r"\(\s*(:|\d{1,9})\s*,\s*\[?([\w\s,]+?)\]?\s*\)\s*")
_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?|[Ii]nf)", re.ASCII)
_OPENING = re.compile(r"(if|for|parfor|while|switch|try)\b(.*)", re.DOTALL)
_HARMLESS = re.compile(r"(define_constants|clc|format|global|disp|fprintf|warning|error)\b(?!\s*=)")
_RUNS_TEXT = re.compile(r"\b(eval(c|in)?|assignin|run)\s*\(")
_CLOSING = re.compile(r"end(if|for|while|switch|_try_catch)?")


@dataclass
class Case:
    matrices: dict[str, Matrix] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)


def parse_case(text: str, name: str) -> Case:
    text = _BLOCK_COMMENT.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    text = _COMMENT.sub(lambda found: found[1] or " ", text)
    parser = _Parser(name)
    for found in _STATEMENT.finditer(text):
        if not parser.goes_on_after(found[0].strip()):
            break
    return parser.case


class _Parser:
    def __init__(self, name: str) -> None:
        self.case = Case()
        self._name, self._counter = name, Sheets(name)
        self._result = "mpc"
        self._numbers: dict[str, float] = {}
        self._blocks: list[bool] = []  # those that are open, and whether each is known to be skipped

    def goes_on_after(self, statement: str) -> bool:
        if statement.startswith("function"):
            named = re.match(r"function\s+(\w+)\s*=", statement)
            self._result = named[1] if named and not self.case.matrices else self._result
            return not self.case.matrices  # a second function is a helper of the first
        if opening := _OPENING.fullmatch(statement):
            self._blocks.append(opening[1] == "if" and self._number(opening[2].strip(" ()")) == 0)
        elif _CLOSING.fullmatch(statement):
            del self._blocks[-1:]
        elif re.match(r"else(if)?\b", statement) and self._blocks:
            self._blocks[-1] = False
        elif statement == "return" and not self._blocks:
            return False
        elif not any(self._blocks) and not self._is_followed(statement):
            raise InputError(
                "the case is changed by {statement}, and xlreli runs no code; load the case in MATPOWER, and save it "
                "with savecase",
                place=self._name,
                statement=" ".join(statement[:200].split())[:80],
            )
        return True

    def _is_followed(self, statement: str) -> bool:
        if not statement or _HARMLESS.match(statement):
            return True
        if several := re.match(r"\[([^\]=]*)\]\s*=(?!=)", statement):
            return self._result not in re.findall(r"\w+", several[1])
        if _RUNS_TEXT.search(statement) or (found := _ASSIGNMENT.fullmatch(statement)) is None:
            return False  # a script, or load, may change any variable
        owner, target, index, value = found[1], found[2], found[3], found[4].strip()
        is_of_case = owner == self._result or (owner is None and self._result not in self._numbers)
        if owner is None and target == self._result:
            return value in ("struct", "struct()", "[]")
        if not is_of_case or target not in (*COLUMNS, *_LISTS):
            if owner is None:
                self._numbers[target] = math.nan if index or self._blocks else self._number(value)
            return True
        if index:
            return target in self.case.matrices and self._is_changed(target, index, value, statement)
        if target in _LISTS:
            self.case.lists[target] = [text.strip() for text in re.findall(r"""['"]([^'"\n]*)['"]""", value)]
        elif not self._blocks and re.fullmatch(r"\[[^\[\]]*+\]", value):
            self.case.matrices[target] = self._matrix(target, value[1:-1])
        else:
            return False
        return True

    def _matrix(self, title: str, text: str) -> Matrix:
        rows: Matrix = []
        width = 0
        for line in re.split(r"[;\n]", text):
            if cells := line.replace(",", " ").split():
                self._counter.count(len(cells))
                width = width or len(cells)
                if len(cells) != width or len(cells) < len(COLUMNS[title]):
                    raise InputError(
                        "this row has {count} columns; a row needs at least {least}, and all need the same number",
                        place=f"{self._name}, {title} {len(rows) + 1}",
                        count=len(cells),
                        least=len(COLUMNS[title]),
                    )
                rows.append([self._number(cell) for cell in cells[: len(COLUMNS[title])]])
        return rows

    def _number(self, text: str) -> float:
        """A number, a variable that holds one, or a quotient of two such. NaN for anything else."""
        if _NUMBER.fullmatch(text):
            return float(text.lower().replace("d", "e"))
        above, slash, below = text.partition("/")
        if slash and "/" not in below and (divisor := self._number(below.strip())):
            return self._number(above.strip()) / divisor
        return self._numbers.get(text, math.nan)

    def _is_changed(self, title: str, index: str, value: str, statement: str) -> bool:
        if (found := _INDEX.fullmatch(index)) is None:
            return False
        known, matrix = COLUMNS[title], self.case.matrices[title]
        by_number = {str(number): name for number, name in enumerate(known, 1)}
        named = [by_number.get(each, each) for each in found[2].replace(",", " ").split()]
        used = [each for each in named if not (each.isdigit() or _UNUSED.fullmatch(each))]
        if not used and value != "[]":
            return True
        rows = matrix if found[1] == ":" else matrix[int(found[1]) - 1 : int(found[1])]
        if self._blocks or not rows or not set(used) <= set(known):
            return False
        itself = "".join(statement.partition("=")[0].split())
        scaling = re.fullmatch(re.escape(itself) + r"\.?([*/])(.+)", "".join(value.split()))
        if scaling and used == ["BR_X"] and found[1] == ":" and re.fullmatch(r"[\w.]+|\([\w.^*/]+\)", scaling[2]):
            return True  # from ohms to per unit: only the ratios of the reactances matter
        number = self._number(scaling[2] if scaling else value)
        if math.isnan(number) or (scaling and scaling[1] == "/" and ("/" in scaling[2] or not number)):
            return False
        for row in rows:
            for column in map(known.index, used):
                row[column] = (
                    number if not scaling else row[column] * number if scaling[1] == "*" else row[column] / number
                )
        return True
