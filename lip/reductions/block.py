"""One block of the graph as a problem of its own."""

from collections.abc import Sequence

from lip.problem import Problem
from lip.reductions.piece import Answer, Piece, Solve
from lip.reductions.ring import ring_optimum
from lip.reductions.twins import without_twins


def solve_block(piece: Piece, solve: Solve, hurry: bool) -> Answer:
    """Solve a 2-connected piece: directly if it is a cycle, and otherwise by `solve`, without its twins."""
    problem = piece.problem
    if problem.graph.num_edges == problem.graph.num_vertices:
        return _exactly(problem, ring_optimum(problem))
    kept, short = (range(problem.graph.num_vertices), []) if hurry else without_twins(problem)
    if len(kept) == problem.graph.num_vertices:
        return solve(piece)
    known = _exactly(problem, short) if short else Answer()
    found = solve(piece._replace(problem=_restricted(problem, kept), floor=max(piece.floor, known.value)))
    best = Answer([kept[v] for v in found.path], found.value) if found.value > known.value else known
    return best._replace(bound=max(known.bound, found.bound))


def _exactly(problem: Problem, path: list[int]) -> Answer:
    return Answer(path, problem.value(path), problem.value(path))


def _restricted(problem: Problem, kept: Sequence[int]) -> Problem:
    source, target = (None if v is None else kept.index(v) for v in (problem.source, problem.target))
    return Problem(problem.graph.subgraph(kept), [problem.tails[v] for v in kept], source, target, problem.cycle)
