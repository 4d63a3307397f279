"""A fault tree in the Open-PSA Model Exchange Format 2.0. What the format cannot say is kept in its attributes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.faulttree.laws import Fixed, Hidden, Revealed, Whole, figures_of, steady_value
from xlreli.faulttree.model import Gate
from xlreli.faulttree.plant import Plant
from xlreli.faulttree.rows import kind_of
from xlreli.formats.open_psa_gates import tag_of
from xlreli.formats.open_psa_model import OUR_FIGURE, OUR_KIND, OUR_LABEL, OUR_NAME

# The Latin and Cyrillic letters that every edition of XML allows in a name.
_LETTERS = "A-Za-z_À-ÖØ-öø-ıĴ-ľŁ-ňŊ-žЁ-ЌЎ-яё-ќў-џҐґ"
_UNFIT = re.compile(rf"[^{_LETTERS}0-9-]+|^-+|-+$|--+")
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def open_psa_of(plant: Plant, title: str, descriptions: Mapping[str, str]) -> bytes:
    keys = [*((False, name) for name in (*plant.gates, *plant.laws)), *((True, name) for name in plant.groups)]
    identifiers = dict(zip(keys, _identifiers([name for _is_group, name in keys]), strict=True))
    root = Element("opsa-mef")
    tree = SubElement(root, "define-fault-tree", name=_fitted(title))
    _remark(tree, OUR_NAME, {fit: name for (_is_group, name), fit in identifiers.items() if fit != name})

    def define(kind: str, name: str) -> Element:
        element = SubElement(tree, f"define-{kind}", name=identifiers[False, name])
        if name in descriptions:
            SubElement(element, "label").text = _NOT_XML.sub(" ", descriptions[name])
        return element

    def reference(name: str) -> Element:
        kind = "basic-event" if name in plant.laws else "gate" if plant.gates[name].inputs else "house-event"
        return Element(kind, name=identifiers[False, name])

    for name, gate in plant.gates.items():
        if gate.inputs:
            _write_formula(define("gate", name), gate, list(map(reference, gate.inputs)))
        else:
            SubElement(define("house-event", name), "constant", value=gate.kind.lower())
    grouped = {member for group in plant.groups.values() for member in group.members}
    for name, law in plant.laws.items():
        if name not in grouped:
            event = define("basic-event", name)
            event.append(_expression(law, event))
    for name, (members, beta) in plant.groups.items():
        group = SubElement(tree, "define-CCF-group", name=identifiers[True, name], model="beta-factor")
        labelled = (member for member in members if member in descriptions)
        _remark(group, OUR_LABEL, {f"label-{identifiers[False, each]}": descriptions[each] for each in labelled})
        distribution = _expression(plant.laws[members[0]], group)
        SubElement(group, "members").extend(list(map(reference, members)))
        SubElement(group, "distribution").append(distribution)
        SubElement(group, "factor", level=str(len(members))).append(_float(beta))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _fitted(name: str) -> str:
    fit = _UNFIT.sub("_", name)
    return fit if re.match(f"[{_LETTERS}]", fit) else f"_{fit}"


def _identifiers(names: Sequence[str]) -> Iterable[str]:
    """A name that fits is kept. Another is made to fit, and numbered if that is taken."""
    taken, given, numbers = {name for name in names if _fitted(name) == name}, set(), dict[str, int]()
    for name in names:
        fit = stem = _fitted(name)
        while fit in given or (fit != name and fit in taken):
            numbers[stem] = numbers.get(stem, 1) + 1
            fit = f"{stem}_{numbers[stem]}"
        given.add(fit)
        yield fit


def _remark(element: Element, of_type: str, values: Mapping[str, object]) -> None:
    if values:
        listing = element.find("attributes")
        listing = SubElement(element, "attributes") if listing is None else listing
        for name, value in values.items():
            SubElement(listing, "attribute", name=name, value=_NOT_XML.sub(" ", str(value)), type=of_type)


def _write_formula(element: Element, gate: Gate, inputs: list[Element]) -> None:
    tag = tag_of(gate)
    if (tag or "or") != gate.kind.lower():
        _remark(element, OUR_KIND, {"kind": kind_of(gate)})
    if tag == "atleast":
        SubElement(element, tag, min=str(gate.k)).extend(inputs)
    elif tag == "xor":
        element.append(_in_pairs(inputs))
    else:
        (SubElement(element, tag) if tag else element).extend(inputs)


def _in_pairs(inputs: list[Element]) -> Element:
    """SCRAM's XOR has just two inputs."""
    if len(inputs) == 1:
        return inputs[0]
    pair, half = Element("xor"), len(inputs) // 2
    pair.extend([_in_pairs(inputs[:half]), _in_pairs(inputs[half:])])
    return pair


def _float(number: float) -> Element:
    return Element("float", value=repr(float(number)))


def _expression(law: Whole, owner: Element) -> Element:
    if isinstance(law, Fixed):
        return _float(law.probability)
    if (steady := steady_value(law)) is not None:
        _remark(owner, OUR_FIGURE, figures_of(law))
        return _float(steady)
    rate, time = law.failure_rate / HOURS_PER_YEAR, Element("system-mission-time")
    if isinstance(law, Hidden):
        tag, figures = "periodic-test", [rate, law.test_interval_h, law.first_test_h or 0]
    else:
        tag, figures = ("GLM", [0, rate, 1 / law.repair_h]) if law.repair_h else ("exponential", [rate])
    if isinstance(law, Revealed) and law.mission_h is not None:
        time = _float(law.mission_h)
    expression = Element(tag)
    expression.extend([*map(_float, figures), time])
    return expression
