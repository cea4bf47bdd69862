"""Anytime local search for every kind of `Problem`. It finds long solutions and proves nothing."""

from collections.abc import Iterator, Sequence
from random import Random

from lip.problem import Incumbent, Problem
from lip.search.anneal import Annealer, Schedule
from lip.search.local_greedy import greedy_solution


class LocalSearch:
    def __init__(self, problem: Problem, incumbent: Incumbent, seed: int = 0) -> None:
        self.problem, self.incumbent = problem, incumbent
        self.work = 0.0
        self._rng = Random(seed)
        self._search = self._runs()

    def step(self) -> None:
        stop = self.work + 1e-3
        while self.work < stop:
            self.work += next(self._search, 1e-3)

    def guide(self, vertex_values: Sequence[float], edge_values: Sequence[float]) -> None:
        roots = sorted(range(len(vertex_values)), key=lambda v: -vertex_values[v])
        if path := greedy_solution(self.problem, roots, lambda v, w: vertex_values[w]):
            self.incumbent.offer(path)

    def _runs(self) -> Iterator[float]:
        graph = self.problem.graph
        n = graph.num_vertices
        start = greedy_solution(self.problem, range(n), lambda v, w: -len(graph.neighbours[w]))
        if not start:
            return
        self.incumbent.offer(start)
        yield 1e-3
        proposals = 30 * n
        while True:
            annealer = Annealer(self.problem, self.incumbent.path or start, self._rng)
            for work in annealer.run(Schedule(proposals, 0.01 * n)):
                if annealer.best_value > self.incumbent.value:
                    self.incumbent.offer(annealer.best)
                yield work
            proposals += proposals // 2
