"""GML: nested lists of keys and values, as in `graph [ node [ id 1 label "a" ] edge [ source 1 target 2 ] ]`."""

import html
import re
from collections.abc import Iterator

from lip.formats import limits
from lip.formats.builder import Built, DeclaredBuilder
from lip.formats.source import Source, shown

# A key with its value, the end of a list, or the end of the text. Some writers escape a quote with a backslash, and
# for others a string may end in one: a quote after a backslash ends the string only if the line or the list ends too.
_ITEM = re.compile(
    rb"""(?:\s++|\#[^\n]*+)*+
    (?: ([^\s\[\]"]++) (?:\s++|\#[^\n]*+\n(?=\s*\[))*+
        (?: (\[) | "((?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+)" | ([^\s\[\]"]++) )
      | (\]) | \Z )""",
    re.VERBOSE,
)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z0-9]{1,30});")
_FIELDS = {b"id", b"label", b"name", b"source", b"target", b"weight", b"value"}


def read(source: Source) -> Iterator[Built]:
    builder = DeclaredBuilder(source)
    fields: dict[bytes, str] = {}
    for lists, key, value in _items(source):
        if lists[:1] != [b"graph"]:
            continue
        if len(lists) == 1:
            if value is None:
                yield builder.finish()
                builder = DeclaredBuilder(source)
            elif key == b"directed" and value != b"0":
                builder.kind = "arcs"
        elif len(lists) == 2 and lists[1] in (b"node", b"edge"):
            if value is None:
                _add(builder, lists[1], fields)
                fields = {}
            elif key in _FIELDS and key not in fields:
                fields[key] = _text(value)
        elif lists[-2:] == [b"graph", b"node"] or lists[1:3] in ([b"node", b"edge"], [b"edge", b"edge"]):
            raise source.error("nodes or edges are nested inside others; a ] may be missing")


def _items(source: Source) -> Iterator[tuple[list[bytes], bytes, bytes | None]]:
    """The keys of the open lists, a key and its value. At the end of a list the value is None."""
    data, lists, position = source.data, list[bytes](), 0
    source.line = 1
    while item := _ITEM.match(data, position):
        if item.end() - position > limits.MAX_LINE_LENGTH:
            raise source.error(f"a value is longer than the limit of {limits.MAX_LINE_LENGTH:,} bytes")
        key, opening, string, word, closing = item.groups()
        if not key and not closing:
            if lists:
                raise source.error("the file ends inside a list: it is truncated, or a ] is missing")
            return
        source.line += data.count(b"\n", position, item.end())
        position = item.end()
        if opening:
            lists.append(key.lower())
            if len(lists) > limits.MAX_DEPTH:
                raise source.error(f"lists are nested deeper than the limit of {limits.MAX_DEPTH}")
        elif key:
            if key[0] in b"0123456789-":
                raise source.error(f"expected a key, found {shown(key.decode())}")
            yield lists, key.lower(), word or string
        elif lists:
            yield lists, b"", None
            lists.pop()
        else:
            raise source.error("this ] closes no list")
    rest = data[position : position + 1000].lstrip()
    found = shown(rest.partition(b"\n")[0].decode(errors="ignore"))
    raise source.error_at(data.index(rest, position), f"expected a key and its value, found {found}")


def _text(value: bytes) -> str:
    text = value.decode()
    if "&" in text or "\\" in text:
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text.replace('\\"', '"'))
    return text


def _add(builder: DeclaredBuilder, kind: bytes, fields: dict[bytes, str]) -> None:
    if kind == b"edge":
        builder.edge(fields.get(b"source"), fields.get(b"target"))
        builder.weigh(fields.get(b"weight") or fields.get(b"value", "1"))
        return
    title = fields.get(b"label") or fields.get(b"name")
    v = builder.node(fields.get(b"id", title))
    if title:
        builder.titles[v] = title.strip()
