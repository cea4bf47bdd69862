"""Graph families, and the `name:arguments` notation that stands for them on the command line."""

import random
import re
from collections.abc import Callable

import numpy as np

from lip.errors import InputError
from lip.graph.core import Graph

MAX_GENERATED_EDGES = 5_000_000


def grid(rows: int, columns: int) -> Graph:
    """The rows x columns lattice. The vertex in row r and column c is r * columns + c."""
    cells = _cells("grid", rows, columns)
    return _joined(cells.size, (cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:]))


def torus(rows: int, columns: int) -> Graph:
    """The grid with both pairs of opposite sides joined."""
    cells = _cells("torus", rows, columns)
    return _joined(cells.size, (cells, np.roll(cells, 1, axis=0)), (cells, np.roll(cells, 1, axis=1)))


def hypercube(dimension: int) -> Graph:
    """The numbers below 2^dimension, adjacent when they differ in one bit."""
    if dimension < 0:
        raise InputError(f"a hypercube needs a dimension of at least 0, not {dimension}")
    _require_size(f"hypercube:{dimension}", dimension * 2 ** min(dimension, 64) // 2)
    corners = np.arange(2**dimension)
    lower = [corners[corners >> bit & 1 == 0] for bit in range(dimension)]
    return _joined(len(corners), *((side, side | 1 << bit) for bit, side in enumerate(lower)))


def barabasi_albert(vertices: int, degree: int, seed: int = 0) -> Graph:
    """Preferential attachment, with (vertices - degree) * degree edges. The same seed gives the same graph."""
    if not 1 <= degree < vertices:
        raise InputError(f"a Barabasi-Albert graph needs 1 <= degree < vertices, not {degree} and {vertices}")
    _require_size(f"ba:{vertices},{degree}", (vertices - degree) * degree)
    draw = random.Random(seed).random  # the one method whose stream Python keeps from version to version
    ends = [end for old in range(degree) for end in (degree, old)]
    for new in range(degree + 1, vertices):
        chosen: dict[int, None] = {}
        while len(chosen) < degree:
            chosen[ends[int(draw() * len(ends))]] = None
        ends += [end for old in chosen for end in (new, old)]
    return Graph.from_indices(range(vertices), ends)


_FAMILIES: dict[str, tuple[Callable[..., Graph], str, str]] = {
    "grid": (grid, "Nx N", "grid:ROWSxCOLUMNS"),
    "torus": (torus, "Nx N", "torus:ROWSxCOLUMNS"),
    "hypercube": (hypercube, "N", "hypercube:DIMENSION"),
    "ba": (barabasi_albert, "N, N (?:, N)?", "ba:VERTICES,DEGREE,SEED"),
}


def is_generator(text: str) -> bool:
    family, colon, _ = text.partition(":")
    return bool(colon) and family.lower() in _FAMILIES


def generate(text: str) -> Graph:
    """The graph that `grid:8x8`, `torus:6x6`, `hypercube:5` or `ba:100,3,7` stands for."""
    if not is_generator(text):
        raise InputError(f"{text!r} is no generator; use {', '.join(usage for *_, usage in _FAMILIES.values())}")
    family, _, arguments = text.lower().partition(":")
    build, pattern, usage = _FAMILIES[family]
    match = re.fullmatch(pattern.replace("N", r"\s*([0-9]{1,30})\s*"), arguments, re.VERBOSE)
    if match is None:
        raise InputError(f"cannot read {text!r}: write {usage}, with whole numbers")
    return build(*(int(number) for number in match.groups() if number))


def _cells(family: str, rows: int, columns: int) -> np.ndarray:
    if min(rows, columns) < 1:
        raise InputError(f"a {family} needs at least 1 row and 1 column, not {rows}x{columns}")
    _require_size(f"{family}:{rows}x{columns}", 2 * rows * columns)
    return np.arange(rows * columns).reshape(rows, columns)


def _joined(vertices: int, *sides: tuple[np.ndarray, np.ndarray]) -> Graph:
    pairs = [np.column_stack((left.ravel(), right.ravel())) for left, right in sides]
    return Graph.from_indices(range(vertices), np.concatenate(pairs) if pairs else [])


def _require_size(name: str, edges: int) -> None:
    if edges > MAX_GENERATED_EDGES:
        raise InputError(f"{name} is too large: generators are limited to {MAX_GENERATED_EDGES:,} edges")
