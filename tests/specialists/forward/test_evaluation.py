"""After random moves, the incremental evaluation agrees with model/meaning.py, for values up to 2^62."""

import pytest
from forward_checks import NAMES, forward_model, forward_structures, fused_model

pytestmark = pytest.mark.checked


@pytest.mark.parametrize("name", NAMES)
def test_each_constraint(name):
    for seed in range(12):
        forward_model(seed, name)


def test_mixed_models():
    assert sum(forward_model(seed) > 0 for seed in range(300)) > 30


def test_permutations_loads_and_machines():
    assert sum(forward_structures(seed) > 0 for seed in range(200)) > 80


def test_fusion_and_small_models():
    assert sum(fused_model(seed) > 0 for seed in range(200)) > 80
