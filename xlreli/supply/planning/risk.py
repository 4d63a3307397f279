"""How bad a year can be: the distributions of its SAIFI, SAIDI and ENS."""

from xlreli.supply.analysis import Analysis
from xlreli.supply.planning.risk_events import jumps_of
from xlreli.supply.planning.risk_sum import YearlySum

PERCENTILES = (50, 90, 95, 99)


def yearly_spread(analysis: Analysis) -> dict[str, YearlySum]:
    """By index. One that the scheme lacks, such as ENS with no load_mw, is left out."""
    known = analysis.indices
    return {index: YearlySum(jumps) for index, jumps in jumps_of(analysis).items() if known[index] is not None}
