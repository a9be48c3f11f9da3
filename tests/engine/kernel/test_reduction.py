"""The nogood database stays bounded."""

import math
from itertools import pairwise
from random import Random
from unittest.mock import patch

from driver import posted
from hard_models import pigeons

from fzn_backend.engine.search.turn import Outcome, Turn


def test_learned_binary_nogoods_are_capped():
    """Two tasks that clash wherever they are: each nogood rules out one pair of places."""
    text = "var 0..9000: x; var 0..9000: y; var bool: b; constraint sber_all_different([x,y]);"
    text += "constraint int_lin_eq_imp([2,-3,1],[x,y,y],0,b);"
    text += "solve :: int_search([b,x],input_order,indomain_max,complete) satisfy;"
    with patch("fzn_backend.base.tuning.MOST_BINARIES", 30):
        worker = posted(text, learning="basic")
    counts = []
    while worker.loop.run(Turn(worker.annotated, failures=1)) is Outcome.PAUSED:
        counts.append(worker.engine.nogoods.learned_binaries)
    assert len(counts) > 1000
    assert 20 < max(counts) <= 40


def test_the_activity_of_nogoods_stays_in_range():
    nogoods = posted(pigeons(4)).engine.nogoods
    for _ in range(300_000):
        nogoods.decay()
    assert math.isfinite(nogoods.increment)
    assert nogoods.increment < 1e20


def test_wide_bounds_are_freed_with_their_nogoods():
    """A subset sum that has no solution, in numbers that need the table of wide bounds."""
    random = Random(0)
    names = [f"x{index}" for index in range(40)]
    weights = [random.randrange(10**13, 10**14) for _ in names]
    text = "".join(f"var 0..1: {name};" for name in names)
    text += f"constraint int_lin_eq({weights},[{','.join(names)}],{sum(weights) // 2});"
    text += f"solve :: int_search([{','.join(names)}],input_order,indomain_min,complete) satisfy;"
    worker = posted(text, learning="extended", sum_interval=1)
    sizes = []
    for _ in range(30):
        worker.loop.run(Turn(worker.annotated, bumps_activity=False, failures=2000))
        sizes.append(len(worker.engine.nogoods.watches.wide_bounds))
    assert any(later < earlier for earlier, later in pairwise(sizes))
