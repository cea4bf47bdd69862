"""A small problem cut out of a large one: rearrange a solution inside one region, and keep the rest as it is."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from lip.graph import Graph
from lip.problem import Problem


def ball(neighbours: list[list[int]], centre: int, size: int) -> list[int]:
    """The `size` vertices nearest to `centre`, or its whole component."""
    found, seen = [centre], {centre}
    for v in found:
        if len(found) >= size:
            break
        fresh = [w for w in neighbours[v] if w not in seen]
        seen.update(fresh)
        found += fresh
    return found[:size]


class Window:
    """Outside `region` the solution `path` falls into stretches. Each shrinks to its two ends, which are `pinned`.

    `start` is what `path` becomes in the small `problem`. Any solution of that which has all the pinned vertices
    expands to a solution of the whole, and gains as much on `path` as it does on `start`.

    `position` gives the index of each vertex on `path`. At least three of them must lie in `region`.
    """

    def __init__(self, whole: Problem, path: list[int], position: Mapping[int, int], region: Sequence[int]) -> None:
        neighbours = whole.graph.neighbours
        inside = [v for v in region if v not in (whole.source, whole.target)]
        released = {v for v in inside if v in position}
        cuts = sorted(position[v] for v in released)
        stretches = [path[i + 1 : j] for i, j in pairwise([-1, *cuts, len(path)])]
        head, foot = ([], []) if whole.cycle else (stretches.pop(0), stretches.pop())
        if whole.cycle:
            stretches[0] = stretches.pop() + stretches[0]
        stretches = [stretch for stretch in stretches if stretch]
        # A stretch with an end of the path keeps only its inner end, and that becomes a terminal.
        self._head, self._foot = head, foot
        self._stretch_from = {s[0]: s for s in stretches} | {s[-1]: s[::-1] for s in stretches}
        terminals = head[-1:] + foot[:1]
        kept = {*terminals, *self._stretch_from, *released}
        usable = [v for v in inside if v not in position and all(w in kept or w not in position for w in neighbours[v])]
        self._vertices = sorted(kept, key=position.__getitem__) + usable
        number = {v: i for i, v in enumerate(self._vertices)}
        edges = [(i, number[w]) for v, i in number.items() for w in neighbours[v] if v < w and w in number]
        edges += [(number[s[0]], number[s[-1]]) for s in stretches]
        tails = [0 if v in terminals else whole.tails[v] for v in number]
        source, target = [*(number[v] for v in terminals), None, None][:2]
        self.problem = Problem(Graph.from_indices(range(len(number)), edges), tails, source, target, whole.cycle)
        self.pinned = [number[v] for v in self._stretch_from]
        self.start = list(range(len(kept)))[:: -1 if foot and not head else 1]

    def expand(self, solution: Sequence[int]) -> list[int]:
        """The solution of the whole that `solution` stands for."""
        short = [self._vertices[i] for i in solution]
        path = short[:1]
        for u, v in pairwise(short + short[:1] if self.problem.cycle else short):
            stretch = self._stretch_from.get(u)
            path += stretch[1:] if stretch and stretch[-1] == v else [v]
        if self.problem.cycle:
            return path[:-1]
        if self._foot and not self._head:
            path.reverse()
        return self._head[:-1] + path + self._foot[1:]
