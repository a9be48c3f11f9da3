"""A row of the reals that is stated in integers loses no point, and gains few."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from fzn_backend.model.real_system import Number
from fzn_backend.reals.relaxation.fixed_point import Column, rounded_row


def random_term(random, number):
    value = random.choice([1, -1]) * random.choice([1.0, 0.37, 2**0.5, 1250.0, random.uniform(0, 99), 1e-7])
    weight = Number(value, random.choice([0, 1e-16, 1e-9]) * abs(value))
    if random.random() < 0.5:
        return weight, Column(number, 1.0, False, random.choice([(0, 1), (0, 1), (-4, 9), (3, 4)]))
    span = random.choice([(0, 2**20), (-(2**18), 2**19), (77, 2**16)])
    return weight, Column(number, 2.0 ** random.randint(-20, -12), True, span)


@pytest.mark.parametrize("seed", range(10))
def test_it_holds_wherever_the_row_is_tight(seed):
    random, stated = Random(seed), 0
    for _ in range(40):
        terms = [random_term(random, number) for number in range(random.randint(1, 4))]
        weights = [Fraction(value) + random.choice([1, -1]) * Fraction(error) for (value, error), _ in terms]
        for corner in product(*(column.span for _, column in terms)):
            steps = [Fraction(column.grain) * end for (_, column), end in zip(terms, corner, strict=True)]
            total = sum(weight * step for weight, step in zip(weights, steps, strict=True))
            limit = Number(float(total), 2e-16 * abs(float(total)))
            if row := rounded_row(terms, limit, random.random() < 0.5, unit=1.0):
                stated += 1
                activity = sum(coefficient * corner[column] for coefficient, column in row.terms)
                assert max(row.low, row.high - row.blur) <= activity <= row.high
    assert stated > 50


def test_a_switched_amount_stays_at_zero_while_it_is_off():
    terms = [
        (Number(1.0), Column(0, 2.0**-12, True, (0, 2**20))),
        (Number(-37.3, 1e-14), Column(1, 1.0, False, (0, 1))),
    ]
    row = rounded_row(terms, Number(0.0), is_equation=False, unit=64.0)
    assert (row.terms, row.high) == ([(1, 0), (-152_781, 1)], 0)
