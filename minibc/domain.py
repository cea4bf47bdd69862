"""The bounds of the variables at a node."""

from __future__ import annotations

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from minibc import arrays
from minibc.arrays import FEASIBILITY, Flags, Floats


class Domain:
    """Bounds that can only be tightened. Those of integer variables are rounded to whole numbers."""

    def __init__(self, lower: Floats, upper: Floats, is_integer: Flags) -> None:
        self._lower, self._upper, self.is_integer = lower.copy(), upper.copy(), is_integer
        self.lower, self.upper = arrays.read_only(self._lower), arrays.read_only(self._upper)
        self.empty = bool((lower > upper).any())
        """Whether no solution is left. A propagator may set it."""
        self.changes = 0
        """How many bounds have been tightened."""

    def copy(self) -> Domain:
        return Domain(self._lower, self._upper, self.is_integer)

    def tighten(self, indices: ArrayLike, *, lower: ArrayLike = -inf, upper: ArrayLike = inf) -> None:
        """Raise lower and reduce upper bounds, where the new ones are tighter. An index may be repeated."""
        where = arrays.indices("indices", indices, len(self._lower))
        low, high = arrays.numbers("lower", lower, len(where)), arrays.numbers("upper", upper, len(where))
        whole = self.is_integer[where]
        low, high = (
            np.where(whole, np.ceil(low - FEASIBILITY), low),
            np.where(whole, np.floor(high + FEASIBILITY), high),
        )
        self.changes += int((low > self._lower[where]).sum() + (high < self._upper[where]).sum())
        np.maximum.at(self._lower, where, low)
        np.minimum.at(self._upper, where, high)
        overlap = self._lower[where] - self._upper[where]
        if (overlap > 0).any():
            self.empty |= bool((overlap > FEASIBILITY).any())
            self._lower[where] = np.minimum(self._lower[where], self._upper[where])

    def contains(self, values: Floats) -> bool:
        inside = (self._lower - FEASIBILITY <= values) & (values <= self._upper + FEASIBILITY)
        return not self.empty and bool(inside.all())
