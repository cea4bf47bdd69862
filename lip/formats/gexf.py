"""GEXF, as Gephi writes it. A dynamic graph has every node and edge that exists at any time."""

from collections.abc import Iterator

from lip.formats.builder import Built, DeclaredBuilder
from lip.formats.markup import Event, events
from lip.formats.source import Source


def read(source: Source) -> Iterator[Built]:
    stream = events(source, "gexf")
    for name, attributes, _ in stream:
        if name == "graph" and attributes is not None:
            yield _graph(source, stream, attributes.get("defaultedgetype", "undirected"))


def _graph(source: Source, stream: Iterator[Event], default_type: str) -> Built:
    builder = DeclaredBuilder(source)
    declared = {"nodes": 0, "edges": 0}
    for name, attributes, _ in stream:
        if attributes is None:
            if name == "graph":
                break
        elif name == "edge":
            builder.edge(attributes.get("source"), attributes.get("target"))
            builder.weigh(attributes.get("weight", "1"))
            if attributes.get("type", default_type).lower() == "directed":
                builder.kind = "arcs"
        elif name == "node":
            builder.titles[builder.node(attributes.get("id"))] = attributes.get("label", "").strip()
        elif name == "attvalue" and attributes.get("for") == "weight":
            builder.weigh(attributes.get("value", "1"))
        elif name in declared and "count" in attributes:
            declared[name] = max(declared[name], source.count(attributes["count"], name))
            builder.declare(max(builder.size, declared["nodes"]), declared["edges"])
    source.require_all(len(builder.names), declared["nodes"], "nodes")
    source.require_all(builder.num_pairs, declared["edges"], "edges")
    return builder.finish()
