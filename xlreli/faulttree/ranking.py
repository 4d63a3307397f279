"""The order in which events are shown."""

from xlreli.faulttree.diagram import Diagram
from xlreli.faulttree.model import FaultTree
from xlreli.faulttree.probability import Importance, importance


def ranked_importance(tree: FaultTree, diagram: Diagram) -> dict[str, Importance]:
    """By the size of the share of the risk. Equal shares stay in the order of the table, whatever their last digits."""
    measures = importance(tree, diagram)
    names = (name for name in tree.events if name in measures)
    return {
        name: measures[name]
        for name in sorted(names, key=lambda name: -float(f"{abs(measures[name].fussell_vesely or 0):.10e}"))
    }
