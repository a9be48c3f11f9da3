"""Which decisions a neighbourhood frees, and what it keeps."""

import pytest

from fzn_backend.engine.search.neighbourhood import Neighbourhood

VARIABLES = list(range(2, 42, 2))
VALUES = [0, *((7 * index) % 20 - 2**61 for index in range(20))]


def drawn(way, count):
    neighbourhood = Neighbourhood(VARIABLES, 5)
    neighbourhood.centre_on(VALUES)
    for _ in range(200):
        neighbourhood.begin()
        getattr(neighbourhood, way)(count)
        yield {2 * index for index in neighbourhood.free_indices()}, neighbourhood.kept()


@pytest.mark.parametrize("count", [2, 7, 25])
@pytest.mark.parametrize("way", ["free_at_random", "free_in_order", "free_by_value"])
def test_it_fixes_just_the_others_and_frees_each_at_times(way, count):
    seen = set()
    for free, kept in drawn(way, count):
        seen |= free
        assert 0 < len(free) <= count + 3
        others = [(variable, VALUES[variable // 2]) for variable in VARIABLES if variable not in free]
        assert sorted(kept) == sorted(others + [(variable + 1, -value) for variable, value in others])
    assert seen == set(VARIABLES)


@pytest.mark.parametrize(
    ("way", "rank"),
    [("free_in_order", VARIABLES.index), ("free_by_value", lambda variable: VALUES[variable // 2] + 2**61)],
)
def test_windows_are_at_most_three_stretches(way, rank):
    for free, _ in drawn(way, 9):
        ranks = set(map(rank, free))
        assert sum((place + 1) % 20 not in ranks for place in ranks) <= 3
