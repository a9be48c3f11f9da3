"""The dynamic programme against brute force and plain search, and its merges against the paths one by one."""

import random
from collections import Counter
from unittest.mock import patch

import pytest
from sequenced import KINDS, sequenced_model
from state_checks import (
    bound_of,
    check_against,
    check_merges,
    optimum_of,
    programmes_of,
    states_among_strategies,
    states_of_any_model,
    states_of_structure,
)

from fzn_backend.base import tuning
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.specialists.states.beam import Beam

pytestmark = pytest.mark.checked


@pytest.mark.parametrize("kind", KINDS)
def test_it_proves_plain_models_by_itself(kind):
    texts = [sequenced_model(random.Random(seed), kind, is_plain=True) for seed in range(12)]
    least = 4 if kind in ("tour", "circuit") else 11  # a walk is looser than its model, and knows no subcircuit
    assert sum(check_against(text, optimum_of(text)) for text in texts) >= least
    assert sum(map(check_merges, texts[:6]), Counter())["merged"]


@pytest.mark.parametrize("kind", KINDS)
def test_side_constraints_never_make_it_wrong(kind):
    assert sum(states_of_structure(seed, kind) for seed in range(100, 115))


@pytest.mark.parametrize("first", range(4))
def test_every_constraint(first):
    assert sum(states_of_any_model(seed, name) for name in sorted(ROWS)[first::4] for seed in range(3))


def test_mixed_constraints():
    assert sum(map(states_of_any_model, range(100))) > 50


@pytest.mark.parametrize("first", [0, 15])
def test_among_the_other_strategies_and_workers(first):
    for seed in range(first, first + 15):
        states_among_strategies(seed)


def test_dominance_is_checked_too():
    texts = [sequenced_model(random.Random(seed), "timetable", is_plain=True) for seed in range(10)]
    assert sum(map(check_merges, texts), Counter())["dominated"]


def test_a_path_survives_the_forgetting_of_dead_ends():
    for seed in range(10):
        for programme in programmes_of(sequenced_model(random.Random(seed), "grid", is_plain=True)):
            paths = []
            for is_forgetful in (False, True):
                beam = Beam(programme, 1000)
                while not beam.is_over():
                    beam.run(1, 900)
                    if is_forgetful and not beam.state:
                        beam.history.forget_dead_ends()
                paths.append(beam.cost() is not None and beam.path())
            assert paths[0] == paths[1]


def test_without_memory_it_claims_no_more_than_is_true():
    text = sequenced_model(random.Random(1), "path", is_plain=True)
    optimum, programme = optimum_of(text), programmes_of(text)[0]
    assert bound_of(programme, 1000) == optimum
    with patch.object(tuning, "STATE_MEGABYTES", 0):
        assert bound_of(programme, 1000) < optimum
