"""What a solve returns, and what it reports on the way."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import minibc


class Status(StrEnum):
    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    """Also when the method `heuristic` has used up its moves."""
    INTERRUPTED = "interrupted"
    INFEASIBLE = "infeasible"


@dataclass(frozen=True)
class Result:
    """A verified induced path or cycle, and what is proven about it.

    If none exists, or none was found before a limit, `path` is empty and `length` is 0.
    """

    status: Status
    path: list[Hashable]
    """The caller's labels in path order. A cycle lists each vertex once."""
    length: int
    """In edges."""
    bound: int
    """No solution has more edges."""
    method: str
    """The method that was asked for."""
    ran: tuple[str, ...]
    """The techniques that did the work, in the order of their first use."""
    seconds: float
    nodes: int
    """Branch-and-cut nodes and search states together."""
    statistics: minibc.Statistics = field(repr=False, compare=False)
    """Summed over all branch-and-cut searches of this process."""


class Progress(NamedTuple):
    seconds: float
    nodes: int
    length: int
    bound: int
