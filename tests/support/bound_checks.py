"""Trials of rows, cuts and symmetries, on models whose solutions have all been listed without them."""

import random as random_module
import re
from collections import Counter
from itertools import islice
from unittest.mock import patch

from decomposed import decomposed_model
from driver import add_relaxation, check_explanations, favouring, hurried, posted
from random_models import ModelMaker, brute_force
from textbook_models import MAKERS, bins, colouring, matrix, pigeons, routes

import fzn_backend
from fzn_backend.base import tuning
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.solver.strategies.bin_filling import BinFilling
from fzn_backend.solver.strategies.linear_relaxation import RelaxationSearch
from fzn_backend.solver.strategies.symmetry_breaking import SymmetryBreaking

MOST_SOLUTIONS = 6000


def small_thresholds(seed):
    return patch.multiple(
        tuning, LEAST_TOUR=4, FIRST_TANGENTS=2, FEW_CUTS=999, FLOW_EDGES=999 if seed % 4 < 2 else 0, QUANTITY_VALUES=3
    )


def listed(text):
    """All solutions, with their values in the order of declaration. None if there are too many."""
    names = [variable.name for variable in read_model(text).variables]
    with patch.multiple(tuning, PACKING_BOUNDS=0, LEAST_TOUR=99):
        found = list(islice(fzn_backend.solutions(text, learning="basic"), MOST_SOLUTIONS))
    return [tuple(int(result[name]) for name in names) for result in found] if len(found) < MOST_SOLUTIONS else None


def textbook_relaxation(seed, make=None):
    """Checks the rows and cuts of a textbook model for its cost. Returns how often each technique was applied."""
    random = random_module.Random(seed)
    sketch = (make or random.choice(MAKERS))(random)
    text = sketch.text()
    if not (solutions := listed(text)):
        return Counter()
    weights = [sketch.costs.get(variable.name, 0) for variable in read_model(text).variables]
    costs = {
        solution: sum(weight * value for weight, value in zip(weights, solution, strict=True)) for solution in solutions
    }
    # A false cut most likely hits a cheap solution.
    solutions = sorted(solutions, key=costs.get)[:40] + random.sample(solutions, min(len(solutions), 40))
    with small_thresholds(seed):
        worker = posted(text, learning="basic")
        add_relaxation(worker, random, solutions, weights)
        check_explanations(text, solutions, seed, relax=seed % 2, learning="basic")
        with hurried(), favouring(RelaxationSearch):
            result = fzn_backend.solve(sketch.minimising(), verify=True, random_seed=seed)
    assert (result.status, result.objective) == (fzn_backend.Status.OPTIMAL, min(costs.values())), text
    return worker.encoder.applied


def filled_bins(seed):
    """The search that fills one bin after another finds the optimum. Returns whether it had a turn."""
    text = bins(random_module.Random(seed)).minimising()
    with patch.object(tuning, "PACKING_BOUNDS", 0):
        expected = fzn_backend.solve(text, learning="basic", branching="vsids")
    with hurried(), favouring(BinFilling), patch.object(BinFilling, "leave") as leave:
        result = fzn_backend.solve(text, free_search=True, verify=True, random_seed=seed)
    assert (result.status, result.objective) == (expected.status, expected.objective), text
    return leave.called


def check_leaders(text, solutions):
    """One of these best solutions must pass all the symmetry breaking. Returns the number of symmetries."""
    worker = posted(text, learning="basic")
    engine, encoder, strategy = worker.engine, worker.encoder, SymmetryBreaking(worker)
    assert engine.propagate()
    for _ in strategy.detect():
        pass
    assert engine.propagate()
    if strategy.guard is None:
        return 0

    def passes(solution):
        literals = [strategy.guard]
        for view, value in zip(views, solution, strict=True):
            literals += [encoder.at_least(view, value), encoder.at_most(view, value)]
        for literal in literals:
            if engine.truth(literal) is None:
                engine.decide(literal)
            if not (engine.truth(literal) and engine.propagate()):
                break
        else:
            return True
        return False

    views = encoder.views(worker.problem.model.variables)
    assert engine.propagate()
    assert any((passes(solution), engine.backtrack(0))[0] for solution in solutions), text
    return encoder.applied["broken symmetries"]


def symmetric_model(seed, make=None):
    random = random_module.Random(seed)
    sketch = (make or random.choice([bins, colouring, colouring, matrix, pigeons, routes]))(random)
    text = sketch.minimising()
    if not (solutions := listed(text[: text.rindex("solve ")] + "solve satisfy;")):
        return 0
    place = read_model(text).objective.index
    best = min(solution[place] for solution in solutions)
    with hurried(), favouring(SymmetryBreaking):
        assert fzn_backend.solve(text, verify=True, random_seed=seed).objective == best, text
    return check_leaders(text, [solution for solution in solutions if solution[place] == best])


def mirrored_model(seed):
    """Any constraints, with copies in which two variables have changed places. One copy may be missing."""
    random = random_module.Random(seed)
    if seed % 3:
        maker = ModelMaker(random, reuse=0.8, most_assignments=600)
        pair = [maker.declare({0, 1, 2}, "x") for _ in range(3)][:2]
        for _ in range(random.randint(1, 3)):
            maker.add(random.choice(sorted(ROWS)))
    else:
        maker, pair = decomposed_model(random)[0], ["x0", "x1"]
    words = dict(zip(pair, pair[::-1], strict=True))
    copies = [re.sub(r"\bx[01]\b", lambda match: words[match[0]], constraint) for constraint in maker.constraints]
    is_flawed = random.random() < 0.3
    maker.constraints += copies[1:] if is_flawed else copies
    solutions, place = brute_force(read_model(maker.text())), random.randrange(len(maker.domains))
    if not solutions:
        return 0
    goal, pick = random.choice([("minimize", min), ("maximize", max)])
    best = pick(solution[place] for solution in solutions)
    text = maker.text(f"solve {goal} {list(maker.domains)[place]};")
    return check_leaders(text, [solution for solution in solutions if solution[place] == best])
