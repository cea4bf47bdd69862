"""The state of a `Solver` as plain data, and back."""

from hashlib import sha256
from math import isfinite
from typing import Any

import numpy as np

from minibc.model import Model
from minibc.rows import Cut, stack
from minibc.solver import Solver, Subproblem

FORMAT, VERSION = "minibc checkpoint", 1


def fingerprint(model: Model) -> str:
    """Changes with anything that could change the answer, except for plugins, which cannot be inspected."""
    rows = stack([model.rows, *model.lazy_rows], model.num_variables)
    digest = sha256(f"{model.sense} {model.constant!r} {rows.matrix.shape}".encode())
    columns = (model.objective, model.lower, model.upper, model.is_integer)
    for part in (*columns, rows.lower, rows.upper, rows.matrix.indptr, rows.matrix.indices, rows.matrix.data):
        digest.update((np.asarray(part, dtype="<f8") + 0.0).tobytes())
    return digest.hexdigest()


def capture(solver: Solver) -> dict[str, Any]:
    solution = solver.result().solution
    return {
        "solution": None if solution is None else solution.tolist(),
        "open": [
            [_text(s.bound), s.variables, [*map(_text, s.lower)], [*map(_text, s.upper)]] for s in solver.subproblems()
        ],
        "cuts": [[np.asarray(c.indices).tolist(), np.asarray(c.coefficients).tolist(), c.upper] for c in solver.cuts()],
    }


def restore(solver: Solver, state: dict[str, Any]) -> None:
    if state["solution"] is not None and (fault := solver.offer(state["solution"])):
        raise ValueError(f"its solution is refused: {fault}")
    solver.add_cuts(*(Cut(indices, coefficients, upper=upper) for indices, coefficients, upper in state["cuts"]))
    solver.load(
        Subproblem(float(bound), variables, [*map(float, lower)], [*map(float, upper)])
        for bound, variables, lower, upper in state["open"]
    )


def _text(number: float) -> float | str:
    """JSON has no infinity."""
    return number if isfinite(number) else str(number)
