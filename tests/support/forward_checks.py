"""Holds the forward graph, as local search moves it, to model/meaning.py."""

import random as random_module
from itertools import chain, islice
from unittest import mock

from driver import posted
from random_models import ModelMaker, brute_force, render
from structured import structured_model

import fzn_backend
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.model.data import Variable
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.meaning import find_violation
from fzn_backend.model.presolve.submodel import Submodels
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.solver.strategies.submodel_search import solve_submodel
from fzn_backend.specialists.forward.cones import on_cycles
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.local_search.regions import Regions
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
    check_fusion(text, seed)
    return check_moves(text, seed)


def forward_structures(seed):
    text = structured_model(random_module.Random(seed))
    names = [variable.name for variable in read_model(text).variables]
    found = [result.solution for result in islice(fzn_backend.solutions(text, time_limit=1000), 3)]
    check_solutions_are_kept(
        text, [[int(solution[name]) for name in names] for solution in found if len(solution) == len(names)]
    )
    return check_moves(text, seed)


def check_fusion(text, seed, work=300):
    """For the same decisions, both graphs find a fault or both find the same cost. Returns how often it is a cost."""
    rounds = local_search_of(text, seed)[1]
    if rounds is None or rounds.model.levels or on_cycles(rounds.model.order):
        return 0
    with mock.patch.object(ForwardModel, "fuse"):
        plain = local_search_of(text)[1].model
    twins = zip(plain.algebra.nodes, rounds.model.algebra.nodes, strict=True)
    inputs = {node.number: twin.number for node, twin in twins if isinstance(node, Input) and not node.operands}
    solutions = 0
    for _ in range(40):
        rounds.run(work)
        values = rounds.graph.values()
        for number, twin in inputs.items():
            plain.graph.assign(number, values[twin])
        plain.graph.settle()
        assert bool(rounds.graph.violated) == bool(plain.graph.violated), text
        if not rounds.graph.violated:
            assert rounds.best.present_cost() == plain.graph.result_of(plain.cost), text
            assert rounds.model.root_values() == plain.root_values(), text
            solutions += 1
    return solutions


def fused_model(seed):
    """Counts, hinges, comparisons and lookups in layers over small decisions, as soft constraints compile to."""
    random = random_module.Random(seed)
    spans = {f"x{index}": (low := random.randint(-2, 1), low + random.randint(1, 4)) for index in range(6)}
    lines, shown = [], len(spans)
    for index in range(random.randint(4, 25)):
        name, (first, second) = f"y{index}", random.choices(list(spans), k=2)
        (low, high), value = spans[first], random.randint(*spans[first])
        terms, weights = random.sample(list(spans), 4), random.choices([-3, -1, 1, 1, 2], k=4)
        ends = [sorted(weight * end for end in spans[term]) for weight, term in zip(weights, terms, strict=True)]
        entries, relation = random.choices(range(-2, 4), k=high - low + 1), random.choice(["eq", "ne", "le"])
        line, (least, most) = random.choice(
            [
                (f"int_lin_eq({[*weights, -1]},{render([*terms, name])},0)", map(sum, zip(*ends, strict=True))),
                (f"int_max({first},{value},{name})", (value, high)),
                (f"int_abs({first},{name})", (0, max(high, -low))),
                (f"int_{relation}_reif({first},{random.choice([value, second])},b{index})", (0, 1)),
                (f"int_lin_{relation}_reif({weights},{render(terms)},{random.randint(-3, 3)},b{index})", (0, 1)),
                (f"sber_table_int([{first},{name}],{[*chain(*enumerate(entries, low))]})", (-2, 3)),
            ]
        )
        lines += [line, f"bool2int(b{index},{name})"] if "reif" in line else [line]
        spans[name] = least + (least + 1 < most and random.random() < 0.1), most - (least + 2 < most and index % 9 == 0)
        if random.random() < 0.1:
            flags = [f"b{other}" for other in range(index + 1) if f"bool2int(b{other},y{other})" in lines]
            lines += [f"bool_clause([{random.choice(flags)}],[{random.choice(flags)}])"] if flags else []
    text = "".join(f"var bool: b{index};" for index in range(len(spans) - shown))
    for index, (name, (low, high)) in enumerate(spans.items()):
        text += f"var {low}..{high}: {name}{' :: output_var' if index < shown else ''};"
    lines.append(f"int_lin_eq({[*random.choices(range(-3, 5), k=len(spans)), -1]},{render([*spans, 'cost'])},0)")
    text += "var int: cost;" + "".join(f"constraint {line};" for line in lines) + "solve minimize cost;"
    check_submodels(text, seed)
    return check_moves(text, seed, 10) + check_fusion(text, seed)


def check_submodels(text, seed):
    """A small model has the solution that it was cut from, and its best fits the rest of that solution."""
    random, worker = random_module.Random(seed), posted(text)
    problem, rounds = local_search_of(text)
    if not (rounds and rounds.model.decisions and worker.engine.propagate() and worker.run(Turn()) is Outcome.SOLVED):
        return False
    solution, simplified = worker.solution(), problem.simplified
    values = [worker.value_of(variable, solution) for variable in worker.problem.model.variables]
    regions = Regions(rounds.model, random)
    roots = regions.roots_of(random.choice(regions.choosers)(random.randint(1, 4)))
    model = Submodels(simplified, problem.skeleton.graph.constraints_of).make(roots, values.__getitem__)
    best = solve_submodel(model, len(roots), seed, 10**8)
    assert best.is_complete and best.values is not None and best.cost <= solution.cost, text
    restored = problem.polarity.restored(lambda term: worker.value_of(term, solution))
    whole = {root: restored(problem.model.variables[root]) for root in rounds.model.translation.roots}
    assert not violation_in(problem, whole | dict(zip(roots, best.values, strict=True))), text
    return True
