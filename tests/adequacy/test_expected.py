"""Every row of the standard systems' expected figures, through the spreadsheet functions."""

from functools import cache

import pytest

from tests.helpers.adequacy import EXPECTED, PEAKS, by_name, hourly, system, table
from tests.helpers.support import rows, shared
from xlreli.udfs import ADEQUACY, CAPACITY_TABLE, GRID_ADEQUACY


@cache
def figures(case):
    name, _, variant = case.partition("_")
    if case == "rts_gmlc":
        folder = shared("field/real/rts_gmlc")
        with pytest.warns(Warning, match="wind and solar"):
            return dict(ADEQUACY(rows(folder / "gen.csv"), rows(folder / "DAY_AHEAD_regional_Load.csv")))
    if variant.startswith("grid"):
        _, load, model = variant.split("_")
        return by_name(GRID_ADEQUACY(*system(name), table("curve") if load == "curve" else None, model))
    units = table("rts79_derated_units" if variant == "derated" else f"{name}_units")
    peak = PEAKS[name] * {"peak_84pct": 0.84, "peak_110pct": 1.1}.get(variant, 1)
    at_peak, outages = dict(ADEQUACY(units, peak)), CAPACITY_TABLE(units)[1:]
    return {
        **dict(ADEQUACY(units, hourly(peak), "5%" if variant == "uncertainty_5pct" else None)),
        "LOLP at peak": at_peak["LOLP"],
        "EPNS at peak": at_peak["EENS"] / 8760,
        **{f"p_outage_at_least_{mw}_mw": next((r[3] for r in outages if r[0] >= mw), 0) for mw in (400, 1200)},
    }


@pytest.mark.filterwarnings("ignore::xlreli.errors.XlreliWarning")
@pytest.mark.parametrize(("case", "quantity"), EXPECTED)
def test_row(case, quantity):
    (low, high), found = EXPECTED[case, quantity], figures(case)[quantity]
    if "grid" not in case:
        assert found == pytest.approx(low, rel=1e-8, abs=0)
    elif low == high:
        assert found["basis"] == "exact"
        assert [found[key] for key in ("low", "value", "high")] == pytest.approx([low] * 3, rel=1e-8, abs=0)
    else:
        assert max(low, found["low"]) <= min(high, found["high"])
        assert 0.99 * found["value"] <= found["low"] <= found["value"] <= found["high"] <= 1.01 * found["value"]
