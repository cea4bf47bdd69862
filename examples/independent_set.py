"""A maximum independent set, with clique and odd-cycle cuts.

    python examples/independent_set.py

There is a binary variable for each vertex, and x_u + x_v <= 1 for each edge.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import minibc

Adjacency = NDArray[np.bool_]

TOLERANCE = 1e-3
LEAST_LENGTH = 1e-9  # keeps lengths positive, and favours cycles with few edges


class Cliques:
    """x(Q) <= 1 for a clique Q, grown from each fractional vertex by the neighbours of greatest value."""

    def __init__(self, adjacent: Adjacency) -> None:
        self.adjacent = adjacent

    def separate(self, point: minibc.Point) -> Iterator[minibc.Cut]:
        for vertex in point.fractional:
            clique, candidates = [vertex], self.adjacent[vertex]
            while candidates.any():
                clique.append(np.where(candidates, point.values, -1).argmax())
                candidates = candidates & self.adjacent[clique[-1]]
            if point.values[clique].sum() > 1 + TOLERANCE:
                yield minibc.Cut(clique, upper=1, family="clique")


class OddCycles:
    """x(C) <= (|C| - 1) / 2 for a closed walk C of odd length.

    With lengths 1 - x_u - x_v, the row is violated exactly if C is shorter than 1. Take two copies of each vertex, and
    let every edge change copies: then an odd closed walk is a path from a vertex to its twin.
    """

    def __init__(self, adjacent: Adjacency) -> None:
        self.size = len(adjacent)
        self.tails, self.heads = np.nonzero(adjacent)

    def separate(self, point: minibc.Point) -> Iterator[minibc.Cut]:
        size, x = self.size, point.values
        lengths = np.maximum(1 - x[self.tails] - x[self.heads], LEAST_LENGTH)
        ends = (self.tails.astype(np.int32), (self.heads + size).astype(np.int32))
        doubled = csr_array((lengths, ends), shape=(2 * size, 2 * size))
        distances, before = dijkstra(doubled, directed=False, indices=point.fractional, return_predecessors=True)
        for search, vertex in enumerate(point.fractional):
            if distances[search, vertex + size] < 1 - TOLERANCE:
                walk = [vertex + size]
                while before[search, walk[-1]] != vertex:
                    walk.append(before[search, walk[-1]])
                yield minibc.Cut(np.array(walk) % size, upper=len(walk) // 2, family="odd cycle")


def build(adjacent: Adjacency) -> minibc.Model:
    model = minibc.Model("max")
    model.add_variables(len(adjacent), "binary", objective=1)
    model.add(*(minibc.Cut(edge, upper=1) for edge in np.argwhere(np.triu(adjacent))))
    return model


def solve(adjacent: Adjacency) -> minibc.Result:
    return minibc.solve(build(adjacent), [Cliques(adjacent), OddCycles(adjacent), minibc.Rounding(), minibc.Diving()])


def random_graph(vertices: int, density: float, seed: int) -> Adjacency:
    upper = np.triu(np.random.default_rng(seed).random((vertices, vertices)) < density, 1)
    return np.asarray(upper | upper.T)


def main() -> None:
    result = solve(random_graph(50, 0.15, seed=0))
    assert result.solution is not None
    print(f"{result.status}: {result.objective:g} vertices:", *np.flatnonzero(result.solution))
    for (_, family), rows in result.statistics.families.items():
        print(f"{family}: {rows.added} cuts moved the root bound by {rows.root_gain:.2f}")


if __name__ == "__main__":
    main()
