"""Each family of cuts, alone, raises the bound of a model that calls for it, and cuts off none of its solutions."""

import random as random_module
from itertools import combinations
from unittest.mock import patch

import pytest
from driver import add_cuts, posted, witness
from random_models import render

import fzn_backend
from fzn_backend.base import tuning
from fzn_backend.lp.rows.assembly import post_relaxation
from fzn_backend.posting.objective import cost_terms

pytestmark = pytest.mark.checked

FAMILIES = [name for name in vars(tuning) if name.endswith("_CUTS") and getattr(tuning, name) == 1]


def variables(domain, prefix, count):
    names = [f"{prefix}{index}" for index in range(count)]
    return names, "".join(f"var {domain}: {name} :: output_var;" for name in names)


def minimising(weights, names):
    return f"var int: total :: output_var; constraint int_lin_eq({[*weights, -1]},{render([*names, 'total'])},0);"


def independent_set(random, edges):
    names, text = variables("0..1", "x", 7)
    text += "".join(f"constraint int_lin_le([1,1],[x{first},x{second}],1);" for first, second in edges)
    return text + minimising([-random.randint(20, 24) for _ in names], names)


def odd_cycle(random):
    return independent_set(random, [(node, (node + 1) % 7) for node in range(7)])


def knapsacks(random):
    names, text = variables(random.choice(["0..1", "-1..1"]), "x", 7)
    for _ in range(2):
        text += (
            f"constraint int_lin_le({[random.randint(7, 29) for _ in names]},{render(names)},{random.randint(30, 50)});"
        )
    return text + minimising([-random.randint(40, 90) for _ in names], names)


def pairs(random, relation):
    names, text = variables("1..4", "x", 5)
    booleans, declarations = variables("bool", "b", 10)
    counted, integers = variables("0..1", "i", 10)
    text += declarations + integers
    for (first, second), boolean, integer in zip(combinations(names, 2), booleans, counted, strict=True):
        text += f"constraint {relation}_reif({first},{second},{boolean}); constraint bool2int({boolean},{integer});"
    return text + minimising([random.randint(-50, 50) for _ in counted], counted)


def two_clusters(random):
    names, text = variables("1..6", "x", 6)
    costs, declarations = variables("0..99", "c", 6)
    text += declarations + f"constraint sber_circuit({render(names)},1);"
    for node in range(6):
        row = [random.randint(0, 9) + 50 * (other % 2 != node % 2) for other in range(6)]
        text += f"constraint array_int_element(x{node},{row},c{node});"
    return text + minimising([1] * 6, costs)


@pytest.mark.parametrize(
    ("family", "make"),
    [
        ("GOMORY_CUTS", odd_cycle),
        ("GOMORY_CUTS", knapsacks),
        ("ROUNDING_CUTS", knapsacks),
        ("COVER_CUTS", knapsacks),
        ("TRIANGLE_CUTS", lambda random: pairs(random, "int_eq")),
        ("TRIANGLE_CUTS", lambda random: pairs(random, "int_lt")),
        ("SUBTOUR_CUTS", two_clusters),
    ],
)
def test_a_family_alone(family, make):
    gains = 0
    for seed in range(6):
        text = make(random_module.Random(seed))
        worker = posted(f"{text} solve minimize total;", learning="basic")
        encoder, engine = worker.encoder, worker.engine
        terms, limit = cost_terms(encoder, worker.problem.skeleton, worker.cost)
        relaxation = post_relaxation(encoder, terms, limit, worker.cost)
        relaxation.set_active(True)
        assert engine.propagate()
        before = encoder.bounds(worker.cost)[0]
        with patch.multiple(tuning, **{name: int(name == family) for name in FAMILIES}):
            rows = add_cuts(encoder, relaxation)
        relaxation.set_active(False)
        assert engine.propagate()
        gains += encoder.bounds(worker.cost)[0] > before
        columns = relaxation.variables
        for result in fzn_backend.solutions(f"{text} solve satisfy;"):
            lower = witness(worker, [int(result[variable.name]) for variable in worker.problem.model.variables])
            assert all(
                low <= sum(weight * lower[columns[column]] for weight, column in row) <= high for row, low, high in rows
            )
    assert gains > 0
