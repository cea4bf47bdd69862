"""Add a separator and an observer of your own to lip's model.

python examples/lip_plugins.py
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

import lip
import minibc


class Squares:
    """x(E(W)) <= 2 for the four vertices W of a 4-cycle: an induced path holds at most three of them.

    A separator's rows must hold for every solution. These do not hold for cycles.
    """

    name = "squares"

    def __init__(self, variables: lip.Variables) -> None:
        graph = variables.graph  # one block of the caller's graph
        around = [set(neighbours) for neighbours in graph.neighbours]
        squares = {
            tuple(sorted((u, v, a, b)))
            for u, v in combinations(range(graph.num_vertices), 2)
            for a, b in combinations(around[u] & around[v], 2)
        }
        self.rows = [variables.x[np.isin(graph.edges, square).all(axis=1)] for square in sorted(squares)]

    def separate(self, point: minibc.Point) -> Iterator[minibc.Cut]:
        for edges in self.rows:
            if point.values[edges].sum() > 2.01:
                yield minibc.Cut(edges, upper=2, family="square")


class RootLog:
    def observe(self, event: minibc.Event) -> None:
        if isinstance(event, minibc.RoundEvent) and event.depth == 0:
            print(f"round {event.round}: bound {event.objective:.3f} with {event.rows} rows")


def main() -> None:
    graph = lip.generate("grid:6x6")
    result = lip.longest_induced_path(graph, plugins=lambda variables: [Squares(variables), RootLog()])
    squares = result.statistics.families["squares", "square"]
    print(f"{result.status}: {result.length} edges")
    print(f"square rows: {squares.added} added, which moved the root bound by {squares.root_gain:.3f}")


if __name__ == "__main__":
    main()
