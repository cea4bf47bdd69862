"""What a checkpoint of lip holds. docs/long-runs.md gives the format.

Pieces are stored under a hash of their own problem. So a checkpoint stays valid whatever pieces a run makes of the
graph: one that is met again carries on, and one that is not is never looked at.
"""

import os
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

import minibc
from lip.errors import InputError
from lip.problem import Problem
from lip.prover import Task
from lip.solving.branch_and_cut import StoredCut

FORMAT, VERSION = "lip checkpoint", 1


class SavedSearch(NamedTuple):
    """One method's progress on a piece. Every solution worth more than `value` is matched in one of `tasks`."""

    value: int
    work: float
    tasks: Sequence[Task]
    cuts: Sequence[StoredCut]


class Saved(NamedTuple):
    """One piece, with the progress of each method that has been tried on it."""

    path: Sequence[int]
    bound: int
    searches: Mapping[str, SavedSearch]


def fingerprint(problem: Problem) -> str:
    digest = sha256(f"{problem.graph.num_vertices} {problem.source} {problem.target} {problem.cycle}".encode())
    for part in (problem.graph.edges, problem.tails):
        digest.update(np.ascontiguousarray(part, dtype="<i8").tobytes())
    return digest.hexdigest()


class Checkpoint:
    """`path` is the best solution of the whole problem as of the last complete pass over the pieces."""

    def __init__(self, file: str | os.PathLike[str], problem: Problem, interval: float) -> None:
        self._problem = problem
        self.path: Sequence[int] = ()
        self.pieces: dict[str, Saved] = {}
        try:
            self.file = minibc.CheckpointFile(file, FORMAT, VERSION, fingerprint(problem), interval)
            self.file.read(self._parse)
        except minibc.CheckpointError as error:
            raise InputError(str(error)) from None

    def state(self) -> dict[str, Any]:
        pieces = {
            key: {**saved._asdict(), "searches": {kind: one._asdict() for kind, one in saved.searches.items()}}
            for key, saved in self.pieces.items()
        }
        return {"path": self.path, "pieces": pieces}

    def _parse(self, state: dict[str, Any]) -> None:
        if state["path"] and (fault := self._problem.defect(state["path"])):
            raise ValueError(f"its path is no solution: {fault}")
        self.path = state["path"]
        for key, piece in state["pieces"].items():
            searches = {
                kind: SavedSearch(**{**one, "tasks": [Task(*task) for task in one["tasks"]]})
                for kind, one in piece["searches"].items()
            }
            self.pieces[key] = Saved(piece["path"], piece["bound"], searches)
