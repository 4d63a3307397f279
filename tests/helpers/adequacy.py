"""The RBTS and the IEEE RTS-79 as tables, and their expected figures."""

from tests.helpers.support import DATA, records, rows

FOLDER = DATA / "adequacy"
PEAKS = {"rbts": 185, "rts79": 2850}
EXPECTED = {
    (row["case"], row["quantity"]): (float(row["low"]), float(row["high"])) for row in records(FOLDER / "expected.csv")
}


def table(name):
    return rows(FOLDER / f"{name}.csv")


def system(name):
    return [table(f"{name}_{part}") for part in ("branches", "units", "loads")]


def hourly(peak_mw):
    return [[peak_mw * share] for (share,) in table("curve")[1:]]


def by_name(result):
    """The rows of a result by their first cells, each by the headings."""
    header, *body = result
    return {row[0]: dict(zip(header, row, strict=True)) for row in body}
