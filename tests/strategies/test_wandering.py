"""The LNS that keeps a solution of its own."""

from collections import Counter

import pytest
from driver import favouring, hurried
from wandering_checks import wandering_walk

import fzn_backend
from fzn_backend.strategies.wandering import Wandering

pytestmark = pytest.mark.checked


def test_it_moves_down_level_and_up_through_solutions_alone():
    moves = sum(map(wandering_walk, range(40)), Counter())
    assert min(moves[-1], moves[0], moves[1]) >= 20


@pytest.mark.parametrize("workers", [1, 2])
def test_it_takes_turns_and_leaves_the_proof_to_the_others(workers, monkeypatch):
    turns, take_turn = [], Wandering.take_turn
    monkeypatch.setattr(Wandering, "take_turn", lambda *arguments: turns.append(take_turn(*arguments)))
    text = "".join(f"var 0..1: x{node} :: output_var;" for node in range(45)) + "var 0..45: total :: output_var;"
    text += f"constraint int_lin_eq({[1] * 45 + [-1]},[{','.join(f'x{node}' for node in range(45))},total],0);"
    text += "".join(
        f"constraint int_lin_le([1,1],[x{node},x{(node + step) % 45}],1);" for node in range(45) for step in (1, 4)
    )
    text += "solve maximize total;"
    expected = fzn_backend.solve(text, learning="basic", branching="vsids")
    with hurried(), favouring(Wandering, 5):
        result = fzn_backend.solve(text, verify=True, parallel=workers)
    assert (result.status, result.objective) == (fzn_backend.Status.OPTIMAL, expected.objective)
    assert turns
