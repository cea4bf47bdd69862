"""Choosing a decomposition for the dynamic programme, by the work that it predicts."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence

from lip.graph.core import Graph
from lip.graph.decomposition import Decomposition, coarsened, from_order, min_fill_order, sweep_order
from lip.search.dp_states import MAX_WIDTH
from lip.search.dp_table import BATCH_WORK, JOIN_WORK, REMEMBERED_JOINS

# Fitted to joins on lattices and on social, power, planar, geometric and small-world graphs: the work grows by a factor
# for each vertex involved and again for each shared one, and shrinks for each edge among them, up to a density.
UNIT_WORK, PER_VERTEX, PER_SHARED, PER_EDGE, MAX_DENSITY = 1e-7, 3.2, 1.5, 0.85, 4
HOPELESS_JOIN = 100
"""A join predicted to take this much work would not fit in memory."""

MAX_DEGREE = MAX_WIDTH + 3
"""A frontier can be a little smaller than the neighbourhood of the vertex that was removed to make it."""
COARSEN_FROM, REGIONS = 2000, 500
"""A large graph is first judged by a contraction, whose width can show in a moment that there is no hope."""

TRY_WORK = 3e-5
"""For each edge, the work of finding and pricing one decomposition."""
PLANNING_SHARE = 0.1
"""Of the predicted work in large joins, the part that goes into looking for a better decomposition."""
FIRST_LOOK, MAX_PLANNING, MAX_TRY = 0.03, 3.0, 0.2
"""Limits on that: before the first prediction, in all, and for one try, since a try cannot pause."""


class Plan:
    """The best decomposition found so far; `tree` is None if the graph is too wide."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.tree: Decomposition | None = None
        self._pair_work = math.inf
        self._rng = random.Random(0)
        self._spent = 0.0
        if self._surely_wide():
            return
        self._consider(sweep_order(graph))
        if order := min_fill_order(graph, MAX_DEGREE, self._rng):
            self._consider(order)
            sum(self.improve(FIRST_LOOK))

    @property
    def predicted_work(self) -> float:
        joins = self.graph.num_edges
        return joins * JOIN_WORK + min(joins, REMEMBERED_JOINS) * BATCH_WORK + self._pair_work

    def improve(self, budget: float = MAX_PLANNING) -> Iterator[float]:
        """Try other tie-breaks while that is likely to pay. Yields the work of each try."""
        work = self.graph.num_edges * TRY_WORK
        while 0 < work <= MAX_TRY and self._spent + work <= min(budget, PLANNING_SHARE * self._pair_work):
            if order := min_fill_order(self.graph, MAX_DEGREE, self._rng):
                self._consider(order)
            self._spent += work
            yield work

    def _surely_wide(self) -> bool:
        graph = self.graph
        if graph.num_edges > MAX_DEGREE * graph.num_vertices:
            return True
        return graph.num_vertices >= COARSEN_FROM and not min_fill_order(
            coarsened(graph, REGIONS), MAX_DEGREE, self._rng
        )

    def _consider(self, order: Sequence[int]) -> None:
        if (tree := from_order(self.graph, order, MAX_WIDTH)) and (work := self._price(tree)) < self._pair_work:
            self.tree, self._pair_work = tree, work

    def _price(self, tree: Decomposition) -> float:
        """The predicted work of combining states."""
        around = [frozenset(neighbours) for neighbours in self.graph.neighbours]
        total = 0.0
        for a, b in tree.parts.values():
            left, right = tree.frontiers[a], tree.frontiers[b]
            both = left | right
            edges = min(sum([len(around[v] & both) for v in both]) // 2, MAX_DENSITY * len(both))
            work = UNIT_WORK * PER_VERTEX ** len(both) * PER_SHARED ** len(left & right) * PER_EDGE**edges
            if work > HOPELESS_JOIN:
                return math.inf
            total += work
        return total
