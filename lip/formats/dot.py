"""Graphviz's DOT language. Labels are the node ids; of the attributes, only an edge's weight is noticed."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import product

from lip.errors import InputError
from lip.formats import limits
from lip.formats.builder import Builder, Built
from lip.formats.source import Source, shown

_TOKEN = re.compile(
    rb"""(?:\s++|//[^\n]*+|\#[^\n]*+|/\*.*?\*/)*+
    (?: (--|->|[{}\[\];,=:+<]) | (-?[\w.\x80-\xff]++(?:(?<=[0-9][eE])[+-][0-9]+)?)
      | "((?:[^"\\]++|\\.)*+)" | (\Z) | . )""",
    re.VERBOSE | re.DOTALL,
)
_PLAIN_NAME = rb'(?:((?!(?i:node|edge|(?:sub|di)?graph|strict)\b)\w++)|"([^"\\]++)")'
_PLAIN_EDGE = re.compile(
    rb"\s*+" + _PLAIN_NAME + rb" *+(--|->) *+" + _PLAIN_NAME + rb" *+(?:\[weight=([\d.]++)\])?(?:;|(?=\n\s*+[\w\"}]))"
)
_ANGLE = re.compile(rb"[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_ID, _END = "a name", "the end of the file"


def read(source: Source) -> Iterator[Built]:
    tokens = _Tokens(source)
    while tokens.kind != _END:
        yield _Graph(source, tokens).read()
        tokens.accept(";")


class _Tokens:
    """The next token: `kind` is a symbol, a keyword, _END or _ID, and `text` is the name if it is one."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.kind = self.text = ""
        self.data, self.start, self.position = source.data, 0, 0  # where the last token and this one end
        source.line = 1
        self.advance()

    def advance(self) -> None:
        token = _TOKEN.match(self.data, self.position)
        if token is None or token.lastindex == 4:
            self.kind, self.text = _END, ""
            return
        self._move(self._html_end(token.end()) if token[1] == b"<" else token.end())
        if token[1] == b"<":
            self.kind, self.text = _ID, self.data[token.end() : self.position - 1].decode()
        elif token[1]:
            self.kind, self.text = token[1].decode(), ""
        elif token[2]:
            self.text = token[2].decode()
            self.kind = self.text.lower() if self.text.lower() in _KEYWORDS else _ID
        elif token[3] is not None:
            self.kind, self.text = _ID, token[3].decode().replace("\\\n", "").replace('\\"', '"')
        else:
            unclosed = {'"': "a quote is never closed", "/": "a comment is never closed"}
            character = chr(self.data[self.position - 1])
            raise self.source.error(unclosed.get(character, f"unexpected {character!r}; put such names in quotes"))

    def _move(self, end: int) -> None:
        self.source.line += self.data.count(b"\n", self.position, end)
        if end - self.position > limits.MAX_LINE_LENGTH:
            raise self.source.error(f"a name or comment is longer than the limit of {limits.MAX_LINE_LENGTH:,} bytes")
        self.start, self.position = self.position, end

    def plain_edges(self) -> Iterator[re.Match[bytes]]:
        """Take the simple edge statements that begin at this token, each in one step. Large files have little else."""
        self.source.line -= self.data.count(b"\n", self.start, self.position)
        self.position = self.start
        while edge := _PLAIN_EDGE.match(self.data, self.position):
            self._move(edge.end())
            yield edge
        self.advance()

    def _html_end(self, start: int) -> int:
        depth = 1
        for angle in _ANGLE.finditer(self.data, start, start + limits.MAX_LINE_LENGTH):
            depth += 1 if angle[0] == b"<" else -1
            if depth == 0:
                return angle.end()
        raise self.source.error_at(start, "a < is never closed")

    def accept(self, *kinds: str) -> bool:
        if self.kind not in kinds:
            return False
        self.advance()
        return True

    def expect(self, *kinds: str) -> None:
        if not self.accept(*kinds):
            raise self.unexpected(" or ".join(map(repr, kinds)))

    def unexpected(self, expected: str) -> InputError:
        found = f"{_END}: it is truncated" if self.kind == _END else shown(self.text or self.kind)
        return self.source.error(f"expected {expected}, found {found}")

    def name(self) -> str:
        parts = []
        while self.kind == _ID:
            parts.append(self.text)
            self.advance()
            if self.kind != "+":
                return "".join(parts)
            self.advance()
        raise self.unexpected(_ID)


class _Graph(Builder):
    """A parser by recursive descent, one method for each rule of the grammar."""

    def __init__(self, source: Source, tokens: _Tokens) -> None:
        super().__init__(source)
        self.tokens = tokens
        self.depth = 0
        self.mentions = array("i")  # the nodes named inside subgraphs, so that a subgraph is some spans of this
        self.subgraphs: dict[str, list[slice]] = {}
        self.expanded = 0

    def read(self) -> Built:
        self.tokens.accept("strict")
        self.kind = "arcs" if self.tokens.kind == "digraph" else "edges"
        self.tokens.expect("graph", "digraph")
        if self.tokens.kind == _ID:
            self.tokens.name()
        self._block()
        return self.build()

    def _block(self) -> None:
        self.tokens.expect("{")
        while self.tokens.kind != "}":
            if self.tokens.kind == _ID and not self.depth:
                self._plain_edges()
            if self.tokens.kind in ("graph", "node", "edge"):
                of_edges = self.tokens.kind == "edge"
                self.tokens.advance()
                self._attributes(of_edges)
            elif self.tokens.kind != "}" and not self.tokens.accept(";", ","):
                self._statement()
        self.tokens.advance()

    def _plain_edges(self) -> None:
        for edge in self.tokens.plain_edges():
            tail, quoted_tail, arrow, head, quoted_head, weight = edge.groups()
            self.add(self.vertex((tail or quoted_tail).decode()), self.vertex((head or quoted_head).decode()))
            if arrow == b"->":
                self.kind = "arcs"
            if weight:
                self.weigh(weight.decode())

    def _statement(self) -> None:
        """Nodes, a subgraph, a chain of edges between such, or `name = value`."""
        tails, is_edge = self._operand(), False
        while self.tokens.kind in ("--", "->"):
            self.kind = "arcs" if self.tokens.kind == "->" else self.kind
            self.tokens.advance()
            heads, is_edge = self._operand(), True
            for u, v in product(self._nodes(tails), self._nodes(heads)):
                self.add(u, v)
            tails = heads
        self._attributes(is_edge)

    def _operand(self) -> tuple[int, ...] | list[slice]:
        tokens = self.tokens
        if tokens.kind in ("subgraph", "{"):
            return self._subgraph()
        nodes = []
        while True:
            name = tokens.name()
            if tokens.kind == "=":
                tokens.advance()
                tokens.name()
                break
            nodes.append(self.vertex(name))
            self.declare(self.size, len(nodes) + len(self.mentions) // 2)
            while tokens.accept(":"):  # a port
                tokens.name()
            if not (tokens.accept(",") and tokens.kind == _ID):
                break
        if self.depth:
            self.mentions.extend(nodes)
        return tuple(nodes)

    def _subgraph(self) -> list[slice]:
        spans: list[slice] = []
        if self.tokens.accept("subgraph") and self.tokens.kind == _ID:
            spans = self.subgraphs.setdefault(self.tokens.name(), spans)  # a subgraph may be continued later
            if self.tokens.kind != "{":
                return spans
        start = len(self.mentions)
        self.depth += 1
        if self.depth > limits.MAX_DEPTH:
            raise self.source.error(f"subgraphs are nested deeper than the limit of {limits.MAX_DEPTH}")
        self._block()
        self.depth -= 1
        if len(self.mentions) > start:
            spans.append(slice(start, len(self.mentions)))
        if len(self.subgraphs) + len(spans) > limits.MAX_VERTICES // 10:  # each takes the memory of several vertices
            raise self.source.error(f"there are more subgraphs than the limit of {limits.MAX_VERTICES // 10:,}")
        return spans

    def _nodes(self, operand: tuple[int, ...] | list[slice]) -> Sequence[int]:
        if isinstance(operand, tuple):
            return operand
        self.expanded += sum(span.stop - span.start for span in operand)
        self.declare(self.size, self.expanded // 2)
        return list(dict.fromkeys(v for span in operand for v in self.mentions[span]))

    def _attributes(self, of_edges: bool) -> None:
        tokens = self.tokens
        while tokens.accept("["):
            while not tokens.accept("]"):
                key = tokens.name()
                value = tokens.name() if tokens.accept("=") else ""
                if of_edges and key == "weight":
                    self.weigh(value)
                tokens.accept(",", ";")
