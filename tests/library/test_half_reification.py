"""Contexts in which a compiler might wrongly take a half-reified constraint for enough."""

from itertools import product

import pytest
from cases import all_solutions
from compilers import VERSIONS, flatten

DECLARATIONS = """include "globals.mzn"; array[1..6] of var 0..1: x;
array[1..3] of var set of 1..1: s; constraint forall(i in 1..3)(x[i] = card(s[i])); output [show(x)];"""
TERMS = {
    "x[i] + x[i + 3] <= 1": lambda a, b: a + b <= 1,
    "x[i] + 2 * x[i + 3] = 2": lambda a, b: a + 2 * b == 2,
    "x[i] + 2 * x[i + 3] != 2": lambda a, b: a + 2 * b != 2,
    "x[i] + 2 * x[i + 3] in {0, 3}": lambda a, b: a == b,
    "s[i] = {1}": lambda a, b: a == 1,
    "x[i + 3] in s[i]": lambda a, b: a == b == 1,
    "all_different([x[i], x[i + 3], 2])": lambda a, b: a != b,
    "table([x[i], x[i + 3]], [|0, 1|1, 1|])": lambda a, b: b == 1,
}


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("term", TERMS)
def test_the_terms_of_a_negated_sum_count_when_they_hold(term, version):
    flatzinc, _ = flatten(version, f"{DECLARATIONS} constraint not (sum(i in 1..3)({term}) >= 2);")
    expected = [x for x in product((0, 1), repeat=6) if sum(TERMS[term](x[i], x[i + 3]) for i in range(3)) < 2]
    assert sorted(all_solutions(flatzinc)) == expected


@pytest.mark.parametrize("version", VERSIONS)
def test_an_implication_that_the_model_asks_for_stays_one(version):
    model = "var 0..1: x; var 0..1: y; var bool: b; constraint int_lin_le_imp([1, 1], [x, y], 1, b);"
    assert len(all_solutions(flatten(version, model)[0])) == 4 + 3


def test_a_recent_compiler_half_reifies():
    model = "array[1..4] of var 0..9: x; constraint x[1] + x[2] < x[3] \\/ x[2] + x[3] < x[4];"
    flatzinc, _ = flatten("2.10", model)
    assert flatzinc.count("constraint sber_int_lin_le_imp(") == 2
    assert "_reif" not in flatzinc
