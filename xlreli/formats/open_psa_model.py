"""What the files of an Open-PSA model define, and what each name in them refers to."""

from collections.abc import Iterable
from typing import NamedTuple

from xlreli.errors import Faults, InputError
from xlreli.formats.open_psa_xml import Element
from xlreli.i18n import N_

# The types of the <attribute> elements in which our export keeps what the format cannot say.
OUR_NAME, OUR_LABEL, OUR_FIGURE, OUR_KIND = "xlreli-name", "xlreli-label", "xlreli-figure", "xlreli-kind"

_EVENT_TREE = N_("<{tag}> belongs to an event tree, and xlreli takes only fault trees; give the model without it")
_CHANGES_RESULT = N_("xlreli does not take <{tag}>, which can change the result; give the model without it")
_INCLUDE = N_("<{tag}> is not followed, since only the files that you name are read; remove it, and name them all")
_REFUSED = {
    **dict.fromkeys(("define-event-tree", "define-initiating-event", "define-initiating-event-group"), _EVENT_TREE),
    **dict.fromkeys(("define-rule", "define-consequence", "define-consequence-group"), _EVENT_TREE),
    **dict.fromkeys(("include", "xi:include"), _INCLUDE),
}
_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
    "define-CCF-group": "CCF-group",
}
EVENTS = ("gate", "basic-event", "house-event")

Scope = tuple[str, ...]  # the fault tree, and the components within it


class Definition(NamedTuple):
    kind: str
    name: str  # with its whole path if it is private
    element: Element
    scope: Scope
    group: "Definition | None" = None  # of a basic event that a common-cause group defines


class Model:
    def __init__(self, roots: Iterable[Element]) -> None:
        self.definitions: list[Definition] = []
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._public: dict[tuple[str, str], Definition] = {}
        self._faults = Faults()
        self._spellings: dict[str, str] = {}
        self._labels: dict[str, str] = {}  # the members of a group cannot have their own
        for root in roots:
            self._gather(root, (), is_private=False)
        self._faults.raise_any()

    def _gather(self, container: Element, scope: Scope, is_private: bool) -> None:
        self._spellings |= container.remarks(OUR_NAME)
        for element in container.content():
            with self._faults:
                if (role := element.attributes.get("role")) not in (None, "private", "public"):
                    raise element.bad("role")
                hidden = is_private if role is None else role == "private"
                if element.tag in ("define-fault-tree", "define-component"):
                    self._gather(element, (*scope, element.get("name")), hidden)
                elif element.tag == "model-data":
                    self._gather(element, scope, hidden)
                elif element.tag in _KINDS:
                    made = self._define(_KINDS[element.tag], element, scope, hidden)
                    if made.kind == "CCF-group":
                        self._labels |= element.remarks(OUR_LABEL)
                        for member in members_of(element):
                            self._define("basic-event", member, scope, hidden, made)
                else:
                    raise InputError(_REFUSED.get(element.tag, _CHANGES_RESULT), place=element.place, tag=element.tag)

    def _define(
        self, kind: str, element: Element, scope: Scope, is_private: bool, group: Definition | None = None
    ) -> Definition:
        name, space = element.get("name"), _space(kind)
        path = ".".join((*scope, name))
        made = Definition(kind, path if is_private else name, element, scope, group)
        known = [self._by_path.setdefault((space, path), made), self._public.setdefault((space, made.name), made)]
        for other in (other for other in known if other is not made):
            raise InputError(
                "{name} is also defined at {other}; keep one of them",
                place=element.place,
                name=made.name,
                other=other.element.place,
            )
        self.definitions.append(made)
        return made

    def shown(self, definition: Definition) -> str:
        """Its name, as it was before our export made it fit the format."""
        return self._spellings.get(definition.name, definition.name)

    def label(self, definition: Definition) -> str:
        return definition.element.label() or self._labels.get(f"label-{definition.name}", "")

    def find(self, reference: Element, scope: Scope) -> Definition:
        """A name is looked for in its own container first, then among the public names or as a whole path."""
        name, kind = reference.get("name"), reference.attributes.get("type", reference.tag)
        space = _space(reference.tag)
        found = self._by_path.get((space, ".".join((*scope, name))))
        if found is None or kind not in ("event", found.kind):
            found = self._public.get((space, name)) or self._by_path.get((space, name))
        if found is None or kind not in ("event", found.kind):
            raise InputError(
                "no <{tag}> named {name} is defined; define it, or if the model has several files name them all, as "
                "in tree.xml+data.xml",
                place=reference.place,
                tag=kind,
                name=name,
            )
        return found


def _space(kind: str) -> str:
    """Gates and events share their names; parameters and groups each have their own."""
    return "event" if kind in EVENTS else kind


def members_of(group: Element) -> list[Element]:
    members = [member for part in group.children if part.tag == "members" for member in part.content(1)]
    for other in (member for member in members if member.tag != "basic-event"):
        raise other.not_taken()
    return members
