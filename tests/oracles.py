"""Slow, plain reference answers that share no code with the product, and the graphs to try them on."""

import random
from functools import cache
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from lip.graph import Graph
from lip.problem import Problem

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def shared(name):
    """A file or folder of the public reference data; skips the test where that is absent."""
    if not (SHARED_DATA / name).exists():
        pytest.skip(f"the public reference data ({name}) is not beside this checkout")
    return SHARED_DATA / name


@cache
def all_graphs(max_vertices):
    """Every graph of 1 to max_vertices <= 7 vertices, up to isomorphism."""
    atlas = nx.graph_atlas_g()
    return [Graph(g.edges, g.nodes) for g in atlas if 1 <= len(g) <= max_vertices]


def random_graph(seed, vertices, density):
    rng = random.Random(seed)
    return Graph([pair for pair in combinations(range(vertices), 2) if rng.random() < density], range(vertices))


def random_problem(seed, min_vertices=4, max_vertices=12):
    """A seeded problem of any kind: free ends, a source, both ends, or a cycle; with tails or without."""
    rng = random.Random(seed)
    n = rng.randint(min_vertices, max_vertices)
    graph = random_graph(seed, n, min(0.9, rng.choice([2, 3, 4, 6]) / n))
    kind = seed % 4
    if kind == 3:
        return Problem.on(graph, cycle=True)
    ends = rng.sample(range(n), kind)
    longest = rng.choice([0, 1, 4])
    tails = [0 if v in ends or rng.random() < 0.5 else rng.randint(0, longest) for v in range(n)]
    return Problem(graph, tails, *ends)


def _adjacency(graph):
    around = [set() for _ in range(graph.num_vertices)]
    for u, v in graph.edges.tolist():
        around[u].add(v)
        around[v].add(u)
    return around


def induced_paths(graph):
    """Every induced path as a list of vertices, once in each direction; single vertices too."""
    around = _adjacency(graph)
    stack = [[v] for v in range(graph.num_vertices)]
    while stack:
        path = stack.pop()
        yield path
        stack += [[*path, w] for w in around[path[-1]] if w not in path and around[w].isdisjoint(path[:-1])]


def induced_cycles(graph):
    """Every induced cycle, from its lowest vertex, once in each direction."""
    around = _adjacency(graph)
    for path in induced_paths(graph):
        if len(path) >= 2:
            for w in around[path[0]] & around[path[-1]]:
                if w < min(path) and around[w].isdisjoint(path[1:-1]):
                    yield [w, *path]


def solutions(problem):
    if problem.cycle:
        return list(induced_cycles(problem.graph))
    paths = (p for p in induced_paths(problem.graph) if len(p) >= 2)
    return [p for p in paths if problem.source in (None, p[0]) and problem.target in (None, p[-1])]


def best_value(problem):
    """The optimum of a Problem, or -1 if it has no solution."""
    closing = 1 if problem.cycle else 0
    return max(
        (len(p) - 1 + closing + problem.tails[p[0]] + problem.tails[p[-1]] for p in solutions(problem)), default=-1
    )


def longest_length(graph):
    return max(map(len, induced_paths(graph))) - 1
