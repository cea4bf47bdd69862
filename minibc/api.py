"""`solve`: a model in, a result out."""

import os
import warnings
from collections.abc import Iterable
from functools import partial

from numpy.typing import ArrayLike

from minibc import checkpoint as saved
from minibc.cuts.covers import KnapsackCovers
from minibc.cuts.gomory import GomoryCuts
from minibc.heuristics import Diving, Rounding
from minibc.model import Model
from minibc.options import Options
from minibc.plugins import Plugin
from minibc.result import Result
from minibc.solver import Solver
from minibc.storage import CheckpointFile


def default_plugins() -> list[Plugin]:
    """The separators and heuristics that suit any model. `solve` uses none unless it is given them."""
    return [KnapsackCovers(), GomoryCuts(), Rounding(), Diving()]


def solve(
    model: Model,
    plugins: Iterable[Plugin] = (),
    options: Options | None = None,
    *,
    start: ArrayLike | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_interval: float = 30.0,
) -> Result:
    """Solve `model` by branch-and-cut. Ctrl-C ends the search and returns what is known.

    `start` is a solution to begin with; it is checked, and ignored with a warning if it is none. The file
    `checkpoint` is resumed if it exists, and saved every `checkpoint_interval` seconds and at the end.
    """
    plugins = list(plugins)
    solver = Solver(model, plugins, options)
    if start is not None and (fault := solver.offer(start)):
        warnings.warn(f"the starting solution is ignored: {fault}", stacklevel=2)
    if checkpoint is None:
        return solver.run()
    problem = saved.fingerprint(model, plugins)
    file = CheckpointFile(checkpoint, saved.FORMAT, saved.VERSION, problem, checkpoint_interval)
    saved.resume(solver, file, model.num_variables)
    with solver.deadline.catching_signals(terminate=True):
        while solver.step():
            if file.due:
                file.write(partial(saved.capture, solver))
        file.write(partial(saved.capture, solver))
    return solver.result()
