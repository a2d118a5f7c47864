"""XML that is edited in place: whatever is not touched keeps its bytes and its prefixes."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_OPENING_TAG = re.compile(rb"""<[^\s/>]+(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*(/?)>""")


@dataclass(eq=False)
class Element:
    """`start` to `end` is the whole element, and `inside` to `close` its content."""

    name: str
    attributes: dict[str, str]
    start: int
    inside: int
    close: int = 0
    end: int = 0
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    @property
    def local(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def prefix(self) -> str:
        return self.name.removesuffix(self.local)

    def get(self, local: str, default: str = "") -> str:
        """An attribute by its local name."""
        found = (v for k, v in self.attributes.items() if k.rpartition(":")[2] == local)
        return self.attributes.get(local) or next(found, default)

    def whole_number(self, local: str, default: int) -> int:
        """An attribute that is empty or no number counts as missing."""
        text = self.get(local).strip()
        return int(text) if text.isdecimal() else default

    def child(self, local: str) -> "Element | None":
        return next((child for child in self.children if child.local == local), None)

    def under(self, local: str) -> list["Element"]:
        """The children of the child with this name."""
        parent = self.child(local)
        return [] if parent is None else parent.children

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def content(self) -> tuple[object, ...]:
        """Equal for elements that say the same, however they are written."""
        attributes = sorted(pair for pair in self.attributes.items() if "xmlns" not in pair[0])
        return self.local, tuple(attributes), *(child.content() for child in self.children)

    def written(self, prefix: str) -> str:
        inner = escape(self.text.strip()) + "".join(
            child.written(prefix) for child in self.children
        )
        return tag(prefix + self.local, self.attributes, inner)


def tag(name: str, attributes: dict[str, str], inner: str = "") -> str:
    opening = name + _attribute_text(attributes)
    return f"<{opening}>{inner}</{name}>" if inner else f"<{opening}/>"


def escape(text: str) -> str:
    """For content and attributes alike. xml.sax has one too, but takes 20 ms to import."""
    return re.sub(
        '[&<>"\n\t\r]', lambda match: _ENTITIES.get(match[0]) or f"&#{ord(match[0])};", text
    )


def _attribute_text(attributes: dict[str, str]) -> str:
    return "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())


def _as_utf8(data: bytes) -> bytes:
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data)
    encoding = declared[1].decode() if declared else "utf-8"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    if encoding.lower() == "utf-8":
        return data
    return re.sub(r"""(?<=encoding=["'])[\w-]+""", "UTF-8", data.decode(encoding), count=1).encode()


class Document:
    """Edits are collected against the text as it was parsed, and applied by `saved`."""

    def __init__(self, data: bytes) -> None:
        self._data = data = _as_utf8(data)
        self._edits: list[tuple[int, int, str]] = []
        self._appended: dict[Element, str] = {}
        self._reopened: set[Element] = set()
        parser, stack = expat.ParserCreate(), [Element("", {}, 0, 0)]

        def opened(name: str, attributes: dict[str, str]) -> None:
            match = _OPENING_TAG.match(data, parser.CurrentByteIndex)
            if match is None:
                raise expat.ExpatError("an element comes from an entity")
            element = Element(name, attributes, *match.span())
            element.end = element.close = element.inside if match[1] else 0
            stack[-1].children.append(element)
            stack.append(element)

        def closed(_: str) -> None:
            element = stack.pop()
            if not element.end:
                element.close = parser.CurrentByteIndex
                element.end = data.index(b">", element.close) + 1

        def text(part: str) -> None:
            stack[-1].text += part

        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler = text
        parser.Parse(data, True)
        self.root = stack[0].children[0]

    def set(self, element: Element, **attributes: str) -> None:
        element.attributes.update(attributes)
        self._reopened.add(element)

    def append(self, parent: Element, text: str) -> None:
        self._appended[parent] = self._appended.get(parent, "") + text

    def replace(self, element: Element, text: str) -> None:
        self._edits.append((element.start, element.end, text))

    def insert_before(self, element: Element, text: str) -> None:
        self._edits.append((element.start, element.start, text))

    def insert_child(self, parent: Element, text: str, after: tuple[str, ...]) -> None:
        """Add a child behind the last of those named, to keep the schema's order."""
        earlier = [child for child in parent.children if child.local in after]
        if parent.inside == parent.end:
            self.append(parent, text)
        else:
            place = earlier[-1].end if earlier else parent.inside
            self._edits.append((place, place, text))

    def saved(self) -> bytes:
        edits = list(self._edits)
        for element in self._reopened | self._appended.keys():
            added, opening = self._appended.get(element, ""), _attribute_text(element.attributes)
            if element.inside == element.end:
                edits.append(
                    (element.start, element.end, tag(element.name, element.attributes, added))
                )
                continue
            if element in self._reopened:
                edits.append((element.start, element.inside, f"<{element.name}{opening}>"))
            edits.append((element.close, element.close, added))
        parts, place = [], 0
        for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
            parts += [self._data[place:start], text.encode()]
            place = end
        return b"".join([*parts, self._data[place:]])
