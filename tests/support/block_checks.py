"""Blocks against brute force. A wrong price would be a false proof, so every bound is held to all the solutions."""

import random as random_module
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from unittest.mock import patch

from decomposed import decomposed_model
from driver import favouring, hurried, posted
from random_models import ModelMaker, brute_force, render
from textbook_models import Sketch, bins, numbers, routes, warehouses

import fzn_backend
from fzn_backend import Status
from fzn_backend.base import tuning
from fzn_backend.base.state import SearchOverError
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.solver.strategies.column_generation import ColumnGeneration
from fzn_backend.solver.strategies.priced_nodes import PricedNodes
from fzn_backend.solver.strategies.priced_searches import PricedSearches
from fzn_backend.solver.worker.strategy import UnsuitedError
from fzn_backend.specialists.blocks import fleets, functions
from fzn_backend.specialists.blocks.decomposition import Assembly, NoBlocksError, decompose
from fzn_backend.specialists.blocks.partition import blocks_of, by_value
from fzn_backend.specialists.blocks.reading import read_statement

NAMES = sorted(ROWS)
READ = [name for name in NAMES if not name.startswith("sber_") or name.startswith(("sber_table", "sber_all_diff"))]
READ += ["sber_regular"] * 4
MOST_ROUNDS = 3000


def roster(random):
    """Some nurses are alike. Now and then a rule is missing, or ties two of them together."""
    sketch, nurses, days = Sketch(), random.randint(3, 4), random.randint(4, 5)
    shifts = [sketch.variables(days, 0, 2) for _ in range(nurses)]
    dislikes = numbers(random, days, 0, 3)
    for row in shifts:
        works = [sketch.indicator("int_ne", shift, 0) for shift in row]
        if random.random() < 0.3:
            sketch.post("sber_regular", row, {0, 1, 2}, [1, 2, 3, 1, 0, 3, 1, 0, 0], 1, {1, 2, 3})
        for first, second in pairwise(row):
            if random.random() < 0.9:
                sketch.post(
                    "bool_clause", [], [sketch.reified("int_eq", first, 2), sketch.reified("int_eq", second, 1)]
                )
        (total,) = sketch.variables(1, -2, days - 3)
        sketch.post("int_lin_eq", [*[1] * days, -1], [*works, total], 2, defines=total)
        sketch.price([sketch.result("int_abs", total, high=9)], [random.choice([2, 2, -1])])
        sketch.price(works, dislikes if random.random() < 0.7 else numbers(random, days, -2, 3))
    for column in zip(*shifts, strict=True):
        for shift in (1, 2):
            present, needed = [sketch.indicator("int_eq", name, shift) for name in column], random.randint(0, 2)
            for sign in random.choice([[1], [1, -1], [1, -1]]):
                (gap,) = sketch.variables(1, -nurses, random.choice([nurses, nurses, 1]))
                sketch.post("int_lin_eq", [*[sign] * nurses, 1], [*present, gap], sign * needed, defines=gap)
                sketch.price([sketch.result("int_max", gap, 0, high=9)], [7 if sign > 0 else 1])
    if random.random() < 0.4:
        sketch.post(random.choice(["int_ne", "int_le", "int_eq"]), *(random.choice(row) for row in shifts[:2]))
    return sketch


def windows(random):
    """Routes with a first and a last node, and times that may wait. Some arcs take no time, or have no rule."""
    sketch, customers, vehicles = Sketch(), random.randint(4, 5), 2
    size = customers + 2 * vehicles
    nodes, spots = sketch.variables(size, 1, size), numbers(random, customers, -9, 9) + [0] * 2 * vehicles
    opens = numbers(random, customers, 0, 20)
    times = [sketch.variables(1, low, low + random.randint(8, 40))[0] for low in opens]
    times += sketch.variables(2 * vehicles, 0, 70)
    sketch.post("sber_circuit", nodes, 1)
    for vehicle in range(vehicles):
        sketch.post("int_eq", nodes[customers + vehicles + vehicle], customers + 1 + (vehicle + 1) % vehicles)
    for tail in range(customers + vehicles):
        lengths = [abs(spots[tail] - spot) + (tail < customers) * random.choice([3] * 30 + [0]) for spot in spots]
        later = sketch.result("array_var_int_element", nodes[tail], times)
        length = sketch.result("array_int_element", nodes[tail], lengths)
        sketch.price([length], [random.choice([1] * 9 + [-1])])
        if random.random() < 0.97:
            sketch.post("int_lin_le", [1, 1, -1], [times[tail], length, later], 0)
    if random.random() < 0.4:
        sketch.price(times[-vehicles:], numbers(random, vehicles, 0, 3))
    if random.random() < 0.2:
        sketch.price(times[:1], [random.choice([1, -1])])
    return sketch


def _finish(rounds):
    for count, _ in enumerate(rounds):
        assert count < MOST_ROUNDS


def check_nodes(worker, nodes, costs, random, text):
    """`costs` has that of each solution, by the values of the variables, which no literal is about if it is hidden."""
    encoder, seen = worker.encoder, Counter()
    shown = [term for output in worker.problem.model.outputs for term in output.terms]
    for size in (0, 1, 2, 3):
        sample = random.choice(sorted(costs))
        given = random.sample(shown, min(size, len(shown)))
        least = min(cost for values, cost in costs.items() if all(values[x.index] == sample[x.index] for x in given))
        nodes.return_to_root()
        literals = encoder.fixing((variable, sample[variable.index]) for variable in given)
        _finish(nodes.solve(literals, worker.cost_bounds()[1]))
        assert nodes.master.least <= least, text
        seen["tight"] += nodes.master.least == least
        most = least + random.randint(0, 2)
        excluded = nodes.exclusions(most)
        seen["excluded"] += bool(excluded)
        for values in [values for values, cost in costs.items() if cost <= most][:20]:
            if all(values[x.index] == sample[x.index] for x in given):
                nodes.return_to_root()
                fixed = encoder.fixing((variable, values[variable.index]) for variable in shown)
                assert nodes.assume(fixed + excluded), text
    return seen


def check_searches(worker, nodes, optimum, text):
    """The trees alone must end with the optimum, if they end."""
    with suppress(SearchOverError):
        _finish(nodes.solve_root())
        if any(family.decisions for family in nodes.families):
            for _ in zip(range(MOST_ROUNDS), PricedSearches(nodes).rounds(), strict=False):
                pass
    assert worker.shared.bound is None or optimum is None or worker.shared.bound <= optimum, text
    if worker.shared.complete:
        assert (worker.shared.best and worker.shared.best.cost) == optimum, text
    return worker.shared.complete


def blocks_of_any_model(seed):
    """Any constraints, cut into blocks anywhere. Diagrams may overflow, and variables may count as wide."""
    random = random_module.Random(seed)
    if random.random() < 0.3:
        maker, hidden = decomposed_model(random)
    else:
        maker, hidden = ModelMaker(random, reuse=0.45, far=random.random() < 0.1), None
        maker.declare({0, 1, 3}, "x")
        for _ in range(random.randint(1, 5)):
            maker.add(random.choice(random.choice([NAMES, READ, READ, READ])))
        hidden = [name for name in sorted(maker.booleans) if random.random() < 0.5]
    priced = [name for name in maker.domains if name not in maker.booleans and max(map(abs, maker.domains[name])) < 99]
    weights, sign = numbers(random, len(priced), -4, 6), random.choice([1, -1])
    places = [list(maker.domains).index(name) for name in priced]
    solutions = brute_force(read_model(maker.text()))
    costs = {row: sign * sum(weight * row[at] for weight, at in zip(weights, places, strict=True)) for row in solutions}
    head, _, tail = maker.text(f"solve {'minimize' if sign > 0 else 'maximize'} cost;", hidden).partition("constraint")
    equation = f"constraint int_lin_eq({[*weights, -1]},{render([*priced, 'cost'])},0);"
    if not costs or not tail:
        return Counter()
    text = f"{head}var -99999..99999: cost; {equation} constraint{tail}"
    limits = patch.multiple(tuning, BLOCK_ARCS=random.choice([8, 20, 10**6, 10**6]), SPARED_ROWS=99)
    values = patch.object(functions, "MOST_VALUES", random.choice([3, 1000, 1000]))
    with limits, values, suppress(NoBlocksError, UnsuitedError, fzn_backend.UnsupportedError):
        worker = posted(text, free_search=True, verify=True)
        worker.catch_up()
        statement = read_statement(worker.problem.simplified, worker.problem.skeleton)
        statement, count, parts = by_value(statement) if maker.flip() else statement, random.randint(1, 3), {}
        for variable, choice in statement.choices.items():
            parts.setdefault(-1 - variable if choice.is_wide else random.randrange(count), []).append(variable)
        assembly = Assembly(worker.encoder, statement, set(worker.problem.skeleton.primary))
        nodes = PricedNodes(worker, assembly.assemble(*blocks_of(statement, list(parts.values()))))
        seen = check_nodes(worker, nodes, costs, random, text)
        seen["proved"] += check_searches(worker, nodes, min(costs.values()), text)
        return seen
    return Counter()


def flawed_blocks(seed, make=None):
    """Rosters, packings and routes, whose blocks must be found. Plain search gives the optimum."""
    random, seen = random_module.Random(seed), Counter()
    text = (make or random.choice([roster, roster, bins, warehouses, routes, windows]))(random).minimising()
    expected = fzn_backend.solve(text, learning="basic", branching="vsids", fixed_search=True)
    with hurried(), favouring(ColumnGeneration), patch.object(tuning, "BLOCK_PATIENCE", 0):
        options = {"verify": True, "parallel": random.choice([1, 1, 1, 2]), "random_seed": seed}
        result = fzn_backend.solve(text, free_search=True, **options)
    assert (result.status, result.objective) == (expected.status, expected.objective), text
    levels = patch.multiple(fleets, USUAL_LEVELS=random.choice([5, 250]), MEMORIES=[random.choice([0, 1, 3])])
    with hurried(), levels, suppress(NoBlocksError, SearchOverError):
        worker = posted(text, free_search=True, verify=True)
        worker.catch_up()
        skeleton, circuits = worker.problem.skeleton, worker.encoder.structures.routes
        if circuits:
            nodes = PricedNodes(worker, fleets.decompose_route(worker.encoder, skeleton, circuits[0]))
        else:
            nodes = PricedNodes(worker, decompose(worker.encoder, skeleton))
        seen["found"] += 1
        if expected.status is Status.OPTIMAL:
            _finish(nodes.solve([], worker.cost_bounds()[1]))
            assert nodes.master.least <= expected.objective, text
            seen["tight"] += nodes.master.least == expected.objective
            variables = worker.problem.model.variables
            fixed = worker.encoder.fixing((item, int(expected[item.name])) for item in variables)
            assert nodes.assume(fixed + nodes.exclusions(expected.objective)), text
        seen["proved"] += check_searches(worker, nodes, expected.objective, text)
    return seen
