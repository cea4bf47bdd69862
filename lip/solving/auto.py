"""How `auto` chooses: it forecasts the work of each exact method from the graph at hand, and runs the cheapest.

Enumeration and the dynamic programme can be forecast well before they start. Branch-and-cut cannot, so it runs in
instalments, and its forecast is renewed from its gap after each. All methods share the incumbent and the bound.
"""

from contextlib import suppress
from functools import cached_property
from math import inf

from lip.models import strong
from lip.models.first_order import falling_bounds
from lip.models.formulation import MAX_ENTRIES, OutOfTime
from lip.search.dp import DynamicProgramme
from lip.search.estimate import batch_work
from lip.search.memo import MemoSearch
from lip.solving.attempt import Attempt, Steps

FEW_VERTICES, MANY_VERTICES = 50, 1000
GLANCE_WORK = (0.003, 0.025)
"""What memoised search may try before anything else, on larger graphs and on those of few vertices."""

GUESS_PER_VERTEX = 1.5e-4
"""The work of the local search before the first exact method."""

GUESS_SHARE, MOST_GUESSING = 0.05, 2.0
"""Before a method starts, local search gets this share of its forecast: each edge it finds can halve the work."""

SHORT_PATH = 32
WORTH_A_FORECAST = 0.3
"""A forecast costs as much as a small LP. It is made if paths are short, which favours enumeration, or if
branch-and-cut seems to need more than this."""

GROWTH_PER_EDGE = 1.25
"""Each edge of gap that is left multiplies the work of branch-and-cut by about this; by more if it is a large
share of the path, which shows a weak LP."""

DP_CAUTION = 0.5
"""The first forecast of the dynamic programme is for an unrefined decomposition, and mostly too high."""


def auto(attempt: Attempt) -> Steps:
    yield from glance(attempt)
    yield from first_guess(attempt)
    forecast = Forecast(attempt)
    if is_large(attempt) and forecast.of_each()["dp"] > MOST_GUESSING:
        yield from first_bound(attempt)
    while True:
        work = forecast.of_each()
        choice = min(work, key=work.__getitem__)
        if attempt.local.work < min(GUESS_SHARE * work[choice], MOST_GUESSING) and forecast.allows("heuristic"):
            yield from attempt.improve(2 * attempt.local.work + GUESS_PER_VERTEX)
        elif work[choice] == inf:
            yield from attempt.prove("heuristic")
        elif choice == "dp":
            yield from attempt.run("dp", forecast.programme, with_local_search=True)  # it may give up
        else:
            budget = forecast.next_instalment() if choice == "strong" else inf
            yield from attempt.prove(choice, budget, with_local_search=True)
        yield


def glance(attempt: Attempt) -> Steps:
    """Most small graphs are finished before any other method could have started."""
    n = attempt.problem.graph.num_vertices
    resumed = attempt.spent_on("search") or attempt.spent_on("strong")
    if n <= 4 * FEW_VERTICES and "search" not in attempt.context.settings.without and not resumed:
        yield from attempt.run("search", MemoSearch(attempt.problem, attempt.incumbent), GLANCE_WORK[n <= FEW_VERTICES])


def first_guess(attempt: Attempt) -> Steps:
    if attempt.problem.cycle:  # the strong model knows no triangle, so it must start from a cycle at least as long
        attempt.ensure_solution()
    yield from attempt.improve(min(1.0, GUESS_PER_VERTEX * attempt.problem.graph.num_vertices))


def is_large(attempt: Attempt) -> bool:
    return attempt.problem.graph.num_vertices >= MANY_VERTICES


def first_bound(attempt: Attempt) -> Steps:
    """On a large graph the first LP takes minutes, and a time limit would find no bound worth having."""
    context, problem = attempt.context, attempt.problem
    if "first-order" in context.settings.without or strong.entries(problem.graph) > MAX_ENTRIES:
        return
    with suppress(OutOfTime):
        for bound, work in falling_bounds(strong.formulate(problem, context.deadline, context.settings.without).model):
            attempt.ceiling = int(max(min(bound, attempt.ceiling), attempt.incumbent.value))
            attempt.work += work
            context.ran["first-order"] = None
            yield
            yield from attempt.improve(attempt.work / 2)


class Forecast:
    """The work that each method still needs for one piece; inf where it cannot be used."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        limit = attempt.context.settings.time_limit
        self._time_limit = inf if limit is None else limit
        self._enumeration: dict[int, float] = {}  # by the incumbent's value

    def allows(self, technique: str) -> bool:
        return technique not in self._attempt.context.settings.without

    def of_each(self) -> dict[str, float]:
        work = {"strong": self._branch_and_cut(), "search": inf, "dp": inf}
        dear = work["strong"] > WORTH_A_FORECAST or self._attempt.spent_on("search")
        if self.allows("search") and (dear or (self._attempt.incumbent.value < SHORT_PATH and not self._spent())):
            work["search"] = self._search()
        if self.allows("dp") and min(work.values()) > WORTH_A_FORECAST:
            work["dp"] = self._dynamic_programme()
        return work

    def next_instalment(self) -> float:
        return max(self._spent(), self._root())

    @cached_property
    def programme(self) -> DynamicProgramme:
        return DynamicProgramme(self._attempt.problem, self._attempt.incumbent)

    def _spent(self) -> float:
        return self._attempt.spent_on("strong")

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
            return inf if is_large(attempt) and self._root() > self._time_limit else 2 * self._root()
        gap = min(attempt.bound() - attempt.incumbent.value, _HOPELESS_GAP)
        growth = max(GROWTH_PER_EDGE, 1 + gap / max(attempt.incumbent.value, 1))
        return spent * max(1.0, growth**gap - 1)

    def _search(self) -> float:
        attempt, settings = self._attempt, self._attempt.context.settings
        if (value := attempt.incumbent.value) not in self._enumeration:
            self._enumeration[value] = batch_work(attempt.problem, value, settings.seed)
        return max(self._enumeration[value] - attempt.spent_on("search"), 0.0)

    def _dynamic_programme(self) -> float:
        """It yields nothing until it ends, so it must fit into the time limit."""
        work = DP_CAUTION * self.programme.predicted_work
        return inf if self.programme.gave_up or work > self._time_limit else work


_HOPELESS_GAP = 100  # keeps the power finite
