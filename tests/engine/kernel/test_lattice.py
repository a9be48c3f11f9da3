from hypothesis import given, settings
from hypothesis.strategies import integers, tuples

from fzn_backend.engine.kernel.lattice import least_between_lines

LINES = tuples(integers(-30, 30), integers(-60, 60), integers(1, 30))


@settings(max_examples=1000)
@given(LINES, LINES, integers(-40, 10), integers(-10, 40))
def test_the_least_point_between_two_lines(lower, upper, low, high):
    def has_point(x):
        return -(-(lower[0] * x + lower[1]) // lower[2]) <= (upper[0] * x + upper[1]) // upper[2]

    assert least_between_lines(lower, upper, low, high) == next(filter(has_point, range(low, high + 1)), None)
