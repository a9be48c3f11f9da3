"""No set-up holds up search, however deep the model's chains of definitions are and however much they share."""

import random
import sys
import threading
from itertools import count, islice
from unittest.mock import patch

import pytest
from deep_models import LINKS, STRUCTURES, check_set_ups, deep_chains, deep_model
from driver import hurried, posted
from hard_models import pigeons

import fzn_backend
from fzn_backend import Status
from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.engine import StoppedError
from fzn_backend.solver.strategies import portfolio
from fzn_backend.solver.strategies.scheduler import turns
from fzn_backend.solver.worker.strategy import Strategy
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Conditional, Sum


def with_strategy(hook, set_up):
    """A member of the portfolio that does its set-up in that method."""

    def replacement(self, *arguments):
        set_up(self)
        return getattr(Strategy, hook)(self, *arguments)

    kind = type(
        "Endless", (Strategy,), {"take_turn": lambda self, work: self.engine.add_effort(work), hook: replacement}
    )
    return patch.object(portfolio, "PORTFOLIO", [portfolio.Member(kind, 1), *portfolio.PORTFOLIO])


@pytest.mark.parametrize("hook", ["__init__", "enter", "take_turn"])
def test_an_endless_set_up_is_left_out_at_the_same_step_each_time(hook):
    runs = []

    def endless(_):
        runs.append(steps := count())
        for _ in steps:
            spend(1000)

    with with_strategy(hook, endless):
        first, second = (fzn_backend.solve(pigeons(7), free_search=True) for _ in range(2))
    assert (first.status, first.objective) == (Status.OPTIMAL, 7)
    assert first.statistics["failures"] == second.statistics["failures"]
    assert len(runs) == 2
    assert next(runs[0]) == next(runs[1]) > tuning.LEAST_SET_UP_STEPS // 1000


def test_each_step_is_a_checkpoint():
    worker = posted(pigeons(7), free_search=True)

    def stopped(strategy):
        strategy.problem.stop.set()
        spend()
        pytest.fail("it has gone on")

    with with_strategy("enter", stopped), pytest.raises(StoppedError):
        list(islice(turns(worker), 20))


@pytest.mark.checked
@pytest.mark.parametrize("structure", STRUCTURES)
def test_a_set_up_may_end_at_any_step(structure):
    text, optimum = deep_model(random.Random(1), structure, ["maximum", "push", "total"], 6, 2)
    for steps in (0, 3, 10, 30, 100, 300, 1000):
        with hurried(), patch.multiple(tuning, LEAST_SET_UP_STEPS=steps, SET_UP_FACTOR=0, SET_UP_STEP_WORK=10**9):
            result = fzn_backend.solve(text, free_search=True, verify=True)
        assert (result.status, result.objective) == (Status.OPTIMAL, optimum)


@pytest.mark.parametrize(("link", "structure"), list(zip(LINKS, STRUCTURES * len(LINKS), strict=False)))
def test_set_ups_count_their_steps_along_diamonds(link, structure):
    check_set_ups(deep_model(random.Random(0), structure, [link], 40, 2)[0])


@pytest.mark.parametrize(("link", "structure"), [("maximum", "circuit"), ("total", "circuit"), ("doubling", "inverse")])
def test_set_ups_count_their_steps_along_deep_chains(link, structure):
    check_set_ups(deep_model(random.Random(0), structure, [link], 1100, 1)[0])


@pytest.mark.checked
def test_random_chains():
    assert sum(map(deep_chains, range(6))) >= 5


def test_a_long_chain_of_selectors_is_freed_without_recursion():
    first = node = Node([], 0, 1)
    references = sys.getrefcount(first)
    for _ in range(800_000):
        node = Conditional(node, 1, Sum({}, 1), 0)
    node = first
    assert sys.getrefcount(first) == references


def test_a_matching_may_run_through_all_variables():
    """Each may take its own value or the next, and the last only the first one's."""
    size = 140_000
    text = (
        "".join(f"var {place}..{place + 1}: x{place};" for place in range(size))
        + f"var {{0,{size}}}: last :: output_var;"
    )
    text += f"constraint sber_all_different([{','.join(f'x{place}' for place in range(size))},last]) :: domain;"
    assert posted(text + "solve satisfy;").engine.propagate()


def test_the_time_limit_holds_even_if_a_set_up_reaches_no_checkpoint():
    has_begun, is_released = threading.Event(), threading.Event()
    has_ended = []

    def stuck(_):
        has_begun.set()
        has_ended.append(is_released.wait(50))

    with with_strategy("__init__", stuck):
        result = fzn_backend.solve(pigeons(7), free_search=True, time_limit=500)
        assert has_begun.is_set()
    assert (result.status, has_ended) == (Status.UNKNOWN, [])
    is_released.set()
