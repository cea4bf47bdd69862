"""The one graph type that every algorithm works on."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lip.errors import InputError

IntArray = NDArray[np.int64]


class Graph:
    """An immutable simple undirected graph. Vertices are 0..n-1, and `labels` holds the caller's name for each.

    `edges` has one row (u, v) with u < v for each edge, in ascending order. Loops and repeats are dropped.
    """

    labels: Sequence[Hashable]
    edges: IntArray

    def __init__(self, edges: Iterable[tuple[Hashable, Hashable]] = (), vertices: Iterable[Hashable] = ()) -> None:
        """Build from pairs of labels. `vertices` names further vertices, and comes first in the numbering."""
        number = {label: i for i, label in enumerate(dict.fromkeys(vertices))}
        ends = [number.setdefault(label, len(number)) for u, v in edges for label in (u, v)]
        self._fill(tuple(number), ends)

    @classmethod
    def from_indices(cls, labels: Sequence[Hashable], pairs: ArrayLike) -> Graph:
        """Build from distinct labels (`range(n)` will do) and pairs of positions in `labels`."""
        graph = cls.__new__(cls)
        graph._fill(labels if isinstance(labels, range) else tuple(labels), pairs)
        return graph

    def _fill(self, labels: Sequence[Hashable], pairs: ArrayLike) -> None:
        n = len(labels)
        ends = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
        if ends.size and not 0 <= ends.min() <= ends.max() < n:
            raise InputError(f"an edge ends outside the vertices 0..{n - 1}")
        low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
        keys = np.sort((low * n + high)[low != high])
        keys = keys[np.diff(keys, prepend=-1) > 0]
        self.labels = labels
        self.edges = np.column_stack(np.divmod(keys, max(n, 1)))
        self.edges.flags.writeable = False

    @property
    def num_vertices(self) -> int:
        return len(self.labels)

    @property
    def num_edges(self) -> int:
        return len(self.edges)

    @cached_property
    def degrees(self) -> IntArray:
        return np.bincount(self.edges.ravel(), minlength=self.num_vertices)

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """For each vertex, its neighbours in ascending order."""
        heads, tails = self.edges[:, ::-1].T.ravel(), self.edges.T.ravel()
        flat = tails[np.argsort(heads, kind="stable")].tolist()
        return [flat[start:stop] for start, stop in pairwise([0, *np.cumsum(self.degrees).tolist()])]

    @cached_property
    def _vertex_of(self) -> dict[Hashable, int]:
        return {label: v for v, label in enumerate(self.labels)}

    def vertex(self, label: Hashable) -> int:
        """The vertex with this label, or else the only one whose label prints like it (7 for "7")."""
        if isinstance(label, Hashable) and label in self._vertex_of:
            return self._vertex_of[label]
        texts = [str(known) for known in self.labels]
        if texts.count(str(label)) == 1:
            return texts.index(str(label))
        folded = {text.casefold(): text for text in texts}
        close = [repr(folded[match]) for match in get_close_matches(str(label).casefold(), folded)]
        hint = f"; did you mean {' or '.join(close)}?" if close else ""
        raise InputError(f"the graph has no vertex {label!r}{hint}")

    def subgraph(self, vertices: Sequence[int]) -> Graph:
        """The graph induced by `vertices`. Its vertex i is `vertices[i]`, under the same label."""
        labels = [self.labels[v] for v in vertices]
        if 8 * len(vertices) > self.num_vertices:  # one pass over all edges is quicker than many small look-ups
            place = np.full(self.num_vertices, -1)
            place[list(vertices)] = np.arange(len(vertices))
            ends = place[self.edges]
            return Graph.from_indices(labels, ends[(ends[:, 0] >= 0) & (ends[:, 1] >= 0)])
        position = {v: i for i, v in enumerate(vertices)}
        pairs = [(i, position[w]) for v, i in position.items() for w in self.neighbours_among(v, position) if v < w]
        return Graph.from_indices(labels, pairs)

    def neighbours_among(self, v: int, others: Collection[int]) -> list[int]:
        """The neighbours of v in `others`. A hub that lies in many small blocks must not be scanned for each."""
        around = self.neighbours[v]
        if len(around) <= 8 * len(others):
            return [w for w in around if w in others]
        return [w for w in others if around[min(bisect_left(around, w), len(around) - 1)] == w]

    def __repr__(self) -> str:
        return f"<Graph with {self.num_vertices} vertices and {self.num_edges} edges>"
