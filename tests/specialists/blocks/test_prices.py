"""The bounds of blocks, the values that they rule out and their trees, against brute force and plain search."""

from collections import Counter

import pytest
from block_checks import blocks_of_any_model, flawed_blocks, roster, windows
from textbook_models import bins, routes, warehouses

pytestmark = pytest.mark.checked


def test_any_constraints_may_be_cut_into_blocks_anywhere():
    seen = sum(map(blocks_of_any_model, range(400)), Counter())
    assert min(seen["tight"], seen["excluded"], 3 * seen["proved"]) > 400


@pytest.mark.parametrize("make", [roster, bins, warehouses, routes, windows])
def test_blocks_are_found_in_spite_of_flaws(make):
    seen = sum((flawed_blocks(seed, make) for seed in range(20)), Counter())
    assert seen["found"] >= 12
    assert seen["tight"] >= 2
    assert make in (routes, windows) or seen["proved"] >= 12
