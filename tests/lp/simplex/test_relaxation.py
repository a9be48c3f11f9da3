"""How strong the linear relaxation is. That it is sound is the generic driver's business."""

import math
import random as random_module
from itertools import permutations
from unittest.mock import Mock, patch

import highspy
import pytest
from driver import favouring, posted

from fzn_backend import Status, solve
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.lp.rows.assembly import post_relaxation
from fzn_backend.lp.simplex.integer_program import IntegerProgram
from fzn_backend.lp.simplex.relaxation import Relaxation
from fzn_backend.posting.objective import cost_terms
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.strategies.linear_relaxation import RelaxationSearch

pytestmark = pytest.mark.checked


def assignment(costs):
    names = range(len(costs))
    text = (
        "".join(f"var 1..{len(costs)}: x{row}; var -999..999: c{row};" for row in names) + "var -99999..99999: total;"
    )
    text += "".join(f"constraint array_int_element(x{row},{costs[row]},c{row});" for row in names)
    text += f"constraint sber_all_different([{','.join(f'x{row}' for row in names)}]);"
    text += f"constraint int_lin_eq({[1] * len(costs) + [-1]},[{','.join(f'c{row}' for row in names)},total],0);"
    return text


def relax(text):
    worker = posted(text, learning="basic")
    encoder = worker.encoder
    terms, limit = cost_terms(encoder, worker.problem.skeleton, worker.cost)
    relaxation = post_relaxation(encoder, terms, limit, worker.cost)
    if relaxation:
        relaxation.set_active(True)
    return worker, relaxation


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(("goal", "sign"), [("minimize", 1), ("maximize", -1)])
def test_the_root_bound_of_an_assignment_problem_is_its_optimum(seed, goal, sign):
    random = random_module.Random(seed)
    costs = [[random.randint(-99, 99) for _ in range(7)] for _ in range(7)]
    best = min(
        sign * sum(row[place] for row, place in zip(costs, order, strict=True)) for order in permutations(range(7))
    )
    worker, _ = relax(f"{assignment(costs)} solve {goal} total;")
    assert worker.engine.propagate()
    assert worker.encoder.bounds(worker.cost)[0] == best


def test_rows_that_contradict_each_other_only_together():
    text = "var 0..100: x; var 0..100: y; var 0..100: z; var 0..100: w; var 0..400: total;"
    text += "".join(
        f"constraint int_lin_le([-1,-1,-1],[{trio}],-100);" for trio in ("x,y,z", "x,y,w", "x,z,w", "y,z,w")
    )
    text += "constraint int_lin_le([1,1,1,1],[x,y,z,w],133); constraint int_lin_eq([1,2,1,1,-1],[x,y,z,w,total],0);"
    assert posted(f"{text} solve minimize total;").engine.propagate()
    assert not relax(f"{text} solve minimize total;")[0].engine.propagate()


@pytest.mark.parametrize("unit", [2**30, 2**50])
def test_large_values_are_scaled(unit):
    text = "".join(f"var 0..{2 * unit}: {name};" for name in "xyz") + f"var 0..{6 * unit}: total;"
    text += "".join(f"constraint int_lin_le([-1,-1],[{pair}],{-2 * unit});" for pair in ("x,y", "y,z", "x,z"))
    worker, _ = relax(f"{text} constraint int_lin_eq([1,1,1,-1],[x,y,z,total],0); solve minimize total;")
    assert worker.engine.propagate()
    assert 2.9 * unit < worker.encoder.bounds(worker.cost)[0] <= 3 * unit


def test_free_search_proves_an_assignment_problem_by_it():
    random = random_module.Random(1)
    text = assignment([[random.randint(0, 20) + row * place for place in range(25)] for row in range(25)])
    result = solve(f"{text} solve minimize total;", time_limit=60_000)
    assert result.status is Status.OPTIMAL
    with favouring(RelaxationSearch, 0):
        without = solve(f"{text} solve minimize total;", time_limit=2000)
    assert without.statistics["objectiveBound"] < result.objective <= without.objective


def test_a_bound_that_is_not_a_number_does_not_reach_the_scheduler():
    worker = posted(f"{assignment([[1, 5, 3], [2, 9, 4], [7, 1, 8]])} solve minimize total;")
    strategy = RelaxationSearch.for_worker(worker)
    strategy.build()
    strategy.enter()
    strategy.program = Mock(wraps=strategy.program, conflicts=0, bound=lambda: math.nan, values=lambda: [math.nan])
    with patch.object(BranchAndBound, "take_turn"):
        strategy.take_turn(10**6)
    assert math.isfinite(strategy.promise())


def random_program(random, columns, rows, density):
    """Its rows hold at a random point, so it has a solution."""
    spans = [(0, random.choice([1, 1, 1, 9])) for _ in range(columns)]
    point, matrix = [random.randint(*span) for span in spans], []
    for _ in range(rows):
        terms = [(random.choice([1, 1, -1, 2, -3, 7]), column) for column in random.sample(range(columns), density)]
        total = sum(weight * point[column] for weight, column in terms)
        matrix.append((terms, total - random.choice([0, 0, 2]), total + random.choice([0, 3])))
    return spans, matrix, [random.randint(-20, 50) for _ in spans]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", [(300, 200, 4), (80, 60, 30), (3000, 30, 300)], ids=["sparse", "dense", "sifted"])
def test_the_simplex_agrees_with_highs(seed, shape):
    spans, matrix, costs = random_program(random_module.Random(seed), *shape)
    peer = highspy.Highs()
    peer.setOptionValue("output_flag", False)
    for column, (span, cost) in enumerate(zip(spans, costs, strict=True)):
        peer.addVar(*span)
        peer.changeColCost(column, cost)
    for terms, low, high in matrix:
        peer.addRow(low, high, len(terms), [column for _, column in terms], [weight for weight, _ in terms])
    peer.run()
    engine, spans = Engine(), [*spans, (-(10**6), 10**6)]
    variables = [engine.add_variable(*span) for span in spans]
    objective = [(cost, column) for column, cost in enumerate([*costs, -1])]
    relaxation = Relaxation(engine, IntegerProgram(variables, spans, [(objective, 0, 0), *matrix]))
    engine.install(relaxation)
    relaxation.set_active(True)
    for _ in range(200):
        relaxation.wake()
        assert engine.propagate()
    assert relaxation.program.is_optimal()
    assert engine.bounds(variables[-1])[0] == math.ceil(peer.getObjectiveValue() - 1e-6)
