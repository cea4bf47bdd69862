"""The check that every answer passes: is this sequence of vertices an induced path, or an induced cycle?"""

from collections.abc import Sequence
from itertools import pairwise

from lip.graph.core import Graph


def defect(graph: Graph, vertices: Sequence[int], *, closed: bool = False) -> str | None:
    """Say in the graph's labels why `vertices` is no induced path (or cycle, if `closed`); None if it is one."""
    if len(vertices) < (3 if closed else 1):
        return "a cycle needs at least 3 vertices" if closed else "a path needs at least 1 vertex"
    label = graph.labels
    position: dict[int, int] = {}
    for i, v in enumerate(vertices):
        if position.setdefault(v, i) != i:
            return f"vertex {label[v]!r} appears twice"
    for u, v in pairwise([*vertices, vertices[0]] if closed else vertices):
        if v not in graph.neighbours[u]:
            return f"missing edge: {label[u]!r} and {label[v]!r} are not adjacent"
    closing = len(vertices) - 1 if closed else 1
    for i, u in enumerate(vertices):
        for v in graph.neighbours[u]:
            if 1 < position.get(v, i) - i != closing:
                return f"chord: {label[u]!r} and {label[v]!r} are adjacent but not consecutive"
    return None
