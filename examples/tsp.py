"""The symmetric travelling salesman problem, with lazy subtour rows and min-cut separation.

    python examples/tsp.py [FILE.tsp]

Reads a TSPLIB file, or else draws 40 cities. There is a binary variable for each edge, and each city has degree 2.
"""

import re
import sys
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

import minibc

Matrix = NDArray[np.float64]
CitySet = NDArray[np.bool_]

TOLERANCE = 1e-4


class Subtours:
    """x(E(S)) <= |S| - 1 for each proper subset S of the cities: a tour crosses the border of S at least twice."""

    def __init__(self, cities: int) -> None:
        self.cities = cities
        self.tails, self.heads = np.triu_indices(cities, 1)

    def enforce(self, point: minibc.Point) -> list[minibc.Cut]:
        """An integral point is a tour if it is connected."""
        count, labels = connected_components(self.support(point) > TOLERANCE)
        return [self.row(labels == label) for label in range(count)] if count > 1 else []

    def separate(self, point: minibc.Point) -> list[minibc.Cut]:
        return self.enforce(point) or [self.row(side) for side in light_cuts(self.support(point), 2 - TOLERANCE)]

    def support(self, point: minibc.Point) -> Matrix:
        weights = np.zeros((self.cities, self.cities))
        weights[self.tails, self.heads] = weights[self.heads, self.tails] = point.values
        return weights

    def row(self, side: CitySet) -> minibc.Cut:
        inside = side if 2 * side.sum() <= self.cities else ~side  # the two rows are equivalent; this one is sparser
        edges = np.flatnonzero(inside[self.tails] & inside[self.heads])
        return minibc.Cut(edges, upper=inside.sum() - 1, family="subtour")


def light_cuts(weights: Matrix, limit: float) -> Iterator[CitySet]:
    """Cuts lighter than `limit`, with a minimum cut among them if there are any (Stoer and Wagner; cubic time)."""
    members = np.eye(len(weights), dtype=bool)
    while len(weights) > 1:
        pull, last = np.zeros(len(weights)), 0  # how strongly each vertex is tied to those visited
        for _ in range(len(weights) - 1):
            pull += weights[last]
            pull[last] = -np.inf
            previous, last = last, int(pull.argmax())
        if pull[last] < limit:
            yield members[last].copy()
        members[previous] |= members[last]
        weights[previous] += weights[last]
        weights[:, previous] += weights[:, last]
        members, weights = np.delete(members, last, 0), np.delete(np.delete(weights, last, 0), last, 1)


def build(distances: Matrix) -> minibc.Model:
    tails, heads = np.triu_indices(len(distances), 1)
    model = minibc.Model("min")
    edges = model.add_variables(len(tails), "binary", objective=distances[tails, heads])
    for city in range(len(distances)):
        model.add_row(edges[(tails == city) | (heads == city)], lower=2, upper=2)
    return model


def solve(distances: Matrix) -> tuple[minibc.Result, list[int]]:
    """The result, and the cities in the order of the best tour found."""
    subtours, model = Subtours(len(distances)), build(distances)
    result = minibc.solve(model, [subtours])
    if result.solution is None:
        return result, []
    used, tour = subtours.support(minibc.Point(result.solution, model)), [0]
    while len(tour) < len(distances):
        tour.append(next(int(city) for city in np.flatnonzero(used[tour[-1]]) if city not in tour[-2:]))
    return result, tour


def read_tsplib(path: str | Path) -> Matrix:
    """The distances in a TSPLIB file of type TSP."""
    text = Path(path).read_text(encoding="latin-1")
    header = dict(re.findall(r"^\s*(\w+)[ \t]*:[ \t]*(\S+)", text, re.MULTILINE))
    if header.get("TYPE") != "TSP" or not {"DIMENSION", "EDGE_WEIGHT_TYPE"} <= header.keys():
        raise ValueError("it needs TYPE: TSP, a DIMENSION and an EDGE_WEIGHT_TYPE")
    if "FIXED_EDGES_SECTION" in text:
        raise ValueError("fixed edges are not supported")
    cities, kind = int(header["DIMENSION"]), header["EDGE_WEIGHT_TYPE"]
    section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    words = text.partition(section)[2].replace(":", " ").split()
    numbers = np.array(list(takewhile(lambda word: not word[0].isalpha(), words)), dtype=float)
    if kind == "EXPLICIT":
        return listed_distances(numbers, cities, header.get("EDGE_WEIGHT_FORMAT", ""))
    if len(numbers) != cities * (4 if kind.endswith("3D") else 3):
        raise ValueError(f"{section} does not hold {cities} cities")
    return measured_distances(numbers.reshape(cities, -1)[:, 1:], kind)


def listed_distances(numbers: Matrix, cities: int, layout: str) -> Matrix:
    row, column = np.indices((cities, cities))
    if not re.fullmatch("FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout):
        raise ValueError(f"EDGE_WEIGHT_FORMAT {layout} is not supported")
    listed = row < column if ("UPPER" in layout) == ("ROW" in layout) else row > column
    listed |= (layout == "FULL_MATRIX") | ((row == column) & ("DIAG" in layout))
    if len(numbers) != listed.sum():
        raise ValueError(f"EDGE_WEIGHT_SECTION holds {len(numbers)} numbers, not {listed.sum()}")
    distances = np.zeros((cities, cities))
    distances[listed] = numbers
    return np.where(listed, distances, distances.T)


def measured_distances(places: Matrix, kind: str) -> Matrix:
    """As TSPLIB defines them, with its own values of pi and of the Earth's radius."""
    steps = abs(places[:, None] - places[None, :])
    straight = np.sqrt((steps**2).sum(axis=2))
    nearest = {"EUC": straight, "MAN": steps.sum(axis=2), "MAX": steps.max(axis=2)}
    if kind[:3] in nearest:
        return np.asarray(np.floor(nearest[kind[:3]] + 0.5))
    if kind in ("CEIL_2D", "ATT"):
        return np.asarray(np.ceil(np.sqrt((steps**2).sum(axis=2) / 10) if kind == "ATT" else straight))
    if kind != "GEO":
        raise ValueError(f"EDGE_WEIGHT_TYPE {kind} is not supported")
    degrees = np.trunc(places)  # the digits after the point are minutes
    latitude, longitude = (3.141592 * (degrees + (places - degrees) * 5 / 3) / 180).T
    sines, cosines = np.outer(np.sin(latitude), np.sin(latitude)), np.outer(np.cos(latitude), np.cos(latitude))
    angle = np.arccos(np.minimum(sines + cosines * np.cos(longitude[:, None] - longitude), 1))
    return np.asarray(np.floor(6378.388 * angle + 1))


def main(paths: list[str]) -> None:
    drawn = np.random.default_rng(0).uniform(0, 1000, (40, 2))
    try:
        distances = read_tsplib(paths[0]) if paths else measured_distances(drawn, "EUC_2D")
    except (OSError, ValueError) as error:
        sys.exit(f"cannot read {paths[0]}: {error}")
    result, tour = solve(distances)
    print(f"{result.status}: length {result.objective}, bound {result.bound}, {result.statistics.nodes} nodes")
    print("tour:", *(city + 1 for city in tour))


if __name__ == "__main__":
    main(sys.argv[1:])
