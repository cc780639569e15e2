"""GraphML. The parser fetches nothing, and a file that declares or uses entities is refused."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NoReturn
from xml.parsers import expat

from duckmbe.errors import DuckmbeError
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import held_text
from duckmbe.readers.formats.sides import Network
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source

GRAPHML = re.compile(r"\s*<(?s:.*?)\b(?<=[<:])graphml[\s>/]")
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]{0,99}encoding=[\"']([\w.-]{1,30})")
_OTHER_ENTITY = re.compile(r"&(?!#|(?:lt|gt|amp|quot|apos);)[^\s&;]{1,99};")
_DEEPEST = 1000


def graphml(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("GraphML")
    declared = _DECLARED_ENCODING.match(source.head)
    if declared and not options.encoding and not declared[1].lower().startswith(b"utf"):
        checked = ReadOptions.parse({"encoding": declared[1].decode()})
        options = replace(options, encoding=checked.encoding)
    text = held_text(source, options, notes, "a GraphML file")
    yield from _Reader(text).network.edges(options, notes)


class _Reader:
    def __init__(self, text: str) -> None:
        self.network = Network()
        self._text = text
        self._open: list[tuple[str, dict[str, str]]] = []  # the elements around this place
        self._keys: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._content: list[str] = []
        self._n_graphs = 0
        self._n_blank_lines = text.count("\n", 0, text.find("<"))
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._check_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._content.append
        try:
            parser.Parse(text.lstrip(), True)
        except expat.ExpatError as cause:
            self._refuse(f"is not valid XML ({expat.ErrorString(cause.code)})", "Get a new copy.")

    def _check_doctype(
        self, name: str, system: str | None, public: str | None, has_subset: int
    ) -> None:
        # Under a DOCTYPE, expat would drop an unknown entity from an id without a word.
        if has_subset or _OTHER_ENTITY.search(self._text):
            self._refuse("has a DOCTYPE with entities, which are never expanded", "Remove them.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._open[-1][0] if self._open else ""
        if len(self._open) > _DEEPEST:
            self._refuse("is nested too deeply", "Get a new copy.")
        self._open.append((tag, attributes))
        self._content.clear()
        if tag == "key" and parent == "graphml":
            own = self._required("id")
            self._keys[own] = attributes.get("attr.name", own)
        elif tag == "graph" and parent == "graphml":
            self._n_graphs += 1
            if self._n_graphs > 1:
                self._refuse("begins a second graph", "Save one graph to a file.")
        elif tag == "hyperedge" and parent == "graph":
            self._refuse("has a hyperedge", "Save its endpoints as a basket, one a line.")
        elif tag == "node" and parent == "graph":
            node = self.network.node(self._required("id"))
            for key, value in self._defaults.items():
                self.network.describe(node, key, value)
        elif tag == "edge" and parent == "graph":
            usual = "false" if self._open[-2][1].get("edgedefault") != "directed" else "true"
            self.network.is_directed &= attributes.get("directed", usual) in ("true", "1")
            for end in "source", "target":
                self.network.ends.append(self.network.node(self._required(end)))

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        if tag not in ("data", "default", "NodeLabel") or len(self._open) < 2:
            return
        (parent, above), content = self._open[-1], "".join(self._content).strip()
        if tag == "default" and parent == "key" and above.get("for", "all") in ("node", "all"):
            self._defaults[self._keys.get(above.get("id", ""), "")] = content
        elif tag == "data" and parent == "node" and "id" in above:
            key = attributes.get("key", "")
            self.network.describe(self.network.node(above["id"]), self._keys.get(key, key), content)
        elif tag == "NodeLabel":  # yEd's
            owner = next((a.get("id") for name, a in reversed(self._open) if name == "node"), None)
            if owner:
                self.network.describe(self.network.node(owner), "label", content)

    def _required(self, name: str) -> str:
        tag, attributes = self._open[-1]
        if not attributes.get(name):
            self._refuse(f"has <{tag}> with no {name}", "Give it one.")
        return attributes[name]

    def _refuse(self, fault: str, advice: str) -> NoReturn:
        line = self._parser.CurrentLineNumber + self._n_blank_lines
        raise DuckmbeError(f"line {line} of the GraphML {fault}. {advice}") from None
