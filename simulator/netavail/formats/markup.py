"""XML as a small tree with line numbers, parsed with entities forbidden."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from netavail.formats.text import Source, check_depth
from netavail.model.errors import InputError, LimitError


@dataclass(slots=True)
class Element:
    """Tags and attribute names are without their namespaces."""

    tag: str
    attributes: dict[str, str]
    place: str
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def all(self, *path: str) -> list["Element"]:
        """The elements at the end of a path of tags."""
        found = [self]
        for tag in path:
            found = [child for element in found for child in element.children if child.tag == tag]
        return found

    def below(self, tag: str) -> list["Element"]:
        """The elements with this tag at any depth, in the order of the file."""
        return [e for c in self.children for e in ([c] if c.tag == tag else c.below(tag))]

    def text_at(self, *path: str) -> str | None:
        return next((element.text for element in self.all(*path)), None)

    def need(self, name: str) -> str:
        """The value of an attribute, or else the text of a child, that must be there."""
        value = self.attributes.get(name, self.text_at(name))
        if value is None:
            raise InputError(f"{self.place}: <{self.tag}> has no {name!r}, and needs one.")
        return value.strip()


class _Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.open = [Element("", {}, source.name)]
        self.parser = DefusedXMLParser(target=self)
        self.expat = self.parser.parser

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        place = self.source.at(self.expat.CurrentLineNumber)
        check_depth(place, len(self.open))
        element = Element(_local(tag), {_local(k): v for k, v in attributes.items()}, place)
        self.open[-1].children.append(element)
        self.open.append(element)

    def data(self, text: str) -> None:
        if self.open[-1].pieces or not text.isspace():
            self.open[-1].pieces.append(text)

    def end(self, tag: str) -> None:
        self.open.pop()


def parse_xml(source: Source, root: str) -> Element:
    """The root element, which must have the given tag."""
    if "<!ATTLIST" in source.text:  # its default values multiply as entities do
        raise _declarations_refused(source)
    builder = _Builder(source)
    try:
        builder.parser.feed(without_declaration(source))
        builder.parser.close()
    except DefusedXmlException:
        raise _declarations_refused(source) from None
    except (ParseError, UnicodeError) as error:
        raise InputError(f"{source.name} is not well-formed XML: {error}.") from None
    found = builder.open[0].children[0]
    if found.tag != root:
        raise InputError(f"{found.place}: the root element is <{found.tag}>; it must be <{root}>.")
    return found


def without_declaration(source: Source) -> str:
    """The text is decoded already, so the declaration has done its work; its lines still count."""
    return re.sub(r"\A\s*<\?xml\s[^>]*>", lambda found: "\n" * found[0].count("\n"), source.text)


def _declarations_refused(source: Source) -> LimitError:
    return LimitError(
        f"{source.name} declares XML entities or attribute lists, which can expand without bound "
        "and are never read. Remove its <!DOCTYPE> block."
    )


def _local(name: str) -> str:
    return name.rpartition("}")[2]
