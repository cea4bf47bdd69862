"""A knapsack problem with a hand-written separator.

    python examples/knapsack.py

A cover is a set of items that do not fit together, so a solution takes all but one of them at most.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import minibc

Vector = NDArray[np.int64]


class Covers:
    """x(C) <= |C| - 1 for a cover C. Items at least as heavy as any in C may join the left side."""

    def __init__(self, weights: Vector, capacity: int) -> None:
        self.weights, self.capacity = weights, capacity

    def separate(self, point: minibc.Point) -> Iterator[minibc.Cut]:
        order = np.argsort((1 - point.values) / self.weights, kind="stable")  # nearly taken and heavy items first
        overflows = np.cumsum(self.weights[order]) > self.capacity
        if overflows.any():
            cover = order[: overflows.argmax() + 1]
            heavy = np.flatnonzero(self.weights >= self.weights[cover].max())
            yield minibc.Cut(np.union1d(cover, heavy), upper=len(cover) - 1, family="cover")


def build(profits: Vector, weights: Vector, capacity: int) -> minibc.Model:
    model = minibc.Model("max")
    take = model.add_variables(len(profits), "binary", objective=profits)
    model.add_row(take, weights, upper=capacity)
    return model


def main() -> None:
    rng = np.random.default_rng(1)
    weights = rng.integers(20, 100, 25)
    profits, capacity = weights + rng.integers(5, 25, 25), int(weights.sum() // 3)
    model = build(profits, weights, capacity)
    for title, plugins in (("without cuts", []), ("with covers", [Covers(weights, capacity)])):
        result = minibc.solve(model, plugins)
        statistics = result.statistics
        print(f"{title}: {result.status} {result.objective:g}", end=", ")
        print(f"root bound {statistics.root_bound:.1f}, {statistics.nodes} nodes")


if __name__ == "__main__":
    main()
