"""What the summary says of how a scheme is operated: the regulator's figures, the rules, and the devices' symbols."""

from xlreli.i18n import _
from xlreli.reports.supply.frame import COUNT, Frame
from xlreli.sheets import styles
from xlreli.sheets.sheet import Sheet, Styled
from xlreli.supply.model import Scheme


def write_quality(frame: Frame, sheet: Sheet) -> None:
    """The figures of SUPPLY_QUALITY."""
    quality = frame.analysis.quality
    if quality["MAIFI"] is None:  # there are no customers
        return
    sheet.heading(_("Continuity of supply in detail"))
    if frame.is_live:
        sheet.note(_("This table does not follow the yellow cells. After a change, make the report again."))
    outages, hours = _("outages a year"), _("hours a year")
    forced, planned = _("Faults, also those during planned work."), _("Maintenance and overhaul.")
    rows = {
        "MAIFI": ("MAIFI", outages, _("Momentary interruptions of the average customer.")),
        "SAIFI_unplanned": (_("{index}, unplanned", index="SAIFI"), outages, forced),
        "SAIFI_planned": (_("{index}, planned", index="SAIFI"), outages, planned),
        "SAIDI_unplanned": (_("{index}, unplanned", index="SAIDI"), hours, forced),
        "SAIDI_planned": (_("{index}, planned", index="SAIDI"), hours, planned),
        "worst_interruptions": (_("Most outages"), outages, _("The worst that any customer can expect.")),
        "worst_interruptions_customers": (_("Customers"), None, _("How many of them have that many outages.")),
        "worst_hours": (_("Most hours"), hours, _("The worst that any customer can expect.")),
        "worst_hours_customers": (_("Customers"), None, _("How many of them are without supply that long.")),
    }
    formats = [styles.GENERAL, styles.SMALL, styles.GENERAL, styles.GENERAL]
    sheet.header([_("Index"), _("Value"), _("Unit"), _("Meaning")], formats)
    for name, (label, unit, meaning) in rows.items():
        value = Styled(quality[name], styles.SMALL if unit else COUNT)
        sheet.line([Styled(label, look=styles.LABEL), value, unit, meaning], formats)


def symbols_key(scheme: Scheme) -> str:
    """Only for the devices whose symbols differ from one utility to the next."""
    kinds = {element.kind for element in scheme.elements}
    symbols = {
        "recloser": _("A square in a circle is a recloser."),
        "sectionalizer": _("A blade in a frame is a sectionalizer."),
        "switch": _("A blade with a ring at its contact is a switch."),
    }
    return " ".join(sentence for kind, sentence in symbols.items() if kind in kinds)


def operating_rules(frame: Frame) -> list[str]:
    """Those that apply to this scheme."""
    elements = frame.elements
    rules = [
        _(
            "An interruption of {minutes} minutes or less is momentary. It counts in MAIFI, and not in SAIFI, SAIDI, "
            "CAIDI or ASAI. A time that was left blank is unknown, so that interruption is sustained. ENS counts every "
            "hour.",
            minutes=f"{frame.given.scheme.momentary_min:g}",
        )
    ]
    if any(element.operate_h is not None for element in elements):
        rules.append(
            _(
                "A device with an operate_h is operated that long after a fault, instead of after switch_h. A load is "
                "back as soon as it is parted from the fault and has a route, and when the repair ends at the latest."
            )
        )
    if any(element.temporary_failure_rate for element in elements):
        rules.append(
            _(
                "A temporary fault trips the nearest protective device. Behind a recloser the interruption is "
                "momentary. Behind a fuse or a breaker it lasts temporary_repair_h, or else switch_h."
            )
        )
    if any(element.fuse_saving for element in elements):
        rules.append(
            _(
                "With fuse_saving, a fuse holds in a temporary fault, and all the loads behind the recloser have a "
                "momentary interruption."
            )
        )
    if any(element.kind == "sectionalizer" for element in elements):
        rules.append(_("A sectionalizer opens in the dead time of the recloser above it."))
    if frame.has_power and any(element.capacity_mw is not None for element in elements):
        rules.append(
            _(
                "In a single outage, capacity_mw limits the power that reaches the loads. The lowest price is shed "
                "first, and equal ones in proportion. Customers count in the share that their load loses. In "
                "overlapping outages, any route is enough."
            )
        )
    return rules
