"""A trial of the LNS that keeps a solution of its own, and of the regions that its neighbourhoods share."""

import random as random_module
from collections import Counter
from unittest.mock import patch

from driver import posted, witness
from random_models import linear_cost_model

import fzn_backend
from fzn_backend import tuning
from fzn_backend.search.turn import Outcome, Turn
from fzn_backend.strategies.wandering import Wanderer


def wandering_walk(seed):
    """Every stop is a solution, and no nogood outlives its neighbourhood. Counts the moves by their direction."""
    random = random_module.Random(seed)
    maker = linear_cost_model(random)
    text = maker.text(f"solve {random.choice(['minimize', 'maximize'])} total;")
    optimum = fzn_backend.solve(text, learning="basic", branching="vsids", time_limit=3000)
    worker = posted(text, learning=random.choice(["basic", "extended"]), random_seed=seed, verify=True)
    moves = Counter()
    if optimum.status is not fzn_backend.Status.OPTIMAL or worker.loop.run(Turn()) is not Outcome.SOLVED:
        return moves
    worker.submit(worker.solution())
    helper = worker.new_helper()
    wanderer, move = Wanderer(helper), Wanderer._move
    if len(wanderer.neighbourhoods.roots) < 2:
        return moves

    def checked_move(*arguments):
        before = wanderer.cost
        if (outcome := move(*arguments)) is Outcome.SOLVED:
            solution = helper.solution()
            helper.verify(solution)
            indices = [index for _, _, index in wanderer.neighbourhoods.sides.values()]
            assert solution.cost == wanderer.cost, text
            assert all(wanderer.values[index] == solution.values[index] for index in indices), text
            moves[(wanderer.cost > before) - (wanderer.cost < before)] += 1
        return outcome

    wanderer.start_from(worker.shared.best)
    settings = {"UPHILL_RATE": 0.5, "WANDERING_FEEDBACK": 0.9, "MOST_FRACTION": random.choice([0.2, 0.3, 0.95])}
    with patch.multiple(tuning, REGION_STAY=9, **settings), patch.object(Wanderer, "_move", checked_move):
        for _ in range(20):
            wanderer.roam_region(2**60)
    assert helper.engine.propagate(), text
    witness(helper, [int(optimum[variable.name]) for variable in helper.problem.model.variables])
    return moves
