"""Files that hold no table of ours, known by their content, so that the message can say what they are."""

import re

from xlreli.errors import InputError

_SIGNATURES = {
    rb"%PDF": "PDF",
    rb"\{\\rtf": "RTF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "PNG, JPEG, GIF",
    rb"SQLite format 3": "SQLite",
    rb"\x00\x01\x00\x00Standard (Jet|ACE)": "Access",
    rb"PAR1\x15": "Parquet",
    rb"MATLAB \d": "MATLAB",
    rb"\x80[\x02-\x05]": "pickle",
    rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b": "RAR, 7z, gzip",
    rb"(?i)\s*<(!doctype html|html|table)\b": "HTML",
    rb"\s*<\?xml\b": "XML",
    rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[': "JSON",
    rb"(?i)(\s*+(!|//|clear|set )[^\n]*+\n)*+\s*new\s+(object=)?(circuit|line|linecode|load)\.": "OpenDSS",
}
_PARTS = {
    b"word/document.xml": "Word",
    b"ppt/presentation.xml": "PowerPoint",
    b"xl/workbook.bin": "Excel .xlsb",
    b"Index/Document.iwa": "Numbers",
    b"opendocument.text": "OpenDocument text",
}


def refuse_foreign(content: bytes, name: str) -> None:
    start = content[:4000].removeprefix(b"\xef\xbb\xbf")
    if content.startswith(b"PK\x03\x04"):
        directory = content[max(0, content.find(b"PK\x01\x02", -1_000_000)) :]
        is_workbook = b"xl/workbook.xml" in directory or b"opendocument.spreadsheet" in start
        found = (form for part, form in _PARTS.items() if not is_workbook and (part in directory or part in start))
        form = next(found, "ZIP" if name.lower().endswith(".zip") and not is_workbook else "")
    else:
        form = next((form for mark, form in _SIGNATURES.items() if re.match(mark, start)), "")
    if form:
        raise InputError(
            "xlreli does not read this format ({format}); save or export the table as .xlsx or CSV UTF-8",
            place=name,
            format=form,
        )
