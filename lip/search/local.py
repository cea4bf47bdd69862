"""Anytime local search for every kind of `Problem`. It finds long solutions and proves nothing."""

from collections.abc import Iterator, Sequence
from random import Random

from lip.problem import Incumbent, Problem
from lip.search.anneal import Annealer, Pace
from lip.search.local_greedy import greedy_solution
from lip.search.local_window import Window, ball
WS=1; WN=(60,250); WL=60; WP=Pace(.22,.05,1); GP=Pace(.24,.03,2); DROP=0; GA=500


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
        searches = [self._roam(start), self._refine(start)]
        spent = [0.0, 0.0]
        while True:
            i = spent[1] < spent[0] * WS
            work = next(searches[i])
            spent[i] += work
            yield work

    def _roam(self, start):
        annealer = Annealer(self.problem, self.incumbent.path or start, self._rng)
        n = self.problem.graph.num_vertices
        age = 0
        while True:
            age += 50
            yield annealer.tick(GP._replace(rise=GP.rise * max(1, (GA * n / (age + 10 * n)) ** 0.6)))
            if annealer.best_value > self.incumbent.value:
                self.incumbent.offer(annealer.best)

    def _refine(self, path):
        problem, rng = self.problem, self._rng
        while True:
            if self.incumbent.path and self.incumbent.value > problem.value(path) + DROP:
                path = self.incumbent.path
            position = {v: i for i, v in enumerate(path)}
            region = ball(problem.graph.neighbours, rng.choice(path), rng.randint(*WN))
            yield 1e-7 * len(path) + 1e-5*len(region)
            if sum(v in position for v in region) < 5:
                continue
            window = Window(problem, path, position, region)
            annealer = Annealer(window.problem, window.start, rng, window.pinned)
            for _ in range(WL * window.problem.graph.num_vertices // 50):
                yield annealer.tick(WP)
            if annealer.best_value >= window.problem.value(window.start) - DROP:
                path = window.expand(annealer.best)
                self.incumbent.offer(path)
