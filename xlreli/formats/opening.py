"""Any file of tables, as a workbook of grids. A format is known by its content first."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from xml.parsers.expat import ExpatError

from xlreli.errors import XlreliError
from xlreli.files import read_bytes
from xlreli.formats.delimited import read_delimited
from xlreli.formats.foreign import refuse_foreign
from xlreli.formats.matpower_file import is_matpower, read_matpower
from xlreli.formats.ods_file import read_ods
from xlreli.formats.open_psa_file import read_open_psa
from xlreli.formats.open_psa_xml import is_open_psa
from xlreli.formats.pandapower_file import is_pandapower, read_pandapower, unless_exported
from xlreli.formats.workbooks import Workbook
from xlreli.formats.xls_file import read_xls
from xlreli.formats.xlsx_file import read_xlsx
from xlreli.xlsx.package import OLE_SIGNATURE, Package, damaged, is_xls


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    read: Callable[[bytes, str], Workbook]  # takes the content and the file's name


def _read_zipped(content: bytes, name: str) -> Workbook:
    refuse_foreign(content, name)
    package = Package(content, name)
    try:
        return read_xlsx(package) if package.find("[Content_Types].xml") else read_ods(package)
    except XlreliError:
        raise
    except (ValueError, LookupError, ExpatError):
        raise damaged(name) from None


def _read_text(content: bytes, name: str) -> Workbook:
    refuse_foreign(content, name)
    return Workbook({name: read_delimited(content, name)}, {}, {})


_ZIPPED = Format(
    (".xlsx", ".xlsm", ".xls", ".ods"), lambda content: content.startswith((b"PK\x03\x04", OLE_SIGNATURE)), _read_zipped
)
_TEXT = Format((".csv", ".tsv", ".txt"), lambda content: False, _read_text)
FORMATS = [
    Format((), is_xls, read_xls),
    _ZIPPED,
    Format((), is_pandapower, read_pandapower),
    Format((".m",), is_matpower, read_matpower),
    Format((".xml",), is_open_psa, read_open_psa),
    _TEXT,
]


def read_workbook(path: Path) -> Workbook:
    """What no format recognises goes by its suffix, to get that format's message, and is otherwise text."""
    content = read_bytes(path)
    by_suffix = (each for each in FORMATS if path.suffix.lower() in each.suffixes)
    found = next((each for each in FORMATS if each.recognises(content)), None) or next(by_suffix, _TEXT)
    return unless_exported(found.read(content, path.name), path.name)
