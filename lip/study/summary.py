"""What a benchmark's runs add up to."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from math import exp, log
from statistics import fmean
from typing import TypeVar

from lip.study.results import ERROR, RELAXED, Run
from lip.study.tables import Cell, Table

K = TypeVar("K", bound=Hashable)

SECONDS_SHIFT, NODES_SHIFT = 1.0, 10.0
"""Differences well below the shift hardly move a shifted geometric mean, so trivial runs cannot dominate it."""

LP_TOLERANCE = 1e-3


def grouped(runs: Iterable[Run], key: Callable[[Run], K]) -> dict[K, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float:
    return max(0.0, exp(fmean(log(max(value, 0) + shift) for value in values)) - shift)


def optima(runs: Iterable[Run]) -> dict[str, int]:
    """The proven lengths, by the graph's digest."""
    return {run.digest: run.length for run in runs if run.status == "optimal" and run.length is not None}


def disagreements(runs: Iterable[Run]) -> list[str]:
    """One line for each graph on which one run's path is longer than another's bound."""
    found = []
    for same in grouped(runs, lambda run: run.digest).values():
        lengths = [(run.length, run.method) for run in same if run.length is not None]
        bounds = [(run.bound, run.method) for run in same if run.bound is not None]
        if lengths and bounds:
            (length, finder), (bound, prover) = max(lengths), min(bounds)
            if length > bound + LP_TOLERANCE:
                found.append(f"{same[0].graph}: {finder} found {length} edges, but {prover} claims at most {bound:g}")
    return found


def told_apart(runs: Sequence[Run]) -> list[Run]:
    """The runs, with the time limit and the seed in the method's name if these vary."""
    limits, seeds = (len({getattr(run, name) for run in runs}) > 1 for name in ("time_limit", "seed"))
    return [replace(r, method=r.method + f", {r.time_limit:g} s" * limits + f", seed {r.seed}" * seeds) for r in runs]


def by_group(runs: Sequence[Run]) -> Table:
    """Solved counts and means for each group and method, and over all groups if there are several."""
    groups = list(grouped(runs, lambda run: run.group).items())
    if len(groups) > 1:
        groups.append(("all", list(runs)))
    rows = [(name, *row) for name, group in groups for row in _method_rows(group)]
    return Table(("group", "method", "runs", "solved", "errors", "CPU s", "wall s", "nodes"), rows)


def _method_rows(runs: Sequence[Run]) -> Iterable[tuple[Cell, ...]]:
    """An unsolved run counts with its time limit. Nodes are those of the solved runs. Unreadable files have no time."""
    for method, own in grouped(runs, lambda run: run.method).items():
        solved, timed = [run for run in own if run.solved], [run for run in own if run.digest]
        cpu = [run.cpu_seconds if run.solved else run.time_limit for run in timed]
        wall = [run.seconds if run.solved else run.time_limit for run in timed]
        seconds = (shifted_geometric_mean(times, SECONDS_SHIFT) if timed else None for times in (cpu, wall))
        nodes = round(shifted_geometric_mean((run.nodes for run in solved), NODES_SHIFT)) if solved else None
        yield method, len(own), len(solved), sum(run.status == ERROR for run in own), *seconds, nodes


def by_graph(runs: Sequence[Run]) -> Table:
    """A row for each graph, as in the paper's table: the CPU seconds of each method, or its LP value."""
    methods = list(grouped(runs, lambda run: run.method))
    rows = []
    for (group, graph, _), own in grouped(runs, lambda run: run.instance).items():
        length = max((run.length for run in own if run.length is not None), default=None)
        bound = min((int(run.bound + LP_TOLERANCE) for run in own if run.bound is not None), default=None)
        cells = {run.method: _cell(run) for run in own}
        rows.append((group, graph, own[0].vertices, own[0].edges, length, bound, *map(cells.get, methods)))
    return Table(("group", "graph", "vertices", "edges", "length", "bound", *methods), rows)


def _cell(run: Run) -> Cell:
    if run.status == RELAXED:
        return float(run.bound or 0)
    return float(run.cpu_seconds) if run.solved else ERROR if run.status == ERROR else "limit"
