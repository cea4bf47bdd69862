"""A block that is a single cycle, solved in linear time."""

from collections import deque
from collections.abc import Sequence

from lip.problem import Problem


def ring_optimum(problem: Problem) -> list[int]:
    """The best solution on a graph that is one cycle. A path is any arc that leaves a vertex out."""
    ring = _in_order(problem.graph.neighbours, problem.source or 0)
    if problem.cycle:
        return ring
    if problem.source is None:
        return _best_arc(ring, problem.tails)
    directions = (ring[:-1], [ring[0], *ring[:1:-1]])
    ends = [(arc, i) for arc in directions for i in range(1, len(arc)) if problem.target in (None, arc[i])]
    arc, last = max(ends, key=lambda end: end[1] + problem.tails[end[0][end[1]]])
    return arc[: last + 1]


def _in_order(neighbours: list[list[int]], start: int) -> list[int]:
    ring = [start, neighbours[start][0]]
    while len(ring) < len(neighbours):
        ring.append(sum(neighbours[ring[-1]]) - ring[-2])
    return ring


def _best_arc(ring: list[int], tails: Sequence[int]) -> list[int]:
    """Go round twice. The arc i..j is worth (tail_i - i) + (tail_j + j); a sliding window keeps the best i."""
    twice = ring + ring
    starts: deque[tuple[int, int]] = deque()  # (tail_i - i, i), by falling worth
    best = (-1, 0, 0)
    for j, v in enumerate(twice):
        if starts and starts[0][1] < j - (len(ring) - 2):
            starts.popleft()
        if starts:
            best = max(best, (starts[0][0] + tails[v] + j, starts[0][1], j))
        while starts and starts[-1][0] <= tails[v] - j:
            starts.pop()
        starts.append((tails[v] - j, j))
    return twice[best[1] : best[2] + 1]
