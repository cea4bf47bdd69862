"""Tightening bounds without branching: from the rows, and from reduced costs."""

import numpy as np

from minibc.arrays import FEASIBILITY, Floats
from minibc.domain import Domain
from minibc.lp import LpSolution
from minibc.model import Model
from minibc.rows import ROUNDING, stack

HUGE = 1e9
"""A derived bound beyond this size does the LP more harm than good."""

SMALLEST_REDUCED_COST = 1e-6
"""Smaller ones are within reach of the LP's own tolerance."""


class RowPropagator:
    """In a @ x <= b, no variable can use more than the slack that is left when all others use the least.

    It tightens integer variables only, for which it must come to an end. One call is linear in the matrix.
    """

    def __init__(self, model: Model) -> None:
        rows = stack([model.rows, *model.lazy_rows], model.num_variables)
        entries = rows.matrix.tocoo()
        self._limit = np.concatenate((rows.upper, -rows.lower))
        row = np.concatenate((entries.coords[0], entries.coords[0] + len(rows)))
        finite = np.isfinite(self._limit[row])
        self._row, self._column = row[finite], np.tile(entries.coords[1], 2)[finite]
        self._value = np.concatenate((entries.data, -entries.data))[finite]
        self._integer = model.is_integer[self._column]

    def propagate(self, domain: Domain) -> None:
        row, column, value, count = self._row, self._column, self._value, len(self._limit)
        lower, upper = domain.lower[column], domain.upper[column]
        least = value * np.where(value > 0, lower, upper)
        unlimited = np.isinf(least)
        least[unlimited] = 0.0
        safety = FEASIBILITY + ROUNDING * np.bincount(row, abs(least), count)
        slack = self._limit + safety - np.bincount(row, least, count)
        unlimited_in_row = np.bincount(row[unlimited], minlength=count)
        if (slack[unlimited_in_row == 0] < 0).any():
            domain.empty = True
            return
        bound = (slack[row] + least) / value
        usable = self._integer & (unlimited_in_row[row] == unlimited) & (abs(bound) < HUGE)
        caps, floors = usable & (value > 0) & (bound < upper), usable & (value < 0) & (bound > lower)
        if caps.any():
            domain.tighten(column[caps], upper=bound[caps])
        if floors.any():
            domain.tighten(column[floors], lower=bound[floors])


def fix_by_reduced_cost(domain: Domain, solution: LpSolution, cutoff: float) -> int:
    """Moving a variable t away from its LP value costs at least t * |reduced cost|, and `cutoff` limits the cost.

    Returns how many bounds were tightened.
    """
    before = domain.changes
    where = np.flatnonzero(domain.is_integer & (abs(solution.reduced_costs) > SMALLEST_REDUCED_COST))
    cost = solution.reduced_costs[where]
    furthest: Floats = solution.values[where] + max(cutoff - solution.objective, 0.0) / cost
    furthest[abs(furthest) > HUGE] = np.copysign(np.inf, cost)[abs(furthest) > HUGE]
    domain.tighten(where, lower=np.where(cost < 0, furthest, -np.inf), upper=np.where(cost > 0, furthest, np.inf))
    return domain.changes - before
