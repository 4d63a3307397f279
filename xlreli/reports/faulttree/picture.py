"""A fault tree drawn with the usual symbols. Every leaf has a column of its own, so labels cannot overlap."""

import re
import textwrap
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.patches import Circle, PathPatch, Polygon, Rectangle
from matplotlib.path import Path

from xlreli.faulttree.model import NEGATING, FaultTree, GateKind
from xlreli.sheets import styles
from xlreli.sheets.drawing import PAGE_INCHES, as_picture, new_figure, write
from xlreli.sheets.sheet import Picture

MAX_COLUMNS, MAX_LEVELS = 12, 6
_LINE_LENGTH = 12  # of a name in its box
_LEVEL = 1.2  # the height of a level, in columns
_WIDEST_COLUMN = 0.9  # inches
_LINE: dict[str, Any] = {"ec": f"#{styles.ACCENT}", "lw": 0.9, "zorder": 2}
_PALE, _REPEATED = "#E8EEF5", "#FFE2A8"
_JOINT = re.compile(r"(?<=[_./])|(?<=[a-z0-9])(?=[A-Z][a-z])")  # the words of an Open-PSA name have no spaces
_CURVE = Path.CURVE3
_AND = Path(
    [(-0.17, -0.3), (-0.17, -0.17), (-0.17, 0), (0, 0), (0.17, 0), (0.17, -0.17), (0.17, -0.3), (-0.17, -0.3)],
    [Path.MOVETO, Path.LINETO, _CURVE, _CURVE, _CURVE, _CURVE, Path.LINETO, Path.CLOSEPOLY],
)
_OR = Path(
    [(-0.18, -0.33), (-0.18, -0.1), (0, 0), (0.18, -0.1), (0.18, -0.33), (0, -0.21), (-0.18, -0.33), (-0.18, -0.33)],
    [Path.MOVETO, *[_CURVE] * 6, Path.CLOSEPOLY],
)
_HOUSE = [(0, 0), (0.14, -0.11), (0.14, -0.26), (-0.14, -0.26), (-0.14, -0.11)]
_HEXAGON = [(0, 0), (0.15, -0.08), (0.15, -0.24), (0, -0.32), (-0.15, -0.24), (-0.15, -0.08)]
_XOR_ARC = Path([(-0.18, -0.39), (0, -0.27), (0.18, -0.39)], [Path.MOVETO, _CURVE, _CURVE])


@dataclass
class _Box:
    name: str
    level: int
    below: list["_Box"] = field(default_factory=list)
    x: float = 0.0


class Drawn(NamedTuple):
    picture: Picture
    is_whole: bool


def draw_tree(tree: FaultTree) -> Drawn | None:
    """None if not even the top gate's inputs fit across the page."""
    boxes = _unfold(tree)
    opened = {box.name for box in boxes if box.below}
    if tree.inputs(tree.top) and not opened:
        return None
    columns, levels = _place(boxes[0], 0), boxes[-1].level + 1
    inches = min(_WIDEST_COLUMN, PAGE_INCHES / columns, 5.4 / (levels * _LEVEL))
    margin = (PAGE_INCHES / inches - columns) / 2
    figure = new_figure(PAGE_INCHES, levels * _LEVEL * inches)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-margin, columns + margin), ylim=(0.05 - levels * _LEVEL, 0.05))
    axes.set_axis_off()
    uses = Counter(below for name in tree.bottom_up() for below in tree.inputs(name))
    for box in boxes:
        _draw(axes, tree, box, 9 * inches, _REPEATED if uses[box.name] > 1 else _PALE)
    return Drawn(as_picture(figure), all(box.name in opened or not tree.inputs(box.name) for box in boxes))


def _unfold(tree: FaultTree) -> list[_Box]:
    """Level by level, opening each gate once, while there is room."""
    boxes, columns, opened = [_Box(tree.top, 0)], 1, set()
    for box in boxes:
        inputs = tree.inputs(box.name)
        if (
            inputs
            and box.name not in opened
            and box.level + 1 < MAX_LEVELS
            and columns + len(inputs) <= MAX_COLUMNS + 1
        ):
            opened.add(box.name)
            columns += len(inputs) - 1
            box.below = [_Box(name, box.level + 1) for name in inputs]
            boxes += box.below
    return boxes


def _place(box: _Box, left: int) -> int:
    """Gives the first column to the right of this branch."""
    if not box.below:
        box.x = left + 0.5
        return left + 1
    for below in box.below:
        left = _place(below, left)
    box.x = (box.below[0].x + box.below[-1].x) / 2
    return left


def name_lines(name: str) -> list[str]:
    """A long word is broken at its joints if it can be. A tab marks each, and is taken out again."""
    marked = " ".join(_JOINT.sub("\t", word) if len(word) > _LINE_LENGTH else word for word in name.split())
    lines = textwrap.wrap(
        marked, _LINE_LENGTH, max_lines=3, placeholder="…", expand_tabs=False, replace_whitespace=False
    )
    return [line.replace("\t", "") for line in lines]


def _draw(axes: Any, tree: FaultTree, box: _Box, size: float, fill: str) -> None:
    x, top = box.x, -box.level * _LEVEL
    y = top - 0.56  # where the symbol starts

    def wire(xs: list[float], ys: list[float]) -> None:
        axes.plot(xs, ys, color=_LINE["ec"], lw=0.9, zorder=1)

    axes.add_patch(Rectangle((x - 0.47, top - 0.48), 0.94, 0.48, fc=fill, **_LINE))
    lines = name_lines(box.name)
    is_wide = sum(letter.isupper() or letter in "mwжшщюфм" for letter in max(lines, key=len)) > 5
    write(axes, (x, top - 0.24), "\n".join(lines), size * (0.7 if is_wide else 0.92), linespacing=1.05)
    wire([x, x], [top - 0.48, y])
    if box.name in tree.events:
        axes.add_patch(Circle((x, y - 0.13), 0.13, fc=fill, **_LINE))
        write(axes, (x, y - 0.38), f"{tree.events[box.name].q:.3g}", size * 0.9, color=f"#{styles.MUTED}")
        return
    if not tree.inputs(box.name):
        axes.add_patch(Polygon([(x + across, y + up) for across, up in _HOUSE], fc=fill, **_LINE))
        write(axes, (x, y - 0.38), str(int(tree.gates[box.name].kind == "TRUE")), size * 0.9, color=f"#{styles.MUTED}")
        return
    if not box.below:
        axes.add_patch(Polygon([(x, y), (x - 0.16, y - 0.27), (x + 0.16, y - 0.27)], fc=fill, **_LINE))
        return
    gate, rail = tree.gates[box.name], top - _LEVEL + 0.13
    wire([x, x], [y - 0.2, rail])
    for below in box.below:
        wire([x, below.x, below.x], [rail, rail, top - _LEVEL])
    _draw_symbol(axes, gate.kind, x, y)
    label = f"{gate.k}/{len(gate.inputs)}" if gate.kind == "ATLEAST" else gate.kind
    write(axes, (x + 0.23, y - 0.17), label, size * 0.85, ha="left", color=f"#{styles.MUTED}")


def _draw_symbol(axes: Any, kind: GateKind, x: float, y: float) -> None:
    def outline(shape: Any, fill: str = "white") -> None:
        axes.add_patch(PathPatch(Path(shape.vertices + np.array([x, y]), shape.codes), fc=fill, **_LINE))

    if kind == "NOT":
        axes.add_patch(Polygon([(x, y - 0.08), (x - 0.15, y - 0.32), (x + 0.15, y - 0.32)], fc="white", **_LINE))
    elif kind == "INHIBIT":
        axes.add_patch(Polygon([(x + across, y + up) for across, up in _HEXAGON], fc="white", **_LINE))
    else:
        outline(_AND if kind in ("AND", "NAND") else _OR)
    if kind == "XOR":
        outline(_XOR_ARC, "none")
    elif kind in NEGATING:
        axes.add_patch(Circle((x, y - 0.04 if kind == "NOT" else y + 0.03), 0.04, fc="white", **_LINE))
