"""Turn a graph in memory into a Graph."""

from typing import Any

from lip.graph.core import Graph


def as_graph(obj: Any) -> Graph:
    """`obj` as a Graph."""
    if isinstance(obj, Graph):
        return obj
    return Graph(obj.edges(), obj.nodes) if hasattr(obj, "is_multigraph") else Graph(obj)
