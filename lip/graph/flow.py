"""Maximum flow and minimum cut by shortest augmenting paths (Edmonds and Karp, 1972)."""

from collections.abc import Iterable
from math import inf

EPSILON = 1e-9
"""An arc with less room than this counts as full."""


class Network:
    """An undirected network with a flow on it, reusable for many sources.

    Edge i becomes the arcs 2i and 2i + 1, so `arc ^ 1` is the way back. One maximum flow takes O(n m^2) at worst;
    with a cutoff and a sink nearby it looks at a few vertices only.
    """

    def __init__(self, vertices: int, edges: Iterable[tuple[int, int, float]]) -> None:
        self._arcs: list[list[tuple[int, int]]] = [[] for _ in range(vertices)]
        self._capacity: list[float] = []
        for u, v, capacity in edges:
            self._arcs[u].append((v, len(self._capacity)))
            self._arcs[v].append((u, len(self._capacity) + 1))
            self._capacity += (capacity, capacity)
        self.reset()

    def reset(self) -> None:
        """Remove all flow."""
        self._room = list(self._capacity)

    def min_cut(self, source: int, sinks: set[int], cutoff: float = inf) -> tuple[float, list[int] | None]:
        """Send as much as fits, up to `cutoff`, from `source` to the `sinks`.

        Returns the amount, and if that is below `cutoff`, the source's side of a minimum cut. Earlier flow need not
        be removed if its sources are sinks by now: it crosses every such cut as often inwards as outwards.
        """
        sent, room = 0.0, self._room
        while sent < cutoff - EPSILON:
            entry, end = self._search(source, sinks)
            if end is None:
                return sent, list(entry)
            path = []
            while end != source:
                end, arc = entry[end]
                path.append(arc)
            amount = min(cutoff - sent, *[room[arc] for arc in path])
            for arc in path:
                room[arc] -= amount
                room[arc ^ 1] += amount
            sent += amount
        return sent, None

    def _search(self, source: int, sinks: set[int]) -> tuple[dict[int, tuple[int, int]], int | None]:
        """Breadth first along arcs with room: from where and by which arc each vertex was entered, and the sink met."""
        entry, queue, room, arcs = {source: (source, -1)}, [source], self._room, self._arcs
        for u in queue:
            for v, arc in arcs[u]:
                if v not in entry and room[arc] > EPSILON:
                    entry[v] = (u, arc)
                    if v in sinks:
                        return entry, v
                    queue.append(v)
        return entry, None
