"""How `auto` chooses: it forecasts the work of each exact method from the graph at hand, and runs the cheapest.

Enumeration and the dynamic programme can be forecast well before they start. Branch-and-cut cannot, so it runs in
instalments, and its forecast is renewed from its gap after each. All methods share the incumbent and the bound.
"""

from functools import cached_property
from math import inf

from lip.models import strong
from lip.models.formulation import MAX_ENTRIES
from lip.search.dp import DynamicProgramme
from lip.search.estimate import batch_work
from lip.search.memo import MemoSearch
from lip.solving.attempt import Attempt, Steps

FEW_VERTICES = 50
GLANCE_WORK = (0.003, 0.025)
"""What memoised search may try before anything else, on larger graphs and on those of few vertices."""

GUESS_PER_VERTEX = 1.5e-4
"""The work of the local search before the first exact method."""

GUESS_SHARE = 0.05
"""Before enumeration, local search gets this share of the forecast: each edge it finds saves half the work or more."""

SHORT_PATH = 32
WORTH_A_FORECAST = 0.3
"""A forecast costs as much as a small LP. It is made if paths are short, which favours enumeration, or if
branch-and-cut seems to need more than this."""

GROWTH_PER_EDGE = 1.35
"""Each edge of gap that is left multiplies the work of branch-and-cut by about this."""

DP_CAUTION = 0.5
"""The first forecast of the dynamic programme is for an unrefined decomposition, and mostly too high."""


def auto(attempt: Attempt) -> Steps:
    yield from glance(attempt)
    yield from first_guess(attempt)
    if attempt.saved and attempt.saved.kind == "search":
        yield from attempt.prove("search", with_local_search=True)
    forecast = Forecast(attempt)
    while True:
        work = forecast.of_each()
        choice = min(work, key=work.__getitem__)
        if work[choice] == inf:
            yield from attempt.prove("heuristic")
        elif choice == "strong":
            yield from attempt.prove("strong", forecast.next_instalment(), with_local_search=True)
        elif choice == "dp":
            yield from attempt.run("dp", forecast.programme, with_local_search=True)  # it may give up
        elif attempt.local.work < GUESS_SHARE * work[choice] and forecast.allows("heuristic"):
            yield from attempt.improve(2 * attempt.local.work + GUESS_PER_VERTEX)
        else:
            yield from attempt.prove("search", with_local_search=True)
        yield


def glance(attempt: Attempt) -> Steps:
    """Most small graphs are finished before any other method could have started."""
    n = attempt.problem.graph.num_vertices
    if n <= 4 * FEW_VERTICES and "search" not in attempt.context.settings.without:
        yield from attempt.run("search", MemoSearch(attempt.problem, attempt.incumbent), GLANCE_WORK[n <= FEW_VERTICES])


def first_guess(attempt: Attempt) -> Steps:
    if attempt.problem.cycle:  # the strong model knows no triangle, so it must start from a cycle at least as long
        attempt.ensure_solution()
    yield from attempt.improve(min(1.0, GUESS_PER_VERTEX * attempt.problem.graph.num_vertices))


class Forecast:
    """The work that each method still needs for one piece; inf where it cannot be used."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._enumeration: dict[int, float] = {}  # by the incumbent's value

    def allows(self, technique: str) -> bool:
        return technique not in self._attempt.context.settings.without

    def of_each(self) -> dict[str, float]:
        work = {"strong": self._branch_and_cut()}
        dear = work["strong"] > WORTH_A_FORECAST
        if self.allows("search") and (dear or (self._attempt.incumbent.value < SHORT_PATH and not self._spent())):
            work["search"] = self._search()
        if self.allows("dp") and min(work.values()) > WORTH_A_FORECAST:
            work["dp"] = self._dynamic_programme()
        return work

    def next_instalment(self) -> float:
        return max(2 * self._spent(), self._root())

    @cached_property
    def programme(self) -> DynamicProgramme:
        return DynamicProgramme(self._attempt.problem, self._attempt.incumbent)

    def _spent(self) -> float:
        prover = self._attempt.provers.get("strong")
        return prover.work if prover else 0.0

    def _root(self) -> float:
        """Fitted to random, geometric, small-world and planar graphs."""
        edges = self._attempt.problem.graph.num_edges
        return 3e-4 * edges * (1 + edges / 1000)

    def _branch_and_cut(self) -> float:
        """Never less than it has spent, so it cannot waste more than a few times what a rival needs."""
        attempt = self._attempt
        if strong.entries(attempt.problem.graph) > MAX_ENTRIES:
            return inf
        if not (spent := self._spent()):
            return 2 * self._root()
        gap = min(attempt.bound() - attempt.incumbent.value, _HOPELESS_GAP)
        return spent * max(1.0, GROWTH_PER_EDGE**gap - 1)

    def _search(self) -> float:
        attempt, settings = self._attempt, self._attempt.context.settings
        if (value := attempt.incumbent.value) not in self._enumeration:
            self._enumeration[value] = batch_work(attempt.problem, value, settings.seed)
        return self._enumeration[value]

    def _dynamic_programme(self) -> float:
        """It yields nothing until it ends, so it must fit into the time limit."""
        work, limit = DP_CAUTION * self.programme.predicted_work, self._attempt.context.settings.time_limit
        return inf if self.programme.gave_up or (limit is not None and work > limit) else work


_HOPELESS_GAP = 100  # keeps the power finite
