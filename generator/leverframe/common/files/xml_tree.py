"""XML as a tree of tags with their places. All goes by its local name, and entities are never expanded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from leverframe.common.files.problems import Problems
from leverframe.common.findings import InputError, Place

MAX_DEPTH = 100
MAX_TAGS = 2_000_000
TEXT = "#text"

#: The attributes that keep their prefixes.
_OF_XML = ("xmlns:", "xml:", "xsi:", "xmi:")
_ENTITY_REFERENCE = re.compile(r"&(?!#|(?:amp|lt|gt|quot|apos);)[^\s&;<>]+;")


@dataclass(slots=True, eq=False)
class Tag:
    """Records what a reader takes from it, so that the rest can be named. Its fields record nothing."""

    name: str
    attributes: dict[str, str]
    place: Place
    children: list[Tag] = field(default_factory=list)
    text: str = ""
    #: The attributes that were taken, with `TEXT` for the text; None until the tag itself is.
    taken: set[str] | None = None
    #: The reader has accounted for all that is in it.
    dismissed: bool = False

    def take(self, *attributes: str) -> Tag:
        self.taken = {*(self.taken or ()), *attributes}
        return self

    def dismiss(self) -> None:
        self.take().dismissed = True

    def get(self, attribute: str, default: str = "") -> str:
        return self.take(attribute).attributes.get(attribute, default)

    def word(self, attribute: str, *understood: str) -> str:
        """An attribute that is one of these words. Any other gives a blank, and is not taken."""
        word = self.take().attributes.get(attribute, "").strip()
        return word if word in understood and self.take(attribute) else ""

    def flag(self, attribute: str) -> bool | None:
        word = self.word(attribute, "true", "1", "false", "0")
        return word in ("true", "1") if word else None

    def content(self) -> str:
        return self.take(TEXT).text

    def all(self, *path: str) -> list[Tag]:
        """The tags at the end of a path of names, which starts with a child's."""
        tags = [self.take()]
        for name in path:
            tags = [child.take() for tag in tags for child in tag.children if child.name == name]
        return tags

    def first(self, name: str, *further: str) -> Tag | None:
        """Any others on the same path are not taken."""
        for child in self.take().children:
            if child.name == name and (found := child.first(*further) if further else child.take()):
                return found
        return None

    def walk(self, *names: str) -> Iterator[Tag]:
        """This tag and all below it, in the file's order; only those so named, if names are given. Takes none."""
        stack = [self]
        while stack:
            tag = stack.pop()
            if not names or tag.name in names:
                yield tag
            stack += reversed(tag.children)


def parse_xml(text: str, file: str, problems: Problems) -> Tag:
    """The root tag."""
    body = text.lstrip()
    skipped_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8")
    stack = [Tag("", {}, Place(file))]
    texts: list[list[str]] = [[]]
    count = 0

    def here() -> Place:
        return Place(file, parser.CurrentLineNumber + skipped_lines)

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if len(stack) > MAX_DEPTH or count > MAX_TAGS:
            raise problems.fatal(
                here(),
                "xml-too-large",
                f"The XML is nested more than {MAX_DEPTH} deep, or has more than {MAX_TAGS:,} tags.",
                "Check that it is the right file, or export a smaller area.",
            )
        for prefixed in [each for each in attributes if ":" in each and not each.startswith(_OF_XML)]:
            if (local := prefixed.rpartition(":")[2]) not in attributes:
                attributes[local] = attributes.pop(prefixed)
        tag = Tag(name.rpartition(":")[2], attributes, here())
        stack[-1].children.append(tag)
        stack.append(tag)
        texts.append([])

    def end(_name: str) -> None:
        stack.pop().text = "".join(texts.pop()).strip()

    def no_entities() -> InputError:
        return problems.fatal(
            here(),
            "xml-entity",
            "The file's DOCTYPE brings entities or defaults, which are never expanded.",
            "Write the text in their place, and remove the DOCTYPE.",
        )

    def doctype(_name: str, system: str | None, _public: str | None, has_declarations: bool) -> None:
        # Under an outside DTD, which is never fetched, expat would drop an unknown entity silently.
        if has_declarations or (system and _ENTITY_REFERENCE.search(body)):
            raise no_entities()

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.buffer_text = True
    parser.CharacterDataHandler = lambda text: texts[-1].append(text)
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(body.encode(), True)
    except expat.ExpatError as error:
        raise problems.fatal(
            Place(file, error.lineno + skipped_lines),
            "xml-syntax",
            f"This is not well-formed XML: {expat.ErrorString(error.code)}.",
            "Mend this line, or export the file again.",
        ) from None
    return stack[0].children[0]
