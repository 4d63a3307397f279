"""The look of every sheet that we write, and number formats that never hide a small risk."""

import math
from functools import cache
from typing import NamedTuple

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

# openpyxl writes the parts of a font in an order that Microsoft's schema does not allow.
_FONT_ORDER = "b i strike condense extend outline shadow u vertAlign sz color name family charset scheme"
Font.__elements__ = tuple(_FONT_ORDER.split())

INK = "1F2937"
ACCENT = "1F4E79"
MUTED = "5B6472"
ALERT = "B42318"

GENERAL = "General"
SMALL = "[=0]0;[<0.001]0.000E+00;0.000000"
SIGNED = "+0.00E+00;-0.00E+00;0"
SHARE = "[=0]0%;[<0.001]0.0E+00;0.0%"
PART = "[=0]0%;[<0.001]0.000%;0.0%"  # a share that stands beside the figure itself
SIGNED_PERCENT = "+0.0%;-0.0%;0.0%"
AMOUNT = "[=0]0;[<0.01]0.000E+00;#,##0.0000"
TYPED = "[=0]0;[<0.0001]0.00E+00;0.0#####"  # an input, about as it was typed


def probability_decimals(least_risk: float) -> int:
    """Enough decimals to tell a probability from 1, given the smallest risk that is not 0."""
    return 6 if least_risk <= 0 else min(15, max(6, 2 - math.floor(math.log10(least_risk))))


def probability_format(least_risk: float) -> str:
    return f"[=0]0;[<0.001]0.000E+00;0.{'0' * probability_decimals(least_risk)}"


class Look(NamedTuple):
    size: int = 11
    bold: bool = False
    italic: bool = False
    colour: str = INK
    fill: str = ""
    border: str = ""  # "line" under the cell, "box" around it, or a white "slit" on its left
    wrap: bool = False
    underline: bool = False


TITLE = Look(size=16, bold=True, colour=ACCENT)
HEADING = Look(size=13, bold=True, colour=ACCENT)
PROSE = Look(wrap=True)
NOTE = Look(size=10, italic=True, colour=MUTED, wrap=True)
WARNING = Look(colour=ALERT, wrap=True)
HEADER = Look(bold=True, colour="FFFFFF", fill=ACCENT, border="slit", wrap=True)
BODY = Look(border="line")
LABEL = Look(bold=True, fill="E8EEF5", border="line")
LINK = Look(colour="0563C1", border="line", underline=True)
MARKER = Look(size=9, colour=MUTED, border="line")
ANSWER = Look(bold=True, fill="E6F4EA", border="line")
INPUT = Look(colour="0000FF", fill="FFF8DC", border="box")


@cache
def parts(look: Look, align: str, wrap: bool) -> tuple[Font, PatternFill, Border, Alignment]:
    line = Side(style="thin", color="C9D1DB")
    borders = {"": Border(), "line": Border(bottom=line), "box": Border(line, line, line, line)}
    borders["slit"] = Border(left=Side(style="thin", color="FFFFFF"))
    return (
        Font(
            name="Calibri",
            size=look.size,
            bold=look.bold,
            italic=look.italic,
            color=look.colour,
            u="single" if look.underline else None,
        ),
        PatternFill("solid", fgColor=look.fill) if look.fill else PatternFill(),
        borders[look.border],
        Alignment(
            horizontal=align,
            vertical="center" if look.border or look.fill else "top",
            wrap_text=wrap,
            indent=1 if (look.border or look.fill) and align == "left" else 0,
        ),
    )
