"""The settings of one solve, and their validation."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal

from numpy.typing import ArrayLike

from minibc.errors import ModelError


@dataclass(frozen=True, kw_only=True, eq=False)
class Options:
    """Limits and strategy. docs/reference.md explains each field."""

    time_limit: float | None = None
    node_limit: int | None = None
    gap_limit: float = 0.0
    seed: int = 0

    backend: Literal["auto", "highs", "linprog"] = "auto"
    pricing: Literal["devex", "steepest-edge"] = "devex"
    node_selection: Literal["best-bound", "depth-first"] = "best-bound"
    branching: Literal["reliability", "pseudocost", "most-fractional"] = "reliability"
    propagate_rows: bool = True
    reduced_cost_fixing: bool = True

    root_rounds: int = 100
    node_rounds: int = 2
    cuts_per_round: int = 200
    max_parallelism: float = 0.95
    stall_rounds: int = 5
    stall_gain: float = 1e-5
    lp_age_limit: int = 10
    pool_age_limit: int = 200
    pool_size: int = 10_000

    debug_solution: ArrayLike | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise ModelError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        for name, (kind, least) in _RANGES.items():
            value = getattr(self, name)
            if value is None and name in ("time_limit", "node_limit"):
                continue
            if not (isinstance(value, kind) and value >= least):
                what = "a whole number" if kind is Integral else "a number"
                raise ModelError(f"{name} must be {what} of at least {least}, not {value!r}")


_CHOICES = {
    "backend": ("auto", "highs", "linprog"),
    "pricing": ("devex", "steepest-edge"),
    "node_selection": ("best-bound", "depth-first"),
    "branching": ("reliability", "pseudocost", "most-fractional"),
}
_RANGES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(("time_limit", "gap_limit", "max_parallelism", "stall_gain"), (Real, 0)),
    **dict.fromkeys(("node_limit", "seed", "root_rounds", "node_rounds", "pool_size"), (Integral, 0)),
    **dict.fromkeys(("cuts_per_round", "stall_rounds", "lp_age_limit", "pool_age_limit"), (Integral, 1)),
}
