"""The native interface for CPMpy, held to CPMpy's own evaluation of each constraint."""

import subprocess
from itertools import product

import cpmpy as cp
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.utils import argval
from cpmpy.solvers.solver_interface import ExitStatus

from fzn_backend.cpmpy import CPM_sber, register

x, y, z = numbers = cp.intvar(-1, 2, shape=3, name=["x", "y", "z"])
a, b = cp.boolvar(shape=2, name=["a", "b"])
CONSTRAINTS = [
    2 * x - y > z,
    x + y + 1 >= a,
    (x != y) & (~a | b),
    x // y == z,
    x % y < z,
    x * y + abs(z) == x**2,
    cp.min(numbers) < cp.max([x, y]),
    cp.cpm_array([2, x, 0])[y] == z,
    cp.NValue(numbers) == 2,
    cp.AllDifferent(x + 1, y, z),
    cp.AllDifferentExceptN(numbers, [0, 2]),
    cp.Circuit(numbers),
    cp.Inverse([x, y], [z, a]),
    cp.Table([x, y], [[0, 1], [2, 2], [5, 0]]),
    cp.Regular(numbers, [("p", -1, "q"), ("q", 2, "q"), ("q", -1, "p")], "p", ["q"]),
    cp.Xor([a, ~b, x > 0]),
    cp.InDomain(x, [-1, 2, 7]),
    cp.Precedence(numbers, [1, 0, 2]),
    cp.LexLess([x, y], [z, x]),
    cp.LexLessEq([x, y], [z, x]),
    cp.NoOverlap([x, y], [z, 1]),
    cp.NoOverlapOptional([x, y], [z, 1], [2, z], [a, b]),
    cp.Cumulative([x, y], [2, 1], demand=[z, 1], capacity=2),
    cp.CumulativeOptional([x, y], [z, 2], demand=[2, 1], capacity=y + 1, is_present=[a, b]),
    cp.GlobalCardinalityCount([x, y], [0, 1], [z, 1]),
]


def solutions_of(solver):
    found = []
    count = solver.solveAll(display=lambda: found.append(tuple(v.value() for v in (x, y, z, a, b))), verify=True)
    assert count == len(found)
    return sorted(found)


@pytest.mark.parametrize("form", [lambda c: c, lambda c: ~c, lambda c: c == a, lambda c: b.implies(c)])
@pytest.mark.parametrize("constraint", CONSTRAINTS, ids=str)
def test_the_solutions_are_those_of_brute_force(constraint, form):
    stated, expected = form(constraint), []
    for values in product(range(-1, 3), range(-1, 3), range(-1, 3), (False, True), (False, True)):
        x._value, y._value, z._value, a._value, b._value = values
        expected += [values] if argval(stated) else []
    assert solutions_of(CPM_sber(cp.Model(stated, x + y + z + a + b > -9))) == expected


def test_objectives_change_and_constraints_are_added(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    solver = CPM_sber(cp.Model(cp.AllDifferent(numbers), maximize=x * y + z))
    assert solver.solve() and (solver.objective_value(), solver.status().exitstatus) == (2, ExitStatus.OPTIMAL)
    solver.minimize(x - y)
    solver += x >= 0
    assert solver.solve(parallel=2, time_limit=30) and solver.objective_value() == -2
    assert solver.solveAll() == 2
    solver += y < -1
    assert not solver.solve() and x.value() is solver.objective_value() is None


def test_assumptions_hold_for_one_solve_and_give_a_core():
    spare = cp.boolvar(name="spare")
    solver = CPM_sber(cp.Model(a.implies(x > 1), (~b).implies(x < 0), spare.implies(y == 0)))
    assert not solver.solve(assumptions=[spare, a, ~b])
    assert sorted(map(str, solver.get_core())) == ["a", "~b"]
    assert solver.solve(assumptions=[~b]) and x.value() == -1


def test_a_hint_is_the_first_solution():
    solver = CPM_sber(cp.Model(cp.AllDifferent(numbers)))
    solver.solution_hint(numbers, [2, -1, 1])
    assert solver.solve() and list(numbers.value()) == [2, -1, 1]


def test_the_time_limit_ends_an_enumeration():
    solver = CPM_sber(cp.Model(cp.any(cp.boolvar(shape=60))))
    assert solver.solveAll(time_limit=0.3) > 0 and solver.status().exitstatus == ExitStatus.FEASIBLE


def test_bad_input():
    solver = CPM_sber(cp.Model(x > 0))
    for options in {"time_limit": 0}, {"time_limit": float("nan")}, {"threads": 2}:
        with pytest.raises(ValueError, match=r"Time limit|no option threads"):
            solver.solve(**options)
    with pytest.raises(TypeError, match="assumption"):
        solver.solve(assumptions=[x])
    with pytest.raises(NotSupportedError):
        solver += cp.DirectConstraint("AddAllDifferent", ([x, y],))


def test_it_can_be_looked_up(monkeypatch):
    monkeypatch.setattr(cp.SolverLookup, "base_solvers", cp.SolverLookup.base_solvers)
    register()
    assert cp.Model(x + y == 4).solve(solver="sber") and cp.SolverLookup.lookup() is not CPM_sber
