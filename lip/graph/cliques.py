"""Listing maximal cliques: Bron-Kerbosch with pivoting, in degeneracy order (Eppstein, Löffler and Strash, 2010)."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from lip.graph.core import Graph


def degeneracy_order(graph: Graph) -> Iterator[int]:
    """The vertices, each of least degree among those that are left."""
    degree = graph.degrees.tolist()
    heap = [(d, v) for v, d in enumerate(degree)]
    heapify(heap)
    while heap:
        d, v = heappop(heap)
        if d == degree[v]:
            degree[v] = -1
            yield v
            for w in graph.neighbours[v]:
                if degree[w] > 0:
                    degree[w] -= 1
                    heappush(heap, (degree[w], w))


def maximal_cliques(graph: Graph) -> Iterator[list[int]]:
    """Each maximal clique once, lazily. Takes O(d n 3^(d/3)) in all for degeneracy d."""
    around = [set(neighbours) for neighbours in graph.neighbours]
    done: set[int] = set()
    for v in degeneracy_order(graph):
        # A state is a clique, the vertices that may extend it, and those that would too but have had their turn.
        stack = [iter([([v], around[v] - done, around[v] & done)])]
        done.add(v)
        while stack:
            state = next(stack[-1], None)
            if state is None:
                stack.pop()
            elif state[1]:
                stack.append(_extensions(around, *state))
            elif not state[2]:
                yield state[0]


def _extensions(
    around: list[set[int]], clique: list[int], candidates: set[int], excluded: set[int]
) -> Iterator[tuple[list[int], set[int], set[int]]]:
    """Every maximal clique holds the pivot or a vertex not adjacent to it, so only those need be tried."""
    fewest = candidates
    for pivot in (*excluded, *candidates):
        fewest = min(fewest, candidates - around[pivot], key=len)
        if len(fewest) <= (pivot in candidates):
            break
    for v in sorted(fewest):
        yield [*clique, v], candidates & around[v], excluded & around[v]
        candidates.remove(v)
        excluded.add(v)
