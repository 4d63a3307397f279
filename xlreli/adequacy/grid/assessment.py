"""The adequacy of generation and grid together: enumerate what can be, and sample the rest if the bounds stay apart."""

import numpy as np

from xlreli.adequacy.grid import ranking
from xlreli.adequacy.grid.curve import Curve
from xlreli.adequacy.grid.enumeration import EXACT, Enumeration
from xlreli.adequacy.grid.layout import Layout
from xlreli.adequacy.grid.result import CELL_WORK, Basis, BusResult, Estimate, GridAdequacy
from xlreli.adequacy.grid.sampling import Sample
from xlreli.adequacy.grid.work import OutOfWork, Work
from xlreli.adequacy.model import GridCase
from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import LimitError

CLOSE = 1e-3  # the relative width of proven bounds that need no sample


def assess(case: GridCase, work: float = CELL_WORK, seed: int = 1) -> GridAdequacy:
    """A curve of one value, like the peak without a curve, lasts all year."""
    from threadpoolctl import threadpool_limits  # late, so that xlwings Lite is told that it lacks the solver

    # On matrices this small, further threads only wait for each other: 118 buses took four times the CPU time.
    with threadpool_limits(1, "blas"):
        return _assess(case, work, seed)


def _assess(case: GridCase, work: float, seed: int) -> GridAdequacy:
    hourly = np.ones(1) if case.curve is None else case.curve
    hours = HOURS_PER_YEAR if len(hourly) == 1 else float(len(hourly))
    layout = Layout(case.system, Curve(hourly), case.model == "dc")
    if not layout.peak_mw:
        return _without_load(layout, hours)
    try:
        known = Enumeration(layout, Work(work))
    except OutOfWork:
        raise LimitError("the curve has too many different values for so many priorities; round it") from None
    known.run()
    width, sample = known.width(), None
    if width > CLOSE:
        sample = Sample(known, seed)
        sample.run()
        if not sample.sums.draws:
            sample = None
    basis: Basis = "exact" if width <= EXACT else "sampled" if sample else "proven"
    proven = known.bounds()
    figures = np.stack(sample.interval() if sample else proven, axis=-1)
    lolp, epns = ([Estimate(*each) for each in row] for row in figures.tolist())
    outages = ranking.worst_outages(known, sample, epns[0].value)
    other = epns[0].value - sum(outage.epns for outage in outages)
    return GridAdequacy(
        hours=hours,
        basis=basis,
        lolp=lolp[0],
        epns=epns[0],
        proven_epns=Estimate(*(float(each[1, 0]) for each in proven)),
        generation_epns=float(known.pool.expected[1, 0]),
        buses=tuple(
            BusResult(bus, float(layout.column_mw[column]), lolp[column], epns[column])
            for bus, column in layout.column_of.items()
        ),
        outages=outages,
        other_epns=other if other > EXACT * epns[0].value else 0.0,
        bottlenecks=ranking.bottlenecks(known, sample),
        states=sum(known.done),
        unexplored=known.unexplored,
        samples=sample.sums.draws if sample else 0,
    )


def _without_load(layout: Layout, hours: float) -> GridAdequacy:
    none = Estimate(0.0, 0.0, 0.0)
    buses = tuple(
        BusResult(bus, float(layout.column_mw[column]), none, none) for bus, column in layout.column_of.items()
    )
    return GridAdequacy(hours, "exact", none, none, none, 0.0, buses, (), 0.0, (), 0, 0.0, 0)
