"""Deep chains of definitions, and chains whose links share their operands, beside circuits, permutations and machines.

The decisions are so few that the maker knows the value of each variable under each of their assignments.
"""

import random as random_module
import sys
from contextlib import suppress
from itertools import permutations, product
from operator import add, mul, sub

from driver import hurried, posted
from random_models import render

import fzn_backend
from fzn_backend import Status
from fzn_backend.engine.kernel.budget import Budget
from fzn_backend.lp.rows.assembly import post_relaxation
from fzn_backend.lp.rows.separators import cut_pool
from fzn_backend.model.symmetry.model_graph import ModelGraph
from fzn_backend.posting.objective import cost_terms
from fzn_backend.specialists.forward.sums import UnknownFormError
from fzn_backend.specialists.routes.choice import rounds_for
from fzn_backend.specialists.shops.reading import read_shop
from fzn_backend.specialists.states.derivation import ProgrammeDerivation

STRUCTURES = ["circuit", "permutation", "inverse", "machine"]
MONOTONE = ["maximum", "minimum", "total", "push", "copy"]
LINKS = [*MONOTONE, "difference", "doubling", "distance", "lookup", "element", "product", "remainder", "gate"]
SIZE = 4
LARGEST = 10**6
STEPS = 100_000  # the budget of a set-up in these trials
LINES_EACH = 150  # the lines that a set-up may run for each step, and for each constraint of the model


class DeepMaker:
    """A link is a method that defines a new variable from two earlier ones."""

    def __init__(self, random, structure):
        self.random, self.lines, self.constraints, self.values = random, [], [], {}
        orders = list(permutations(range(1, SIZE + 1))) if structure != "machine" else [()]
        cases = list(product(filter(is_circuit, orders) if structure == "circuit" else orders, (0, 1), (0, 1)))
        self.cases = len(cases)
        self.bits = [self.variable([case[place] for case in cases]) for place in (1, 2)]
        self.decisions = [self.variable(column) for column in zip(*(case[0] for case in cases), strict=True)]
        self.amounts = self.bits + [self.looked_up(decision, 9) for decision in self.decisions]
        self.first = getattr(self, structure)()

    def variable(self, values, room=0):
        name = f"x{len(self.values)}"
        self.values[name] = list(values)
        self.lines.append(f"var {min(self.values[name])}..{max(self.values[name]) + room}: {name};")
        return name

    def post(self, name, *arguments, defines=None):
        hint = f" :: defines_var({defines})" if defines else ""
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))}){hint};")

    def column(self, term):
        return self.values.get(term) or [term] * self.cases

    def defined(self, function, *operands):
        """A domain with room to spare lets a chain of least values rise without meeting its bounds."""
        return self.variable(map(function, *map(self.column, operands)), self.random.choice([0, 1, 50]))

    def function(self, name, meaning, *operands):
        result = self.defined(meaning, *operands)
        self.post(name, *operands, result, defines=result)
        return result

    def linear(self, weights, terms, constant=0):
        result = self.defined(lambda *values: sum(map(mul, weights, values)) + constant, *terms)
        self.post("int_lin_eq", [*weights, -1], [*terms, result], -constant, defines=result)
        return result

    def looked_up(self, index, most):
        entries = [self.random.randint(1, most) for _ in range(max(self.values[index]))]
        result = self.defined(lambda place: entries[place - 1], index)
        self.post("array_int_element", index, entries, result, defines=result)
        return result

    def index(self, operand):
        """Defines an index in 1..SIZE."""
        if not 1 <= min(self.values[operand]) <= max(self.values[operand]) <= SIZE:
            return self.linear(
                [1], [self.function("int_mod", int.__mod__, self.function("int_abs", abs, operand), SIZE)], 1
            )
        return operand

    def circuit(self):
        self.post("sber_circuit", self.decisions, 1)
        return self.amounts[-1]

    def permutation(self):
        self.post("sber_all_different", self.decisions)
        return self.random.choice([*self.amounts, *self.decisions])

    def inverse(self):
        orders = list(zip(*map(self.values.get, self.decisions), strict=True))
        places = [self.variable(order.index(item + 1) + 1 for order in orders) for item in range(SIZE)]
        self.post("sber_inverse", self.decisions, 1, places, 1)
        self.amounts += places
        return places[0]

    def machine(self):
        """The chain starts at its makespan, which is least when no time is idle."""
        lengths = [self.random.randint(1, 5) for _ in range(SIZE)]
        starts = [self.variable([0], sum(lengths)) for _ in lengths]
        makespan = self.variable([sum(lengths)] * self.cases, 9)
        self.post("sber_disjunctive", starts, lengths, [True] * SIZE, True)
        for start, length in zip(starts, lengths, strict=True):
            self.post("int_lin_le", [1, -1], [start, makespan], -length)
        self.decisions = starts
        return makespan

    def maximum(self, first, second):
        return self.function("int_max", max, self.total(first, second), second)

    def minimum(self, first, second):
        return self.function("int_min", min, self.total(first, second), self.linear([1], [second], 3))

    def total(self, first, _):
        return self.linear([1, 1], [first, self.random.choice(self.amounts)], -self.random.randint(0, 5))

    def push(self, first, second):
        result = self.defined(lambda one, other: max(one + 1, other), first, second)
        self.post("int_lin_le", [1, -1], [first, result], -1)
        self.post("int_le", second, result)
        return result

    def copy(self, first, _):
        return self.linear([1], [first], self.random.randint(-1, 1))

    def difference(self, first, second):
        return self.linear([1, -1, 1], [first, second, self.random.choice(self.amounts)])

    def doubling(self, first, _):
        """Written out, its weights grow without limit, though its values do not."""
        return self.linear([3, -2], [first, self.function("int_max", max, first, min(self.values[first]))], 1)

    def distance(self, first, second):
        return self.function("int_abs", abs, self.difference(first, second))

    def lookup(self, first, _):
        return self.looked_up(self.index(first), SIZE)

    def element(self, first, second):
        index, entries = self.index(first), [self.index(second), *self.random.sample(range(1, SIZE + 1), SIZE - 1)]
        result = self.defined(lambda place, *values: values[place - 1], index, *entries)
        self.post("array_var_int_element", index, entries, result, defines=result)
        return result

    def product(self, first, second):
        return self.function("int_plus", add, self.function("int_times", mul, first, self.bits[0]), second)

    def remainder(self, first, second):
        return self.function("int_mod", int.__mod__, self.distance(first, second), 17)

    def gate(self, first, second):
        result = self.variable(int(value <= 0) for value in map(sub, self.values[first], self.values[second]))
        self.lines.append(f"var bool: is_{result};")
        self.post("int_le_reif", first, second, f"is_{result}", defines=f"is_{result}")
        self.post("bool2int", f"is_{result}", result, defines=result)
        return self.total(result, second)


def is_circuit(successors):
    stops = [1]
    for _ in successors[1:]:
        stops.append(successors[stops[-1] - 1])
    return len(set(stops)) == len(successors)


def deep_model(random, structure, links, depth, width):
    """Its text and its optimum. With a width above 1, a link reads two of the row before, which makes diamonds."""
    maker = DeepMaker(random, structure)
    is_monotone = set(links) <= set(MONOTONE)
    links = links if is_monotone else [link for link in links if link != "push"]
    row = [maker.first if is_monotone or structure != "machine" else maker.bits[0]] * width
    for _ in range(depth):
        others = row[1:] + row[:1] if width > 1 else [random.choice(maker.amounts)]
        row = [getattr(maker, random.choice(links))(*pair) for pair in zip(row, others, strict=True)]
        if max(abs(value) for name in row for value in maker.values[name]) > LARGEST:
            row = [maker.function("int_min", min, maker.function("int_max", max, name, -99), 99) for name in row]
    terms = [row[0], maker.first, *maker.amounts[2:]]
    if random.random() < 0.25:
        cost = maker.defined(max, *terms)
        maker.post("array_int_maximum", cost, terms, defines=cost)
    else:
        cost = maker.linear([1] * len(terms), terms)
    if random.random() < 0.3:
        maker.constraints.reverse()
    search = f"int_search({render(maker.bits + maker.decisions)},input_order,indomain_min,complete)"
    return "\n".join([*maker.lines, *maker.constraints, f"solve :: {search} minimize {cost};"]), min(maker.values[cost])


def set_up_states(worker):
    skeleton = worker.problem.skeleton
    for programme in ProgrammeDerivation(worker.encoder).programmes([skeleton.searched, skeleton.primary]):
        programme.complete()


def set_up_local_search(worker):
    rounds_for(worker.problem.simplified, worker.encoder.structures, worker.problem.plan, worker.random)


def set_up_shop(worker):
    read_shop(worker.encoder, worker.cost, *cost_terms(worker.encoder, worker.problem.skeleton, worker.cost))


def set_up_symmetries(worker):
    list(ModelGraph(worker.problem.simplified).symmetries(worker.problem.skeleton.primary))


def set_up_order(worker):
    worker.problem.skeleton.completed(worker.problem.skeleton.choose_order("width", False, 0))


def set_up_relaxation(worker):
    terms, limit = cost_terms(worker.encoder, worker.problem.skeleton, worker.cost)
    if relaxation := post_relaxation(worker.encoder, terms, limit, worker.cost):
        relaxation.is_paused = True
        if worker.engine.propagate():
            cut_pool(worker.encoder, relaxation.program)


SET_UPS = [set_up_order, set_up_states, set_up_local_search, set_up_shop, set_up_symmetries, set_up_relaxation]


def counted(function, argument, size):
    """Calls a set-up, and fails once it has run more lines than its steps and the model's size account for."""
    lines, budget, tracer = 0, Budget(STEPS, lambda: None), sys.gettrace()

    def count(frame, event, _):
        nonlocal lines
        lines += 1
        assert lines <= LINES_EACH * (budget.spent + size + 200), f"{function.__name__} does not count its steps"
        return count

    sys.settrace(count)
    try:
        with budget, suppress(UnknownFormError):
            return function(argument)
    finally:
        sys.settrace(tracer)


def check_set_ups(text):
    size = text.count("\n")
    worker = counted(posted, text, 5 * size)
    for set_up in SET_UPS:
        counted(set_up, worker, size)


def deep_chains(seed):
    """Every set-up keeps to its budget, and the strategies together find the optimum. Returns whether they prove it."""
    random = random_module.Random(seed)
    links, width = random.sample(LINKS, random.choice([1, 1, 2, 4])), random.choice([1, 1, 2, 3])
    text, optimum = deep_model(random, random.choice(STRUCTURES), links, random.choice([8, 60, 1200]) // width, width)
    check_set_ups(text)
    with hurried():
        result = fzn_backend.solve(text, free_search=True, verify=True, time_limit=5000, random_seed=seed)
    assert result.status is not Status.UNSATISFIABLE
    assert result.status is not Status.OPTIMAL or result.objective == optimum, f"{result.objective} is not {optimum}"
    return result.status is Status.OPTIMAL
