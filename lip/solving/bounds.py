"""A bound that needs no search."""

from heapq import nlargest

import numpy as np

from lip.problem import NO_VALUE, Problem


def counting_bound(problem: Problem) -> int:
    """The k vertices of a path touch (their degrees) - (k - 1) distinct edges, and those of a cycle one fewer.

    There are only m edges, so k is at most the number of the smallest degrees that fit.
    """
    graph = problem.graph
    spare = np.sort(graph.degrees[graph.degrees > problem.cycle]) - 1
    vertices = int(np.searchsorted(np.cumsum(spare), graph.num_edges - (not problem.cycle), side="right"))
    if problem.cycle:
        return vertices if vertices >= 3 else NO_VALUE
    return (
        vertices - 1 + sum(nlargest(2 if problem.source is None else 1, problem.tails)) if vertices >= 2 else NO_VALUE
    )
