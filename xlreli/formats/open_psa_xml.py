"""The XML of an Open-PSA file, as elements that know their lines. No entity is expanded, and nothing is fetched."""

import codecs
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from xlreli.errors import InputError, LimitError
from xlreli.xlsx.package import MAX_XML_DEPTH

MAX_ELEMENTS = 1_000_000
ROOTS = ("opsa-mef", "open-psa")

_START = re.compile(rf"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:{'|'.join(ROOTS)})[\s/>\[]", re.DOTALL)
_LONGEST_PREAMBLE = 200_000


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    place: str  # as in model.xml:12
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def get(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute, "").strip()):
            raise InputError(
                "<{tag}> lacks its attribute {name}; add it", place=self.place, tag=self.tag, name=attribute
            )
        return value

    def content(self, least: int = 0, most: int | None = None) -> list["Element"]:
        """The children, other than a label and attributes."""
        found = [child for child in self.children if child.tag not in ("label", "attributes")]
        if len(found) < least or (most is not None and len(found) > most):
            raise InputError(
                "<{tag}> holds {count} elements, and should hold {wanted}; mend it",
                place=self.place,
                tag=self.tag,
                count=len(found),
                wanted=f"≥ {least}" if most is None else least if least == most else f"{least}–{most}",
            )
        return found

    def only(self) -> "Element":
        return self.content(1, 1)[0]

    def label(self) -> str:
        return " ".join(word for child in self.children if child.tag == "label" for word in child.text.split())

    def remarks(self, of_type: str) -> dict[str, str]:
        """The values of its <attribute> elements of this type, by their names."""
        listed = (each for child in self.children if child.tag == "attributes" for each in child.children)
        return {each.get("name"): each.get("value") for each in listed if each.attributes.get("type") == of_type}

    def truth(self) -> bool:
        if (value := self.get("value").lower()) not in ("true", "false", "1", "0"):
            raise self.bad("value")
        return value in ("true", "1")

    def count(self, attribute: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", self.get(attribute)):
            raise self.bad(attribute)
        return int(self.get(attribute))

    def bad(self, attribute: str) -> InputError:
        return InputError(
            "<{tag}> cannot have {name}={value}; mend it",
            place=self.place,
            tag=self.tag,
            name=attribute,
            value=f'"{self.attributes[attribute][:40]}"',
        )

    def not_taken(self) -> InputError:
        return InputError(
            "xlreli does not take <{tag}> here; remove it, or put a gate or a number in its place",
            place=self.place,
            tag=self.tag,
        )


def is_open_psa(content: bytes) -> bool:
    start = content[:_LONGEST_PREAMBLE]
    is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return _START.match(start.decode("utf-16" if is_wide else "utf-8-sig", "replace")) is not None


def parsed(content: bytes, name: str, room: int) -> tuple[Element, int]:
    """The root, and the count of elements. `room` is how many more the model may have."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    path, count = [Element("", name)], 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        element = Element(tag, f"{name}:{parser.CurrentLineNumber}", attributes)
        if count > room or len(path) > MAX_XML_DEPTH:
            raise LimitError(
                "the model has more than {limit} elements, or nests them more than {depth} deep; export a part of "
                "it, or give nested formulas gates of their own",
                place=element.place,
                limit=MAX_ELEMENTS,
                depth=MAX_XML_DEPTH,
            )
        path[-1].children.append(element)
        path.append(element)

    def read(text: str) -> None:
        if path[-1].tag == "label":
            path[-1].text += text

    def document_type(_root: str, system: str | None, public: str | None, has_definitions: bool) -> None:
        if system or public or has_definitions:
            raise InputError(
                "the file has a document type (DTD) or entities, which are not read; delete its <!DOCTYPE …>",
                place=f"{name}:{parser.CurrentLineNumber}",
            )

    parser.StartElementHandler, parser.EndElementHandler = enter, lambda _tag: path.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = read, document_type
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(
            "the XML is damaged ({reason}); mend this line, or export the model again in UTF-8",
            place=f"{name}:{parser.CurrentLineNumber}",
            reason=str(error).partition(":")[0],
        ) from None
    return path[0].children[0], count
