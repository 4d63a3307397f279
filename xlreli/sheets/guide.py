"""Every sheet of every kind of report, by its English name: its role, what it answers, and how much of it prints."""

import re
from enum import Enum
from typing import NamedTuple

from xlreli.i18n import N_, translate
from xlreli.sheets.printing import Printed


class Role(Enum):
    """In the order of the tabs. Each has a name and the colour of its tab."""

    ANSWER = N_("Answer"), "9BD8B0"
    INPUT = N_("Input data"), "F5D35C"
    WORKING = N_("Calculation steps"), "AECBEA"
    MACHINERY = N_("Behind the formulas"), "C4C9D0"


class Entry(NamedTuple):
    role: Role
    answers: str
    printed: Printed = Printed.WHOLE


def _machinery(answers: str) -> Entry:
    return Entry(Role.MACHINERY, answers, Printed.NOT)


_ANSWER, _INPUT, _WORKING = Role.ANSWER, Role.INPUT, Role.WORKING
_INPUTS = Entry(_INPUT, N_("Which data do the results come from?"))

# Each printed sheet costs a page, so one that shows another's content in a second form is not printed.
_NETWORK = {
    "Summary": Entry(_ANSWER, N_("How reliable is the connection, and how close does each method come?")),
    "Outages": Entry(_ANSWER, N_("How often is each node without supply, and for how long?")),
    "Pairs": Entry(_ANSWER, N_("How reliable is the connection of each pair of nodes?")),
    "Full matrices": Entry(_ANSWER, N_("What do the results for all pairs look like as matrices?"), Printed.NOT),
    "Importance": Entry(_ANSWER, N_("Which link is most worth reinforcing?")),
    "Inputs": _INPUTS,
    "Nodes": Entry(_INPUT, N_("Which data are given for the nodes?")),
    "Direct links": Entry(_WORKING, N_("Which nodes are joined directly, and how reliably?"), Printed.NOT),
    "Nested": Entry(_WORKING, N_("How do nested matrices reach their result?")),
    "Nested blocks": Entry(_WORKING, N_("What are the matrices for a source and three loads?")),
    "Elimination": Entry(_WORKING, N_("What is left as the nodes are removed one by one?"), Printed.START),
    "Transformation": Entry(_WORKING, N_("How does the network reduce to one link?")),
    "Paths": Entry(_WORKING, N_("Which sets of working links are enough for a connection?")),
    "Path matrix": Entry(_WORKING, N_("Which links belong to each path?"), Printed.NOT),
    "Cuts": Entry(_WORKING, N_("Which sets of failed links break the connection?")),
    "Formulas": Entry(_WORKING, N_("What is the result as a formula?"), Printed.START),
    "Veitch": Entry(_WORKING, N_("In which states of the links is there a connection?")),
    "Steps drawn": Entry(_WORKING, N_("What does the network look like after each step?"), Printed.NOT),
    "Decomposition": Entry(_WORKING, N_("What if one link works, and what if it fails?"), Printed.NOT),
    "Nested terms": _machinery(N_("How do the nested matrices follow the inputs?")),
    "Exact": _machinery(N_("How does the exact value follow the inputs?")),
}
_MARKOV = {
    "Summary": Entry(_ANSWER, N_("How often does the system fail, and for how long?")),
    "States": Entry(_ANSWER, N_("How likely is each state, and how long does it last?")),
    "In time": Entry(_ANSWER, N_("How do the probabilities change with time?")),
    "Intervals": Entry(_ANSWER, N_("How far can the results move if the data are uncertain?")),
    "Sensitivity": Entry(_ANSWER, N_("Which input figure matters most?")),
    "Inputs": _INPUTS,
    "Equations": Entry(_WORKING, N_("Which equations describe the model?")),
    "Solution": _machinery(N_("How do the long-run probabilities follow the inputs?")),
    "Doubling": _machinery(N_("How do the probabilities in time follow the inputs?")),
}
_SUPPLY = {
    "Comparison": Entry(_ANSWER, N_("Which scheme is the most reliable?")),
    "Summary": Entry(_ANSWER, N_("How often do customers lose supply, and for how long?")),
    "Feeders": Entry(_ANSWER, N_("Which feeder serves its customers worst?")),
    "Loads": Entry(_ANSWER, N_("How often is each load without supply, and for how long?")),
    "Cuts": Entry(_ANSWER, N_("Which failures matter most to the whole scheme?")),
    "Cuts by load": Entry(_ANSWER, N_("Which failures matter most to each load?")),
    "Inputs": _INPUTS,
    "Table logic": Entry(_WORKING, N_("Which failure, in which state of the scheme, cuts off a load?")),
    "States": _machinery(N_("Which failure states do the results add up?")),
}
_PLANNING = {
    "Summary": Entry(_ANSWER, N_("What should be bought, and what does it gain?")),
    "Plans": Entry(_ANSWER, N_("What is the best plan for any other budget?")),
    "One by one": Entry(_ANSWER, N_("What does each option gain by itself?"), Printed.START),
    "Loads": Entry(_ANSWER, N_("Which loads gain from the plan?")),
    "A bad year": Entry(_ANSWER, N_("How far can one year be from the mean?")),
    "Upgraded": Entry(_ANSWER, N_("What is the scheme's table once the plan is bought?"), Printed.NOT),
    "Inputs": _INPUTS,
    "Types": Entry(_INPUT, N_("Which figures does each type of equipment have?")),
    "Options": Entry(_INPUT, N_("Which options are there, and what do they cost?")),
    "Curves": _machinery(N_("Which points do the charts pass through?")),
}
_FAULT_TREE = {
    "Summary": Entry(_ANSWER, N_("How likely is the top event?")),
    "Importance": Entry(_ANSWER, N_("Which events add most to the risk?")),
    "In time": Entry(_ANSWER, N_("How does the risk change with time?")),
    "Cuts": Entry(_ANSWER, N_("Which sets of events cause the top event?")),
    "Inputs": _INPUTS,
    "Events": Entry(_WORKING, N_("What probability does each event get from its figures?")),
    "Diagram": _machinery(N_("How does the exact value follow the inputs?")),
    "Diagram in time": _machinery(N_("How do the probabilities in time follow the inputs?")),
}
_ADEQUACY = {
    "Summary": Entry(_ANSWER, N_("How often, and by how much, does supply fall short of the load?")),
    "Risk in time": Entry(_ANSWER, N_("In which weeks does the risk lie?")),
    "Risk and peak": Entry(_ANSWER, N_("How does the risk grow with the peak load?")),
    "Buses": Entry(_ANSWER, N_("Which loads are shed, and by how much?")),
    "Ranked outages": Entry(_ANSWER, N_("Which outages matter most?")),
    "Grid": Entry(_ANSWER, N_("Which branches are the bottlenecks?")),
    "Inputs": Entry(_INPUT, N_("Which generating units are there?")),
    "System load": Entry(_INPUT, N_("Which load must they meet?"), Printed.START),
    "Branches": Entry(_INPUT, N_("Which data are given for the branches?")),
    "Bus loads": Entry(_INPUT, N_("Which loads stand at the buses?")),
    "Curve": Entry(_INPUT, N_("How do the loads change from hour to hour?"), Printed.NOT),
    "Capacity table": Entry(_WORKING, N_("How likely is each outage of capacity?")),
    "Unit by unit": Entry(_WORKING, N_("How does the capacity table grow as each unit is added?")),
    "Frequency": _machinery(N_("How does the frequency of shortages follow the inputs?")),
    "Load duration": _machinery(N_("Which points does the load duration curve pass through?")),
}
GUIDES = {
    "adequacy": _ADEQUACY,
    "network": _NETWORK,
    "markov": _MARKOV,
    "elements": _MARKOV,
    "supply": _SUPPLY,
    "planning": _PLANNING,
    "fault_tree": _FAULT_TREE,
}


def split_name(name: str) -> tuple[int, str]:
    """The number of a sheet's scheme, or 0 if it has none, and the rest of its name."""
    found = re.fullmatch(r"(\d+) (.+)", name)
    return (int(found[1]), found[2]) if found else (0, name)


def entry_of(kind: str, name: str) -> Entry | None:
    """`name` is in the current language."""
    bare = split_name(name)[1]
    return next((entry for english, entry in GUIDES[kind].items() if translate(english) == bare), None)
