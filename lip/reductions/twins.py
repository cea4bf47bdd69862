"""Twins: vertices with the same neighbours, apart from each other.

A solution that holds one twin can use any other instead, so the one with the longest tail is enough. A solution that
holds two is tiny, since a third vertex is adjacent to both or to neither: the paths u-v and u-w-v, the triangle and
the square. The paths are noted before their twins go. For cycles, enough twins stay.
"""

from collections.abc import Sequence

from lip.problem import Problem

LEAST_SHRINKAGE = 0.02
"""Removing twins can make new ones. Another pass follows only if this share has gone, which keeps the time linear."""


def without_twins(problem: Problem) -> tuple[Sequence[int], list[int]]:
    """The vertices to keep, and the best solution that needs one of the others (empty if there is none)."""
    around = dict(enumerate(map(frozenset, problem.graph.neighbours)))
    short: list[list[int]] = []
    while True:
        before = len(around)
        for adjacent in (False, True):
            gone = _surplus(problem, around, adjacent, short)
            if gone:
                around = {v: others - gone for v, others in around.items() if v not in gone}
        if before - len(around) <= LEAST_SHRINKAGE * before:
            free_ends = problem.source is None and not problem.cycle
            return list(around), max(short, key=problem.value) if short and free_ends else []


def _surplus(problem: Problem, around: dict[int, frozenset[int]], adjacent: bool, short: list[list[int]]) -> set[int]:
    """The twins of one kind that can go. The best path through two of each class is appended to `short`."""
    classes: dict[frozenset[int], list[int]] = {}
    for v, others in around.items():
        if others and v != problem.source and v != problem.target:
            classes.setdefault(others | {v} if adjacent else others, []).append(v)
    keep = 1 if not problem.cycle else 3 if adjacent else 2
    gone: set[int] = set()
    for twins in classes.values():
        if len(twins) > keep:
            u, v, *_ = twins = sorted(twins, key=lambda twin: -problem.tails[twin])
            short.append([u, v] if adjacent else [u, min(around[u]), v])
            gone.update(twins[keep:])
    return gone
