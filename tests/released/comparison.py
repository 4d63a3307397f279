"""What a later version may change in a frozen entry: it may add, and nothing else.

A dict may gain keys. A list is a result, so it keeps its length. Arguments, which are under the keys "positional" and
"named", may be added or become optional, as long as every old call still means the same.
"""

import math

TOLERANCE = 1e-9  # relative, with no floor: a tiny risk keeps its digits too


def breaks(old, new, at=""):
    """A line for each thing that a user of `old` would miss in `new`."""
    if _type(old) is not _type(new):
        return [f"{at}: was {old!r}, is {new!r}"]
    if isinstance(old, dict):
        return [line for key in old for line in _key(key, old, new, f"{at}/{key}")]
    if isinstance(old, list):
        if len(old) != len(new):
            return [f"{at}: had {len(old)} items, has {len(new)}"]
        return _items(old, new, at)
    same = math.isclose(old, new, rel_tol=TOLERANCE) if isinstance(old, float) else old == new
    return [] if same else [f"{at}: was {old!r}, is {new!r}"]


def _type(value):
    """NumPy's float passes for a float, but a bool does not pass for an int."""
    return float if isinstance(value, float) else type(value)


def _items(old, new, at):
    return [line for index, pair in enumerate(zip(old, new, strict=True)) for line in breaks(*pair, f"{at}[{index}]")]


def _key(key, old, new, at):
    if key not in new:
        return [f"{at}: is gone"]
    was, now = old[key], new[key]
    if key in ("optional", "returns_table") and now:  # a new argument may give a table; the old calls are replayed
        return []
    if key == "positional":
        added = {argument["name"]: argument for argument in now[len(was) :]}
        return breaks(was, now[: len(was)], at) + _required(added, at)
    if key == "named":
        return breaks(was, now, at) + _required({name: now[name] for name in now if name not in was}, at)
    return breaks(was, now, at)


def _required(added, at):
    return [f"{at}/{name}: is new, and must be optional" for name in added if not added[name]["optional"]]
