"""The sheets on the grid: its buses, its worst outages, and its drawing with the bottlenecks."""

from xlreli.adequacy.grid.result import GridAdequacy
from xlreli.adequacy.model import GridCase
from xlreli.i18n import _
from xlreli.reports.adequacy.frame import POWER, Frame
from xlreli.sheets import styles
from xlreli.sheets.charts import bar_chart
from xlreli.sheets.drawing import Drawing, Edge, draw_graphs
from xlreli.sheets.layout import layout, on_map
from xlreli.sheets.network_picture import MAX_LABELLED_LINKS
from xlreli.sheets.sheet import Picture
from xlreli.tables.values import name_for_cell

MAX_DRAWN_BUSES = 150
_MAX_BARS = 12
_MAX_MARKED = 5
_MARKED_FROM = 0.1  # of the largest saving; in a small grid, all branches are bottlenecks at some time


def write_buses(frame: Frame, grid: GridCase, found: GridAdequacy) -> None:
    explanation = _(
        "In each state, as little load as possible is shed. Where there is a choice, the load with the lowest price or "
        "priority goes first, and equals share a shortage by their size, as far as the grid allows. Another order "
        "would change the shares of the buses, but not the total."
    )
    sheet = frame.fixed_sheet(_("Buses"), _("Which buses lose load"), explanation)
    sheet.gap()
    is_exact = found.basis == "exact"
    amounts = ["LOLE_h", _("EENS, MWh"), *([] if is_exact else [_("EENS, low"), _("EENS, high")])]
    columns = [(_("Bus"), styles.GENERAL), (_("Load, MW"), POWER), ("LOLP", styles.SMALL)]
    columns += [*((label, styles.AMOUNT) for label in amounts), (_("Share of EENS"), styles.PART)]
    ranked = sorted(found.buses, key=lambda bus: -bus.epns.value)
    whole = sum(bus.epns.value for bus in ranked)
    rows = [
        [
            name_for_cell(grid.system.buses[bus]),
            load_mw,
            lolp.value,
            lolp.value * found.hours,
            *epns.times(found.hours)[: 1 if is_exact else 3],
            epns.value / whole if whole else 0,
        ]
        for bus, load_mw, lolp, epns in ranked
    ]
    first = sheet.table(columns, rows)
    if whole:
        sheet.heading(_("EENS of the worst buses, MWh"))
        bar_chart(sheet, first, first.moved(right=4), min(_MAX_BARS, len(rows)), styles.GENERAL)


def write_outages(frame: Frame, found: GridAdequacy) -> None:
    explanation = _(
        "A row of branches holds every state in which just these are out, whatever the units do. A row of units holds "
        "the state in which just these are out, and every branch is in. G1/G2 stands for either of two like ones."
    )
    sheet = frame.fixed_sheet(_("Ranked outages"), _("Which outages matter most"), explanation)
    sheet.gap()
    if not found.outages:
        sheet.text(_("No outage that was examined sheds any load."))
        return
    columns = [(_("Out of service"), styles.GENERAL), (_("Probability"), styles.SMALL), (_("EENS, MWh"), styles.AMOUNT)]
    columns += [(_("Share of EENS"), styles.PART), (_("Bottleneck"), styles.GENERAL)]
    rows: list[list[object]] = [
        [each.name or _("nothing"), each.probability, each.epns * found.hours, each.share, each.bottleneck or None]
        for each in found.outages
    ]
    if found.other_epns > 0:
        rows.append([_("all others"), None, found.other_epns * found.hours, found.other_epns / found.epns.value, None])
    sheet.heading(_("The shares of the worst outages in EENS"))
    first = sheet.spot().moved(down=2)  # under the chart and the header
    bar_chart(sheet, first, first.moved(right=3), min(_MAX_BARS, len(found.outages)), "0%")
    sheet.table(columns, rows)


def write_grid(frame: Frame, grid: GridCase, found: GridAdequacy) -> None:
    explanation = _("A bottleneck is a branch whose rating makes load be shed that the units could have supplied.")
    sheet = frame.fixed_sheet(_("Grid"), _("The grid and its bottlenecks"), explanation)
    if len(grid.system.buses) <= MAX_DRAWN_BUSES:
        sheet.picture(_picture(grid, _worst_branches(found)))
        sheet.note(_("A dark bus has generating units. The worst bottlenecks are red."))
    else:
        sheet.note(_("The drawing is left out, since the grid has too many buses for a page."))
    sheet.heading(_("Bottlenecks"))
    if not found.bottlenecks:
        sheet.text(_("In the states that were examined, no higher rating would save any load."))
        return
    columns = [(_("Branch"), styles.GENERAL), (_("Rating, MW"), POWER), (_("Hours as a bottleneck"), styles.AMOUNT)]
    rows = (
        [name, grid.system.branches[branches[0]].capacity_mw, probability * found.hours, relief * found.hours]
        for name, branches, probability, relief in found.bottlenecks
    )
    sheet.table([*columns, (_("MWh saved by each MW more"), styles.AMOUNT)], rows)
    sheet.note(_("The saving is that of the first MW on each circuit. Further ones save less."))


def _worst_branches(found: GridAdequacy) -> set[int]:
    worst = found.bottlenecks[:_MAX_MARKED]
    return {branch for each in worst if each.relief >= _MARKED_FROM * worst[0].relief for branch in each.branches}


def _picture(grid: GridCase, marked: set[int]) -> Picture:
    buses, branches = range(len(grid.system.buses)), grid.system.branches
    is_labelled = len(branches) <= MAX_LABELLED_LINKS
    edges = [
        Edge(branch.start, branch.end, branch.name if is_labelled or index in marked else "", index in marked)
        for index, branch in enumerate(branches)
        if branch.start != branch.end
    ]
    mapped = on_map(buses, grid.positions or {})
    alone = set(buses).difference(*(edge[:2] for edge in edges))  # a loop gives such a bus a place
    points = mapped or layout([*(edge[:2] for edge in edges), *((bus, bus) for bus in alone)])
    supplying = {unit.bus for unit in grid.system.generators}
    drawing = Drawing(dict(enumerate(grid.system.buses)), points, edges, supplying, to_scale=bool(mapped))
    return draw_graphs([drawing], height=2.8 if len(buses) <= 8 else 4.2 if len(buses) <= 30 else 5.4)
