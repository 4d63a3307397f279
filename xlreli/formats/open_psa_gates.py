"""The formulas of an Open-PSA model as our gates, and the formula that stands for each kind of ours."""

from itertools import count

from xlreli.faulttree.model import Gate, GateKind
from xlreli.faulttree.rows import kind_of
from xlreli.formats.open_psa_model import EVENTS, OUR_KIND, Definition, Model
from xlreli.formats.open_psa_xml import Element

_KINDS: dict[str, GateKind] = {"and": "AND", "or": "OR", "nand": "NAND", "nor": "NOR", "xor": "XOR", "not": "NOT"}
_COUNTS = {"not": (1, 1), "imply": (2, 2), "iff": (2, 2)}  # the least and the most arguments


def tag_of(gate: Gate) -> str:
    """SCRAM takes no gate that a simpler one could stand for. Empty where the gate is just its one input."""
    if len(gate.inputs) == 1:
        return "not" if gate.kind in ("NOT", "NAND", "NOR") else ""
    if gate.kind == "ATLEAST" and gate.k in (1, len(gate.inputs)):
        return "or" if gate.k == 1 else "and"
    return "and" if gate.kind == "INHIBIT" else gate.kind.lower()


class Formula:
    """Of one gate. The formulas nested in the gate `top` become the gates top/1, top/2 and so on."""

    def __init__(self, model: Model, definition: Definition) -> None:
        self._model, self._scope, self._name = model, definition.scope, model.shown(definition)
        self._numbers = count(1)
        self.nested: list[tuple[str, Gate, str]] = []  # with the name and the place of each
        self.uses: list[Element] = []  # the definitions that it refers to
        self.gate = _restored(self._gate(definition.element.only()), definition.element)

    def _input(self, element: Element) -> str:
        if element.tag not in ("event", *EVENTS):
            return self._named(self._gate(element), element)
        found = self._model.find(element, self._scope)
        self.uses.append(found.element)
        return self._model.shown(found)

    def _named(self, gate: Gate, element: Element) -> str:
        self.nested.append((f"{self._name}/{next(self._numbers)}", gate, element.place))
        return self.nested[-1][0]

    def _gate(self, element: Element) -> Gate:
        tag = element.tag
        if tag in ("event", *EVENTS):
            return Gate("OR", (self._input(element),))
        if tag == "constant":
            return Gate("TRUE" if element.truth() else "FALSE", ())
        if tag not in (*_KINDS, *_COUNTS, "atleast", "cardinality"):
            raise element.not_taken()
        arguments = _terms(element) if tag == "xor" else element.content(*_COUNTS.get(tag, (1, None)))
        inputs = tuple(map(self._input, arguments))
        if tag in ("and", "or", "nand", "nor"):
            return Gate(_KINDS[tag], tuple(dict.fromkeys(inputs)))
        inputs = self._distinct(inputs, element)
        match tag:
            case "atleast":
                return self._at_least(element.count("min"), inputs, element)
            case "cardinality":
                enough = self._named(self._at_least(element.count("min"), inputs, element), element)
                if element.count("max") >= len(inputs):
                    return Gate("OR", (enough,))
                too_many = self._named(Gate("ATLEAST", inputs, element.count("max") + 1), element)
                return Gate("AND", (enough, self._named(Gate("NOT", (too_many,)), element)))
            case "imply":
                return Gate("OR", (self._named(Gate("NOT", inputs[:1]), element), inputs[1]))
            case "iff":
                return Gate("NOT", (self._named(Gate("XOR", inputs), element),))
        return Gate(_KINDS[tag], inputs)

    def _distinct(self, inputs: tuple[str, ...], element: Element) -> tuple[str, ...]:
        """In a vote or an XOR a repeated input counts twice, but our table takes a name once in a gate."""
        found: dict[str, None] = {}
        for name in inputs:
            found[self._named(Gate("OR", (name,)), element) if name in found else name] = None
        return tuple(found)

    def _at_least(self, k: int, inputs: tuple[str, ...], element: Element) -> Gate:
        if k > len(inputs):
            raise element.bad("min")
        return Gate("ATLEAST", inputs, k) if k else Gate("OR", (self._named(Gate("TRUE", ()), element), *inputs))


def _terms(xor: Element) -> list[Element]:
    """An XOR within an XOR adds its inputs to it, which is how our export writes one of many inputs."""
    return [term for each in xor.content(1) for term in (_terms(each) if each.tag == "xor" else [each])]


def _restored(gate: Gate, element: Element) -> Gate:
    """The kind that our export kept, as long as the formula is still the one for that kind."""
    if kind := element.remarks(OUR_KIND).get("kind"):
        others = [Gate(each, gate.inputs) for each in ("AND", "NAND", "NOR", "XOR", "INHIBIT")]
        others += [Gate("ATLEAST", gate.inputs, k) for k in (1, len(gate.inputs))]
        return next((each for each in others if kind_of(each) == kind and tag_of(each) == tag_of(gate)), gate)
    return gate
