"""One run of a benchmark, as a worker does it."""

import threading
import time
from dataclasses import replace
from functools import cache
from typing import Any, Literal

from lip.api import longest_induced_path, relaxation
from lip.errors import InputError
from lip.graph import Graph
from lip.graph.generators import grid
from lip.settings import METHODS, Settings, require_choice
from lip.study.results import ERROR, RELAXED, Run

RELAXATIONS: dict[str, tuple[str, Literal["all"] | None]] = {
    "lp-base": ("base", None),
    "lp-cut": ("cut", None),
    "lp-cut-c": ("cut", "all"),
    "lp-strong": ("strong", "all"),
}
"""Methods that only find an LP value: the model and the cliques of each."""


def parse_method(text: str) -> tuple[str, list[str]]:
    """The method and the switches in, say, "strong/no-clique-star/no-heuristic"."""
    method, *without = text.split("/no-")
    require_choice("method", method, (*METHODS, *RELAXATIONS))
    if method not in RELAXATIONS:
        Settings(method=method, without=without)
    elif without:
        raise InputError(f"the method {method!r} has nothing to switch off")
    return method, without


def measure(plan: Run, graph: Graph) -> Run:
    """Fill in the outcome. An exception is an outcome too."""
    _warm_up()
    # A Dask worker may run several of these at once, each in a thread.
    cpu_clock = time.process_time if threading.current_thread() is threading.main_thread() else time.thread_time
    wall, cpu = time.perf_counter(), cpu_clock()
    try:
        outcome = _solve(plan, graph)
    except Exception as error:
        outcome = {"status": ERROR, "error": str(error) if isinstance(error, InputError) else repr(error)}
    seconds, cpu_seconds = round(time.perf_counter() - wall, 4), round(cpu_clock() - cpu, 4)
    return replace(plan, seconds=seconds, cpu_seconds=cpu_seconds, **outcome)


def _solve(plan: Run, graph: Graph) -> dict[str, Any]:
    method, without = parse_method(plan.method)
    if method in RELAXATIONS:
        return {"status": RELAXED, "bound": round(relaxation(graph, *RELAXATIONS[method]), 6)}
    result = longest_induced_path(graph, method=method, without=without, time_limit=plan.time_limit, seed=plan.seed)
    return {"status": result.status.value} | {key: getattr(result, key) for key in ("length", "bound", "nodes", "path")}


@cache
def _warm_up() -> None:
    """Load the LP solver, so that a worker's first run is not charged for it."""
    relaxation(grid(2, 2))
