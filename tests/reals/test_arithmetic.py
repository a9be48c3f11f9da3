"""Codes, directed rounding and spans, against exact arithmetic."""

import math
from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from real_models import CURVES, OPERATIONS

from fzn_backend.model.codes import code_of, float_of, least_of
from fzn_backend.model.decimals import fraction_of
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS
from fzn_backend.reals.arithmetic.intervals import function_span
from fzn_backend.reals.arithmetic.numbers import number_of, span_of
from fzn_backend.reals.arithmetic.rounding import product_down, product_up, sum_down, sum_up

pytestmark = pytest.mark.checked

DOUBLES = st.floats(allow_nan=False, allow_infinity=False)
MODEST = st.one_of(st.floats(-12, 12), st.integers(-3, 3).map(float), DOUBLES)
WIDTHS = st.sampled_from([0, 1e-9, 0.1, 1, 2.9, 4, 1e300, math.inf])


@given(DOUBLES, DOUBLES)
def test_codes_keep_the_order_and_enclose_their_doubles(first, second):
    low, high = sorted((first, second))
    code = code_of(low)
    assert -LIMIT < code == -code_of(-low) <= code_of(high) < LIMIT
    assert least_of(code) <= low <= -least_of(-code)
    assert float_of(code) == low or (code & 1 and not 2.0**-128 <= abs(low) <= 2.0**128)


def test_the_ends_of_all_integers_mean_infinity():
    assert least_of(-LIMIT) == least_of(code_of(-math.inf)) == -math.inf


@given(DOUBLES, DOUBLES)
def test_rounding_encloses_the_exact_result(first, second):
    assert sum_down(first, second) <= Fraction(first) + Fraction(second) <= sum_up(first, second)
    assert product_down(first, second) <= Fraction(first) * Fraction(second) <= product_up(first, second)


@given(st.integers(-(2**20), 2**20), st.integers(-(2**20), 2**20))
def test_exact_results_are_not_rounded(first, second):
    assert sum_down(first, second) == sum_up(first, second) == first + second
    assert product_down(first, second) == product_up(first, second) == first * second


@given(st.floats(-1e200, 1e200))
def test_a_number_holds_all_that_its_literal_may_mean(literal):
    low, high = span_of(number_of(literal))
    assert low <= fraction_of(literal) <= high


@pytest.mark.parametrize("name", FUNCTION_KINDS)
@settings(max_examples=300)
@given(MODEST, MODEST, st.tuples(WIDTHS, WIDTHS, WIDTHS, WIDTHS))
def test_a_span_holds_the_values_of_its_function(name, left, right, widths):
    try:
        value = CURVES[name](left) if name in CURVES else OPERATIONS[name](left, right)
    except (ValueError, ArithmeticError):
        value = math.nan
    assume(math.isfinite(value) or name in CURVES)
    low, high = function_span(
        FUNCTION_KINDS[name], (left - widths[0], left + widths[1]), (right - widths[2], right + widths[3])
    )
    assert not (value < low or value > high)


def of_any_size(random):
    """Or next to a multiple of a right angle, or to 1, where a careless library loses its digits."""
    near = random.choice([1.0, math.pi / 2 * random.randrange(10 ** random.randint(1, 12))])
    near += random.choice([0, 10 ** random.uniform(-16, 0)])
    return random.choice([-1, 1]) * random.choice([near, 10 ** random.uniform(-9, 3), 10 ** random.uniform(-300, 300)])


@pytest.mark.parametrize("name", CURVES)
def test_the_mathematical_library_of_this_build_agrees_with_pythons(name):
    """A wheel may bring its own."""
    random, compared = Random(0), 0
    for left in (of_any_size(random) for _ in range(20_000)):
        with suppress(ValueError, ArithmeticError):
            value = CURVES[name](left)
            low, high = function_span(FUNCTION_KINDS[name], (left, left), (0, 0))
            assert low <= value <= high, left
            compared += 1
    assert compared > 2000


def test_the_fused_multiplication_of_this_build_is_exact():
    random = Random(0)
    for first, second in ((of_any_size(random), of_any_size(random)) for _ in range(20_000)):
        assert product_down(first, second) <= Fraction(first) * Fraction(second) <= product_up(first, second)
