"""Text files of delimited values, in the encodings and dialects that spreadsheets save."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from xlreli.errors import InputError
from xlreli.formats.grid import Grid, Origin
from xlreli.formats.workbooks import MAX_CELLS, too_many_rows
from xlreli.xlsx.cells import LAST_ROW

_DELIMITERS = "\t;,|"  # the first wins a tie: a comma may also be a decimal mark
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[^\S\r\n]*(?:\r\n?|\n)', re.IGNORECASE)
_LONE_DECIMALS = re.compile(r"(?:\s*\d+,\d+(?=\s|$))+\s*")
_CYRILLIC = re.compile(r"[а-яёіїєґ]+", re.IGNORECASE)
_POLISH = re.compile(r"[a-ząćęłńóśźż]+", re.IGNORECASE)


def read_delimited(content: bytes, name: str) -> Grid:
    text = _decoded(content, name).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise _unreadable(name)
    lines = max(text.count("\n"), text.count("\r"))
    if lines > LAST_ROW or lines + max(map(text.count, _DELIMITERS)) > MAX_CELLS:
        raise too_many_rows(name)
    if declared := _SEPARATOR_LINE.match(text):  # Excel hides this line, so rows count from the next
        text = text[declared.end() :]
    elif _LONE_DECIMALS.fullmatch(text[:10_000].rpartition("\n")[0] if len(text) > 10_000 else text):
        raise InputError(
            "each line could be one number with a decimal comma, or two numbers; put sep=; or sep=, on a line above",
            place=name,
        )
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _regularity(text[:100_000], mark))
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " "
    )
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise InputError(
            "a quotation mark in row {row} is not closed, or has text right after it; mend that row",
            place=name,
            row=len(rows) + 1,
        ) from None
    return Grid(rows, Origin(name))


def _regularity(text: str, delimiter: str) -> int:
    """How many rows this delimiter splits into one and the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for row in islice(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter), 300):
            widths[len(row)] += len(row) > 1
    return max(widths.values(), default=0)


def _decoded(content: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > 2:  # UTF-16 without its mark: each delimiter and digit has a zero
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        letters = re.sub(r"[\0-\x7f]+", "", content[:1_000_000].decode("utf-8", "replace"))
        is_damaged_utf8 = letters.count("\ufffd") < len(letters) / 4
        if encoding is not None or content.startswith(codecs.BOM_UTF8) or is_damaged_utf8:
            raise _unreadable(name) from None
    # Read in the wrong code page, Polish words mix two alphabets, and Cyrillic ones turn into rare Latin letters.
    words = set(
        re.findall(
            rb"[A-Za-z]*+(?:[\x8c\x8f\x9c\x9f\xa3\xa5\xa8\xaa\xaf\xb2-\xb4\xb8-\xba\xbf-\xff][A-Za-z]*)+|[A-Za-z]+",
            content[:1_000_000],
        )
    )
    foreign = [word for word in words if not word.isascii()]
    cyrillic = sum(bool(_CYRILLIC.fullmatch(word.decode("cp1251", "replace"))) for word in foreign)
    polish = sum(bool(_POLISH.fullmatch(word.decode("cp1250", "replace"))) for word in foreign)
    if foreign and cyrillic == polish:
        raise InputError(
            "the file's letters could be in more than one code page; save it as CSV UTF-8 or as .xlsx", place=name
        )
    try:
        return content.decode("cp1251" if cyrillic > polish else "cp1250")
    except UnicodeDecodeError:
        raise _unreadable(name) from None


def _unreadable(name: str) -> InputError:
    return InputError("the file cannot be read as a table; save it as CSV UTF-8 or as .xlsx", place=name)
