"""Exact solutions near a guess."""

from fractions import Fraction
from random import Random

import pytest

from fzn_backend.reals.arithmetic.dependence import exact_solution


def dependent_system(random):
    """More equations than unknowns, which a planted solution meets."""
    planted = [Fraction(random.randint(1, 99), random.randint(1, 99)) for _ in range(random.randint(3, 9))]
    equations = []
    for _ in range(2 * len(planted) + 9):
        last, *others = random.sample(range(len(planted)), 3)
        equation = {unknown: Fraction(random.randint(1, 9)) for unknown in others}
        equation[last] = -sum(weight * planted[unknown] for unknown, weight in equation.items()) / planted[last]
        equations.append(equation)
    return equations, dict(enumerate(map(float, planted)))


@pytest.mark.parametrize("seed", range(20))
def test_it_tells_dependent_rows_from_nearly_dependent_ones(seed):
    equations, guess = dependent_system(Random(seed))
    values = exact_solution(list(map(dict, equations)), guess, lambda: None)
    assert not any(sum(weight * values[unknown] for unknown, weight in row.items()) for row in equations)
    assert list(map(float, values.values())) == pytest.approx(list(guess.values()))
    equations[0][min(equations[0])] *= 1 + Fraction(1, 10**30)
    assert exact_solution(equations, guess, lambda: None) is None
