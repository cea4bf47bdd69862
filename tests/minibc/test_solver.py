"""Pausing a search, and sharing it out."""

import numpy as np
import pytest
from mip_models import knapsack_case

import minibc
from minibc import Options, Solver, Subproblem


def paused(case, nodes, plugins=()):
    solver = Solver(case.model(), plugins, Options(node_limit=nodes))
    assert solver.run().status == "node_limit"
    return solver


def holds(part, x):
    return all(low <= x[j] <= high for j, low, high in zip(part.variables, part.lower, part.upper))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("nodes", [0, 1, 6])
def test_each_better_solution_lies_in_exactly_one_subproblem_and_within_its_bound(seed, nodes):
    case = knapsack_case(seed, 8)
    solver = paused(case, nodes, [minibc.Rounding()])
    best, parts = solver.result().objective, solver.subproblems()
    assert parts
    for x in case.solutions():
        cost = case.sign * case.c @ x
        if best is None or cost < case.sign * best - 1e-5:
            (home,) = [part for part in parts if holds(part, x)]
            assert case.sign * home.bound <= cost + 1e-6


@pytest.mark.parametrize("seed", range(2))
def test_one_worker_can_take_the_subproblems_in_turn(seed):
    case = knapsack_case(seed, 8)
    source, worker = paused(case, 3, [minibc.KnapsackCovers()]), Solver(case.model())
    worker.add_cuts(source.cuts())
    if source.result().solution is not None:
        assert worker.offer(source.result().solution) is None
    for part in source.subproblems():
        worker.load([part])
        assert worker.run().status in ("optimal", "infeasible") and worker.subproblems() == []
    assert worker.result().objective == pytest.approx(case.optimum()) and len(source.cuts()) > 0


def test_loading_its_own_subproblems_in_the_middle_of_a_node_loses_nothing():
    case = knapsack_case(1, 9)
    solver, steps = Solver(case.model("lazy")), 0
    while solver.step():
        steps += 1
        if steps % 3 == 1:
            solver.load(solver.subproblems())
    assert solver.result().objective == case.optimum()


def test_fractional_bounds_of_a_subproblem_are_rounded():
    solver = Solver(minibc.Model.from_arrays([1], np.empty((0, 1)), upper=9, integer=True, sense="max"))
    solver.load([Subproblem(np.inf, [0], [0.5], [3.5])])
    assert solver.run().objective == 3


def test_a_bad_subproblem_is_refused_and_the_open_nodes_stay():
    solver = paused(knapsack_case(1), 2)
    before = solver.subproblems()
    with pytest.raises(minibc.ModelError, match="index 12"):
        solver.load([before[0], Subproblem(0, [12], [0], [1])])
    assert solver.subproblems() == before


@pytest.mark.parametrize("seed", [0, 1])
def test_requiring_better_than_a_value(seed):
    case = knapsack_case(seed, 8)
    optimum = case.optimum()
    for value, status in ((optimum, "cutoff"), (optimum + case.sign * 0.1, "optimal")):
        solver = Solver(case.model())
        solver.require_better_than(value)
        assert (solver.run().status, solver.bound) == (status, pytest.approx(optimum))


def test_rows_added_to_the_model_later_do_not_reach_a_solver():
    case = knapsack_case(1, 6)
    model = case.model()
    solver = Solver(model)
    model.add_row(range(6), upper=0)
    assert solver.run().objective == case.optimum()
