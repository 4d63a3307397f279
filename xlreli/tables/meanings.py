"""What each column means, for the account of how a table was read."""

from xlreli.errors import Message
from xlreli.i18n import N_

_MEANINGS = {
    "name": N_("the row's name"),
    "from": N_("where the row starts"),
    "to": N_("where the row ends"),
    "node": N_("the node"),
    "x": N_("where the node is drawn, from left to right"),
    "y": N_("where the node is drawn, from bottom to top"),
    "p": N_("the probability of working"),
    "q": N_("the probability of failing"),
    "probability": N_("the probability that the event occurs"),
    "rate": N_("the rate of the transition"),
    "failure_rate": N_("how often it fails"),
    "mttf_h": N_("the mean time at work between failures"),
    "repair_h": N_("the mean time of a repair"),
    "switch_h": N_("the time to isolate a fault"),
    "maintenance_rate": N_("how often it is out for maintenance"),
    "maintenance_h": N_("the length of one maintenance"),
    "overhaul_rate": N_("how often it is out for an overhaul"),
    "overhaul_h": N_("the length of one overhaul"),
    "length_km": N_("the length"),
    "length_unit": N_("the unit of each row's length"),
    "parallel": N_("the number of like circuits in parallel"),
    "kind": N_("what the row is"),
    "gate": N_("what the row is"),
    "type": N_("the row's type"),
    "open_circuit_share": N_("the share of failures that trip nothing"),
    "stuck": N_("the chance that the device fails to act"),
    "customers": N_("the load's customers"),
    "load_mw": N_("the load's average power"),
    "price": N_("the cost of energy not supplied"),
    "price_mw": N_("the cost of power interrupted"),
    "option": N_("the option that the row belongs to"),
    "cost": N_("what the row adds to the option's cost"),
    "cost_km": N_("what it adds for each km of the element's length"),
    "capacity_mw": N_("the most that it carries"),
    "operate_h": N_("the time from a fault until the device is operated"),
    "temporary_failure_rate": N_("how often it has a fault that clears itself"),
    "temporary_repair_h": N_("the length of a temporary fault that no recloser clears"),
    "fuse_saving": N_("whether the recloser trips before the fuses behind it"),
    "units": N_("how many units were observed"),
    "years": N_("for how long each unit was observed"),
    "failures": N_("the failures of all the units"),
    "total_repair_h": N_("the time of all the repairs"),
    "demands": N_("the calls to operate"),
    "protection_failures": N_("the calls that failed through the protection"),
    "device_failures": N_("the calls that failed through the device"),
    "inputs": N_("what feeds the gate"),
    "parent": N_("the gates that the row feeds"),
    "k": N_("how many inputs a vote needs"),
    "count": N_("how many like units the row stands for"),
    "derated_mw": N_("what the unit gives when it is derated"),
    "derated_q": N_("the probability of being derated"),
    "reactance": N_("the series reactance"),
    "tap": N_("the ratio off the nominal one, which multiplies the reactance"),
    "priority": N_("the order of shedding, from the lowest"),
    "supply_category": N_("the load's category, of which the first is shed last"),
    "share_of_peak": N_("the load as a share of its peak"),
    "test_interval_h": N_("the time between the tests that find a hidden failure"),
    "first_test_h": N_("the time until the first test"),
    "mission_h": N_("how long it has to work"),
    "ccf_group": N_("the group of events that share a cause"),
    "beta": N_("the share of failures that strike the whole group"),
}
_MEANINGS |= {
    f"{end}_switch{tail}": sentence
    for end in ("from", "to")
    for tail, sentence in (
        ("", N_("the kind of the switch at this end")),
        ("_type", N_("the equipment type of the switch at this end")),
        ("_open", N_("whether the switch at this end is a tie")),
        ("_operate_h", N_("the time until the switch at this end is operated")),
    )
}
_BY_KIND = {("units", "capacity_mw"): N_("the most that one unit gives"), ("loads", "load_mw"): N_("the load's peak")}


def meaning(key: str, kind: str = "") -> Message:
    if key.endswith("_low"):
        return Message("the low end of {what}", what=key.removesuffix("_low"))
    if key.endswith("_high"):
        return Message("the high end of {what}", what=key.removesuffix("_high"))
    return Message(_BY_KIND.get((kind, key)) or _MEANINGS[key])
