"""What each method does with a piece, and how `auto` chooses."""

from dataclasses import replace

import minibc
from lip.search.dp import DynamicProgramme
from lip.search.estimate import batch_work
from lip.search.local_greedy import greedy_solution
from lip.search.memo import MemoSearch
from lip.solving.attempt import Attempt, Steps
from lip.solving.walking import iterate_walk

MAX_SEARCH_VERTICES = 20_000
"""Enumeration keeps a bit for each pair of vertices."""


def steps_for(attempt: Attempt, last: bool) -> Steps:
    settings = attempt.context.settings
    match settings.method:
        case "auto" if not settings.watched:
            return auto(attempt)
        case "auto" | "strong":
            return strong(attempt)
        case "search":
            return search(attempt)
        case "heuristic":
            return heuristic(attempt, last)
        case "walk":
            return walk(attempt)
    return attempt.prove(settings.method)


def ensure_solution(attempt: Attempt) -> None:
    """Even a piece that gets no time must have a solution, if there is any; that takes linear time."""
    problem, neighbours = attempt.problem, attempt.problem.graph.neighbours
    if not attempt.incumbent.path and not attempt.solved:
        if path := greedy_solution(problem, range(len(neighbours)), lambda _, w: -len(neighbours[w])):
            attempt.incumbent.offer(path)
        else:
            attempt.ceiling = attempt.incumbent.value


def auto(attempt: Attempt) -> Steps:
    problem = attempt.problem
    n = problem.graph.num_vertices
    if n < 200:
        yield from attempt.try_prover("search", MemoSearch(problem, attempt.incumbent), 0.02)
    yield from attempt.improve(2e-4 * n)
    if batch_work(problem, attempt.incumbent.value) < 1:
        yield from attempt.prove("search")
    dp = DynamicProgramme(problem, attempt.incumbent)
    if dp.predicted_work < 3:
        yield from attempt.try_prover("dp", dp)
    yield from strong(attempt)


def strong(attempt: Attempt) -> Steps:
    if attempt.problem.cycle:  # the model knows no triangles, so it must start with a cycle at least as long
        ensure_solution(attempt)
    yield from attempt.improve(2e-4 * attempt.problem.graph.num_vertices)
    yield from attempt.prove("strong", with_local_search=True)


def search(attempt: Attempt) -> Steps:
    yield from attempt.try_prover("search", MemoSearch(attempt.problem, attempt.incumbent), 0.02)
    yield from attempt.prove("search", with_local_search=True)


def heuristic(attempt: Attempt, last: bool) -> Steps:
    yield from attempt.improve(1)


def walk(attempt: Attempt) -> Steps:
    context = attempt.context
    context.ran["walk"] = None

    def start(model: minibc.Model, plugins: list[minibc.Plugin], options: minibc.Options) -> minibc.Solver:
        plugins = [*plugins, *context.observers(steps=attempt.incumbent.value + 1)]
        solver = minibc.Solver(model, plugins, replace(options, seed=context.settings.seed), deadline=context.deadline)
        context.searches.append(solver.statistics)
        return solver

    for _ in iterate_walk(attempt.incumbent, start):
        context.nodes = sum(search.nodes for search in context.searches)
        yield
    attempt.ceiling = attempt.incumbent.value
