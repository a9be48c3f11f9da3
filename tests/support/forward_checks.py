"""Holds the forward graph, as local search moves it, to model/meaning.py."""

import random as random_module
from itertools import islice

from driver import posted
from random_models import ModelMaker, brute_force
from structured import structured_model

import fzn_backend
from fzn_backend.model.data import Variable
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.meaning import find_violation
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.routes.choice import rounds_for

NAMES = sorted(ROWS)


def local_search_of(text, seed=0):
    worker = posted(text)
    problem, structures = worker.problem, worker.encoder.structures
    if not all(problem.simplified.domains):  # the kernel then ends the search before any strategy has a turn
        return problem, None
    return problem, rounds_for(problem.simplified, structures, problem.plan, random_module.Random(seed))


def violation_in(problem, roots):
    """What meaning.py says of these values of the roots that are not fixed."""
    simplified = problem.simplified

    def value_of(term):
        if not isinstance(term, Variable):
            return int(term)
        scale, root, offset = simplified.resolve(term.index)
        return scale * roots.get(root, simplified.domains[root].low) + offset

    return find_violation(problem.model, problem.polarity.restored(value_of))


def is_plain(rounds):
    """Whether the graph's inputs are all variables of the model. If not, it may reject a solution."""
    followers = [node for node in rounds.graph.nodes if isinstance(node, Input) and node.operands]
    return not (followers or rounds.model.orderings or rounds.model.choices or rounds.model.goal)


def check_moves(text, seed, steps=40):
    """Returns how many of the states were solutions."""
    problem, rounds = local_search_of(text, seed)
    if rounds is None:
        return 0
    while getattr(rounds, "completing", 0) > 0:  # the graph says nothing of a plan that lacks items
        rounds.run(100_000)
    afresh = local_search_of(text)[1].graph
    graph, walk, solutions = rounds.graph, rounds.walk, 0
    inputs = [node.number for node in graph.nodes if isinstance(node, Input)]
    for step in range(steps):
        values = graph.values()
        for number in inputs:
            afresh.restore(number, values[number])
        afresh.propagate()
        afresh.check_opaque()
        afresh.commit()
        if not any(
            isinstance(graph.nodes[number], Input) for number in graph.violated
        ):  # or a cycle may not be at rest
            assert (values, sorted(graph.violated)) == (afresh.values(), sorted(afresh.violated)), text
        violation = violation_in(problem, rounds.model.root_values())
        assert graph.violated or not violation, f"{violation}\n{text}"
        assert violation or not graph.violated or not is_plain(rounds) or problem.polarity.loosened, text
        solutions += not graph.violated
        walk.temperature = 1e30 if step % 8 < 2 else 0.1
        if rounds.run(300):
            assert not violation_in(problem, rounds.best_values()), text
    return solutions


def check_solutions_are_kept(text, solutions):
    """Given the inputs of a solution, the graph works out the rest of it."""
    problem, rounds = local_search_of(text)
    if not rounds:
        return
    for solution in solutions:
        rounds.adopt(lambda term, values=solution: values[term.index] if isinstance(term, Variable) else int(term), 0)
        rounds.best.assume()
        rounds.graph.check_opaque()
        rounds.graph.commit()
        roots = rounds.model.root_values()
        has_followers = any(isinstance(node, Input) and node.operands for node in rounds.graph.nodes)
        if not (has_followers or rounds.model.goal or rounds.model.levels):
            assert not rounds.graph.violated, f"{solution}\n{text}"
            assert problem.polarity.loosened or all(solution[root] == roots[root] for root in roots), text


def forward_model(seed, name=None):
    """Random constraints, or the one that is named, often with values up to 2^62."""
    random = random_module.Random(seed)
    maker = ModelMaker(random, reuse=0.12 if name else 0.4, far=seed % 2 == 1)
    for kind in [name] if name else random.choices(NAMES, k=random.randint(2, 4)):
        maker.add(kind)
    text = maker.text()
    solutions = brute_force(read_model(text))
    check_solutions_are_kept(text, random.sample(solutions, min(len(solutions), 10)))
    return check_moves(text, seed)


def forward_structures(seed):
    text = structured_model(random_module.Random(seed))
    names = [variable.name for variable in read_model(text).variables]
    found = [result.solution for result in islice(fzn_backend.solutions(text, time_limit=1000), 3)]
    check_solutions_are_kept(
        text, [[int(solution[name]) for name in names] for solution in found if len(solution) == len(names)]
    )
    return check_moves(text, seed)
