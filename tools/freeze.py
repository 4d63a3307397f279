"""Freezes what a release shows its users: ``python -m tools.freeze FOLDER NAME``.

FOLDER holds the release's source. The record goes to tests/data/released/NAME.json, and is never made again.
It leaves out the cases that an earlier record already replays.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

RECORDS = Path(__file__).parent.parent / "tests" / "data" / "released"


def record() -> dict[str, Any]:
    # Imported late, so that they find the release's xlreli and not this checkout's.
    from tools.surface import cases, declared, observed, tables

    surface = {part: describe() for part, describe in declared.PARTS.items()}
    if missed := set(surface["functions"]) - {case["function"] for case in cases.CASES["calls"].values()}:
        raise SystemExit(f"Add calls to tools/surface/cases.py for {', '.join(sorted(missed))}.")
    earlier = [json.loads(path.read_bytes()) for path in RECORDS.glob("*.json")]
    for part, observe in observed.PARTS.items():
        seen = {
            name: {"given": given, "got": observe(given, tables.TABLES)} for name, given in cases.CASES[part].items()
        }
        surface[part] = {
            name: case for name, case in seen.items() if not any(_same(old[part].get(name), case) for old in earlier)
        }
    return {"tables": tables.TABLES, **surface}


def _same(old: object, new: object) -> bool:
    """To 12 digits, as a faster method may round otherwise."""

    def rounded(case: object) -> object:
        return json.loads(json.dumps(case), parse_float=lambda number: f"{float(number):.12g}")

    return rounded(old) == rounded(new)


def as_text(surface: dict[str, Any]) -> str:
    """JSON with a line for each entry: compact, and still fit to search."""

    def line(name: str, entry: object) -> str:
        return json.dumps({name: entry}, ensure_ascii=False, separators=(",", ":"))[1:-1]

    parts = (f'"{part}":{{\n' + ",\n".join(map(line, held, held.values())) + "\n}" for part, held in surface.items())
    return "{\n" + ",\n".join(parts) + "\n}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("name")
    asked = parser.parse_args()
    source, output = asked.folder.resolve(), RECORDS / f"{asked.name}.json"
    if output.exists():
        parser.error(f"{output} exists, and a release is frozen only once")
    sys.path.insert(0, str(source))
    import xlreli

    if Path(xlreli.__file__).parent.parent != source:
        parser.error(f"{source} does not hold the package xlreli")
    output.write_bytes(as_text(record()).encode())
    print(output)


if __name__ == "__main__":
    main()
