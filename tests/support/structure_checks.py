"""Holds every proved entry of the record of structure to solutions that were found without any recogniser."""

import random as random_module
import re
from collections import Counter
from itertools import permutations
from unittest.mock import patch

import textbook_models
from driver import posted
from sequenced import sequenced_model
from shop_checks import STYLES, ShopWriter, random_shop
from structured import structured_model

from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.recognition.routes import growth_along
from fzn_backend.solver.worker import worker as worker_module


def flawed_text(random):
    """A model with some structure, in which a few constraints may be missing, or have other numbers."""
    kind = random.random()
    if kind < 0.4:
        text = structured_model(random)
    elif kind < 0.55:
        text = sequenced_model(random, "tour")
    elif kind < 0.8:
        text = random.choice([textbook_models.routes, textbook_models.bins, textbook_models.warehouses])(random).text()
    else:
        text = ShopWriter(random_shop(random, random.randint(4, 6), True), random.choice(STYLES)).text()
    lines = text.split("\n")
    places = [place for place, line in enumerate(lines) if re.match("constraint (int_lin|bool_clause|array_var)", line)]
    for place in random.sample(places, min(random.choice([0, 1, 1, 3]), len(places))):
        shifted = re.sub(r"(?<=\],)-?\d+", lambda number: str(int(number[0]) + random.randint(-2, 3)), lines[place])
        lines[place] = random.choice(["", shifted, shifted])
    return "\n".join(lines)


def sampled_solutions(text, random, count=40):
    """Each is a function from terms to values. A few variables are fixed at random, and the rest tend to be tight."""
    with patch.object(worker_module, "recognise", lambda encoder: None):
        worker = posted(text, learning="basic")
    encoder, variables = worker.encoder, [variable for variable in worker.encoder.variables if variable > 0]
    for _ in range(count):
        if not worker.engine.propagate():
            return
        picked = random.sample(variables, min(random.randint(1, 4), len(variables)))
        values = [(variable, random.randint(*worker.engine.bounds(variable))) for variable in picked]
        assumed = [literal for variable, value in values for literal in ((variable, value), (variable ^ 1, -value))]
        if worker.run(Turn(assumptions=assumed, failures=100)) is Outcome.SOLVED:
            yield lambda term, found=worker.loop.values(): encoder.value_of(term, found)  # noqa: B008
        worker.loop.return_to_root()


def check_resource(tasks, capacity, is_machine, setups, value):
    present = {
        number: (value(task.start), value(task.start) + value(task.duration), value(task.demand))
        for number, task in enumerate(tasks)
        if value(task.choice) == (1 if task.mode is None else task.mode) and value(task.duration) and value(task.demand)
    }
    for time, _, _ in present.values():
        demands = [demand for start, end, demand in present.values() if start <= time < end]
        assert sum(demands) <= capacity and (len(demands) == 1 or not is_machine)
    for tail, head in permutations(present, 2):
        if setups and present[tail][0] < present[head][0]:
            assert present[tail][1] + setups[head][tail] <= present[head][0]


def check_permutation(permutation, value):
    values = list(map(value, permutation.terms))
    assert len(set(values)) == len(values)
    if permutation.inverse:
        back = dict(enumerate(map(value, permutation.inverse), permutation.inverse_first))
        assert [back[index] for index in values] == list(range(permutation.first, permutation.first + len(values)))


def check_route(route, probed, level_of, value):
    check_permutation(route.links, value)
    following = {tail: value(term) - route.links.first for tail, term in enumerate(route.links.terms)}
    arcs = {tail: head for tail, head in following.items() if tail != head or not route.has_loops}
    walk = list(arcs)[:1]
    while len(walk) < len(arcs):
        walk.append(arcs[walk[-1]])
    assert len(set(walk)) == len(arcs)
    for is_reversed, (possible, growths) in probed.items():
        for arc in arcs.items():
            tail, head = arc[::-1] if is_reversed else arc
            assert (tail, head) in possible
            for levels, gaps in growths:
                assert level_of(levels[head]) - level_of(levels[tail]) >= gaps[tail, head]


def recorded_structure(seed):
    """Returns how many entries of each kind have been held to some solution."""
    random = random_module.Random(seed)
    text = flawed_text(random)
    solutions = list(sampled_solutions(text, random))
    if not solutions:
        return Counter()
    encoder = posted(text, learning="basic").encoder
    record, variables = (
        encoder.structures,
        dict(zip(encoder.variables, encoder.simplified.model.variables, strict=True)),
    )
    routes = [route for route in record.routes if route.is_proved]
    probed = [{way: growth_along(encoder, route, way) for way in (False, True)} for route in routes]
    for value in solutions:

        def level_of(view, value=value):
            return value(variables[view.variable]) if view.variable else view.offset

        try:
            for resource in record.resources:
                check_resource(resource.tasks, value(resource.capacity), resource.is_machine, resource.setups, value)
            for tasks in record.bottlenecks:
                check_resource(tasks, 1, True, (), value)
            for permutation in record.permutations:
                check_permutation(permutation, value)
            for route, growths in zip(routes, probed, strict=True):
                check_route(route, growths, level_of, value)
            assert all(sum(map(value, row.options.values())) == 1 for row in record.exactly_ones)
            for rows, _ in record.squares:
                columns = [column for row in rows for column, cell in row.options.items() if value(cell)]
                assert sorted(columns) == list(range(len(rows)))
            for items, first, capacities in record.packings:
                for number, capacity in enumerate(capacities, first):
                    assert sum(weight for weight, item in items if value(item) == number) <= capacity
        except AssertionError as error:
            raise AssertionError(f"{record.summary()}\n{text}") from error
    recovered = [resource for resource in record.resources if resource.constraint is None]
    return Counter(
        machines=len(recovered),
        setups=sum(bool(machine.setups) for machine in recovered),
        modes=sum(any(task.mode is not None for task in machine.tasks) for machine in recovered),
        quantities=sum(len(route.quantities) for route in routes),
        inverses=sum(bool(permutation.inverse) for permutation in record.permutations),
        squares=len(record.squares),
        packings=len(record.packings),
    )
