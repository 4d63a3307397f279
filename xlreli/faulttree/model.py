"""A fault tree: gates over independent basic events. A gate or an event may feed any number of gates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

# XOR occurs with an odd number of its inputs. INHIBIT is an AND whose last input is a condition. TRUE and FALSE are
# house events, and have no inputs.
GateKind = Literal["AND", "OR", "NOT", "ATLEAST", "XOR", "NAND", "NOR", "INHIBIT", "TRUE", "FALSE"]
NEGATING = ("NOT", "NAND", "NOR", "XOR")


class Event(NamedTuple):
    """The probabilities that it occurs and that it does not, kept apart so that a tiny one keeps its digits."""

    q: float
    p: float


class Gate(NamedTuple):
    kind: GateKind
    inputs: tuple[str, ...]
    k: int = 0  # for ATLEAST


@dataclass(frozen=True)
class FaultTree:
    """It has no cycle, and every input is one of its gates or events."""

    gates: Mapping[str, Gate]
    events: Mapping[str, Event]
    top: str

    def inputs(self, name: str) -> tuple[str, ...]:
        return self.gates[name].inputs if name in self.gates else ()

    def bottom_up(self, arrange: Callable[[Sequence[str]], Sequence[str]] = tuple) -> list[str]:
        """The top and all under it, depth first, each after its inputs, which are visited as `arrange` orders them."""
        done, seen = [], {self.top}
        stack = [(self.top, iter(arrange(self.inputs(self.top))))]
        while stack:
            name = next((name for name in stack[-1][1] if name not in seen), None)
            if name is None:
                done.append(stack.pop()[0])
            else:
                seen.add(name)
                stack.append((name, iter(arrange(self.inputs(name)))))
        return done
