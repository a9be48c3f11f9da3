"""Holds the dynamic programme to brute force, to plain search, and to its own paths taken one by one."""

import random as random_module
from collections import Counter
from contextlib import nullcontext, suppress
from unittest.mock import patch

from driver import hurried, posted
from random_models import ModelMaker, brute_force
from sequenced import sequenced_model

import fzn_backend
from fzn_backend import Status
from fzn_backend.base import tuning
from fzn_backend.base.state import SearchOverError
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.solver.strategies.state_search import StateSearch
from fzn_backend.solver.worker.strategy import UnsuitedError
from fzn_backend.specialists.forward.sums import UnknownFormError
from fzn_backend.specialists.states.beam import Beam
from fzn_backend.specialists.states.derivation import ProgrammeDerivation
from fzn_backend.specialists.states.tabulation import Tabulator

MOST_PATHS = 3000


def has_states(worker):
    with suppress(UnsuitedError):
        return bool(StateSearch(worker))
    return False


def programmes_of(text):
    """The programmes of all the sweeps that are not hopeless, and not only that of the best."""
    worker = posted(text)
    problem = worker.problem
    if not all(problem.simplified.domains) or not worker.engine.propagate() or not has_states(worker):
        return []
    try:
        derivation = ProgrammeDerivation(worker.encoder)
        found = derivation.programmes([problem.skeleton.searched, problem.skeleton.primary[::-1]])
        found += [
            derivation.stricter(programme, programme.draft.postponed)
            for programme in found
            if programme.draft.postponed
        ]
        for programme in found:
            programme.complete()
            programme.allow(lambda node, value: True)
    except UnknownFormError:
        return []
    return found


def bound_of(programme, width, most=LIMIT):
    """The bound that a beam of this width proves, or None if it proves that no path costs `most` or less."""
    beam = Beam(programme, width)
    beam.run(10**7, most)
    if not beam.is_over():
        return -LIMIT
    if beam.cost() is not None:
        assert len(beam.path()) == len(programme.algebra.decisions)
    return min((cost for cost in (beam.cost(), beam.least_dropped) if cost is not None), default=None)


def search_alone(text):
    """The best cost that the strategy finds, and whether it proves that."""
    worker = posted(text, verify=True)
    try:
        with suppress(UnsuitedError):
            strategy = StateSearch(worker)
            worker.catch_up()  # as the scheduler does, so that nothing is built for a refuted model
            strategy.build()
            for _ in range(50):
                strategy.take_turn(200_000)
    except SearchOverError:
        return worker.shared.best and worker.shared.best.cost, True
    return worker.shared.best and worker.shared.best.cost, False


def check_against(text, optimum):
    """The optimum is a cost, or None if there is no solution. Returns whether the strategy has proved it."""
    if optimum is not None:
        for programme in programmes_of(text):
            for width, most in ((1, LIMIT), (3, optimum), (10**4, optimum), (10**4, LIMIT)):
                bound = bound_of(programme, width, most)
                assert bound is not None and bound <= optimum, f"width {width} gives {bound}, not {optimum}\n{text}"
    cost, is_proved = search_alone(text)
    assert cost == optimum or not is_proved, f"{cost} is not {optimum}\n{text}"
    return is_proved


def optimum_of(text):
    result = fzn_backend.solve(text, learning="basic", fixed_search=True)
    if result.status is Status.UNSATISFIABLE:
        return None
    return (result.objective or 0) * (-1 if "maximize" in text else 1)


def paths_of(programme):
    """The values of the decisions and the cost of every path, and the costs so far, with no state in between."""
    algebra, found = programme.algebra, []
    tabulator, by_step = Tabulator(algebra.nodes), {}
    for node in programme.frontiers.nodes:
        if node not in algebra.decisions:
            by_step.setdefault(max(algebra.steps[node.number], 0), []).append(node)

    def extend(values, states, costs):
        step = len(values)
        if step == len(algebra.decisions) or len(found) > MOST_PATHS:
            return
        for value in algebra.values[step]:
            if tabulator.violated({algebra.decisions[step]: value}, by_step.get(step, [])):
                continue
            layer, longer_states, longer_costs = algebra.layers[step], states, costs
            if algebra.layers[step + 1 : step + 2] != [layer]:
                scale, node, offset = programme.steps[layer]
                longer_states = (*states, tuple(map(tabulator.value_of, programme.frontiers.stored[layer])))
                longer_costs = (*costs, scale * tabulator.value_of(node) + offset)
                found.append(((*values, value), longer_states, longer_costs))
            extend((*values, value), longer_states, longer_costs)

    extend((), (), ())
    return found


def check_merges(text):
    """Equal states have the same completions, and one that dominates another has all of the other's, for no more.

    Returns how many such pairs there were.
    """
    worker, pairs = posted(text), Counter()
    problem = worker.problem
    if not all(problem.simplified.domains) or not worker.engine.propagate() or not has_states(worker):
        return pairs
    try:
        programmes = ProgrammeDerivation(worker.encoder).programmes([problem.skeleton.searched])
    except UnknownFormError:
        return pairs
    for programme in programmes:
        paths = paths_of(programme)
        if len(paths) > MOST_PATHS:
            continue
        completions = {values: {} for values, _, _ in paths}
        ends = [len(values) for values, states, _ in paths if len(states) == len(programme.steps)][:1]
        for values, _, costs in paths:
            if [len(values)] == ends:
                for length in range(1, len(values)):
                    if values[:length] in completions:
                        completions[values[:length]][values[length:]] = costs[programme.algebra.layers[length] :]
        groups = {}
        for values, states, _ in paths:
            stored = programme.frontiers.stored[len(states) - 1]
            signed = list(zip(map(programme.frontiers.direction, stored), states[-1], strict=True))
            key = len(states), tuple(value for sign, value in signed if not sign)
            groups.setdefault(key, []).append(([sign * value for sign, value in signed], completions[values]))
        for group in groups.values():
            for place, (resources, futures) in enumerate(group):
                for other_resources, other_futures in group[:place][-20:] + group[place + 1 :][:20]:
                    if resources == other_resources:
                        pairs["merged"] += 1
                        assert futures == other_futures, text
                    elif all(map(int.__le__, resources, other_resources)):
                        pairs["dominated"] += 1
                        assert all(
                            all(map(int.__le__, futures[rest], costs)) for rest, costs in other_futures.items()
                        ), text
        combine = max if programme.draft.peaks else sum
        totals = [combine([programme.first_cost, *costs]) for values, _, costs in paths if [len(values)] == ends]
        check_beam(text, programmes.index(programme), min(totals, default=None))
    return pairs


def check_beam(text, place, least):
    """The beam, with its packed states and its lookahead, finds just the cheapest of those paths."""
    worker = posted(text)
    programme = ProgrammeDerivation(worker.encoder).programmes([worker.problem.skeleton.searched])[place]
    programme.complete()
    programme.allow(lambda node, value: True)
    assert bound_of(programme, 10**5) == least, text


def states_of_structure(seed, kind=None):
    text = sequenced_model(random_module.Random(seed), kind)
    with patch.multiple(tuning, LEAST_RESOURCE_BITS=1 + seed % 3, DEADLINE_ENTRIES=4 ** (1 + seed % 3)):
        check_merges(text)
        return check_against(text, optimum_of(text))


def states_of_any_model(seed, name=None):
    """Random constraints, or the one that is named, against brute force. Their values often reach 2^62."""
    random = random_module.Random(seed)
    maker = ModelMaker(random, reuse=0.12 if name else 0.4, far=seed % 3 == 0)
    for kind in [name] if name else random.choices(sorted(ROWS), k=random.randint(2, 4)):
        maker.add(kind)
    integers = [variable for variable in maker.domains if variable not in maker.booleans]
    if not integers:
        return False
    objective, sign = random.choice(integers), random.choice([1, -1])
    hidden = maker.booleans if maker.flip() else ()
    text = maker.text(f"solve {'minimize' if sign > 0 else 'maximize'} {objective};", hidden)
    model = read_model(text)
    optimum = min((sign * solution[model.objective.index] for solution in brute_force(model)), default=None)
    with suppress(fzn_backend.UnsupportedError) if maker.far else nullcontext():  # a sum may pass the limit
        return check_against(text, optimum)
    return False


def states_among_strategies(seed):
    random = random_module.Random(seed)
    text = sequenced_model(random)
    with hurried():
        result = fzn_backend.solve(
            text, free_search=True, verify=True, parallel=random.choice([1, 1, 3]), random_seed=seed
        )
    cost = (
        None if result.status is Status.UNSATISFIABLE else (result.objective or 0) * (-1 if "maximize" in text else 1)
    )
    assert cost == optimum_of(text), text
