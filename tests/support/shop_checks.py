"""Random shops and projects: as plain data for their own searches, and written as models in several ways."""

import random as random_module
from collections import Counter
from itertools import combinations
from unittest.mock import patch

from driver import favouring, hurried, posted
from random_models import render

import fzn_backend
from fzn_backend import Status
from fzn_backend.base import tuning
from fzn_backend.solver.strategies.shop_search import ShopSearch
from fzn_backend.specialists.shops.evolution import Evolution
from fzn_backend.specialists.shops.shop import Mode, Operation, Shop

STYLES = ["demands", "optional", "alternatives", "implications", "same machine"]


def random_shop(random, count, has_only_machines, unit=1):
    """Its precedences lead to greater numbers. An operation has at most one mode on each machine."""
    machines = random.randint(1, 4)
    capacities = [1 if has_only_machines else random.choice([1, 3, 8, 2**30]) for _ in range(machines)]

    def modes():
        chosen = random.sample(range(machines), random.randint(1, min(machines, flexibility)))
        if has_only_machines:
            return [Mode(unit * random.randint(1, 9), {machine: 1}) for machine in chosen]
        used = [{machine, *random.sample(range(machines), random.randint(0, machines))} for machine in chosen]
        return [
            Mode(
                unit * random.randint(1, 9),
                {resource: random.randint(1, capacities[resource]) for resource in resources},
            )
            for resources in used
        ]

    def time():
        return unit * random.choice([0, 0, 0, random.randint(0, 6)])

    flexibility, density = random.randint(1, 3), random.choice([0, 1, 2]) / count
    lags = [
        {later: time() for later in range(earlier + 1, count) if random.random() < density} for earlier in range(count)
    ]
    return Shop([Operation(modes(), time(), time(), lags_after) for lags_after in lags], capacities)


def makespan_of(shop, starts, numbers):
    """Checks that a schedule breaks nothing, and returns its makespan."""
    modes = [operation.modes[number] for operation, number in zip(shop.operations, numbers, strict=True)]
    ends = [start + mode.duration for start, mode in zip(starts, modes, strict=True)]
    for operation, start, end in zip(shop.operations, starts, ends, strict=True):
        assert start >= operation.release
        assert all(end + lag <= starts[later] for later, lag in operation.lags.items())
        running = [mode for mode, begin, until in zip(modes, starts, ends, strict=True) if begin <= start < until]
        load = sum((Counter(mode.demands) for mode in running), Counter())
        assert all(demand <= shop.capacities[resource] for resource, demand in load.items())
    return max(end + operation.tail for operation, end in zip(shop.operations, ends, strict=True))


def evolved_schedules(seed):
    """Each best schedule is feasible and has the makespan that it claims, also after adopting a random order."""
    random = random_module.Random(seed)
    shop = random_shop(random, random.randint(2, 40), random.random() < 0.6, random.choice([1, 1, 2**28]))
    evolution = Evolution(shop, seed)
    for _ in range(12):
        evolution.run(random.choice([1, 2000, 100_000]))
        assert makespan_of(shop, list(evolution.best.starts), evolution.best_modes()) == evolution.best.makespan
        starts = [random.choice([random.randint(0, 50), random.randint(-(2**62), 2**62)]) for _ in shop.operations]
        evolution.adopt(starts, [random.randrange(len(operation.modes)) for operation in shop.operations])


class ShopWriter:
    """FlatZinc for a shop. The last two styles need one that has only machines."""

    def __init__(self, shop, style):
        self.shop, self.style, self.horizon = shop, style, shop.length()
        self.declarations, self.constraints = [], []
        self.makespan = self.variable(f"0..{self.horizon}")
        self.starts = [self.variable(f"{operation.release}..{self.horizon}") for operation in shop.operations]
        self.picks = [self.variable(f"1..{len(operation.modes)}") for operation in shop.operations]
        self.lengths = [self.variable(f"0..{self.horizon}") for _ in shop.operations]
        self.chosen = []  # (operation, mode, its Boolean)
        for number, operation in enumerate(shop.operations):
            pick, start, length = self.picks[number], self.starts[number], self.lengths[number]
            self.add("array_int_element", pick, [mode.duration for mode in operation.modes], length)
            for later, lag in [
                (self.makespan, operation.tail),
                *((self.starts[successor], lag) for successor, lag in operation.lags.items()),
            ]:
                self.add("int_lin_le", [1, 1, -1], [start, length, later], -lag)
            for place, mode in enumerate(operation.modes, 1):
                self.chosen.append((number, mode, self.define("bool", "int_eq_reif", pick, place)))
        if style == "same machine":
            self.add_pairs()
        else:
            for resource in range(len(shop.capacities)):
                self.add_resource(resource, [choice for choice in self.chosen if resource in choice[1].demands])

    def variable(self, domain):
        self.declarations.append(f"var {domain}: v{len(self.declarations)} :: output_var;")
        return f"v{len(self.declarations) - 1}"

    def add(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    def define(self, domain, name, *arguments):
        result = self.variable(domain)
        self.add(name, *arguments, result)
        return result

    def orders(self, first, second):
        pairs = [(first, second), (second, first)]
        terms = [[self.starts[one], self.lengths[one], self.starts[other]] for one, other in pairs]
        return [self.define("bool", "int_lin_le_reif", [1, 1, -1], row, 0) for row in terms]

    def add_pairs(self):
        machines = [self.variable(f"0..{len(self.shop.capacities)}") for _ in self.picks]
        for operation, pick, machine in zip(self.shop.operations, self.picks, machines, strict=True):
            self.add("array_int_element", pick, [min(mode.demands) for mode in operation.modes], machine)
        for first, second in combinations(range(len(machines)), 2):
            same = self.define("bool", "int_eq_reif", machines[first], machines[second])
            self.add("bool_clause", self.orders(first, second), [same])

    def add_resource(self, resource, members):
        starts, present = [self.starts[number] for number, *_ in members], [flag for *_, flag in members]
        durations, demands = (
            [mode.duration for _, mode, _ in members],
            [mode.demands[resource] for _, mode, _ in members],
        )
        if self.style == "implications":
            for (first, _, one), (second, _, other) in combinations(members, 2):
                self.add("bool_clause", self.orders(first, second), [one, other])
            return
        if self.style == "alternatives":
            spans, starts = starts, [self.variable(f"0..{self.horizon}") for _ in starts]
            for span, start, flag in zip(spans, starts, present, strict=True):
                self.add("bool_clause", [self.define("bool", "int_eq_reif", span, start)], [flag])
        if self.style == "demands":
            bits = [self.define("0..1", "bool2int", flag) for flag in present]
            demands = [
                self.define(f"0..{demand}", "int_times", demand, bit) for demand, bit in zip(demands, bits, strict=True)
            ]
            present = [True] * len(members)
        if self.style != "demands" and self.shop.has_only_machines():
            self.add("sber_disjunctive", starts, durations, present, False)
        else:
            self.add("sber_cumulative", starts, durations, demands, present, self.shop.capacities[resource])

    def text(self):
        return "\n".join([*self.declarations, *self.constraints, f"solve minimize {self.makespan};"])


def shop_model(seed):
    """However a shop is written, and whatever else the model says, the optimum is that of plain search."""
    random = random_module.Random(seed)
    style = random.choice(STYLES)
    shop = random_shop(random, random.randint(2, 8), style in STYLES[3:] or random.random() < 0.5)
    writer, plain = ShopWriter(shop, style), ShopWriter(shop, "demands")
    for _ in range(random.choice([0, 0, 1, 3])):
        first, second = random.sample(range(len(shop.operations)), 2)
        name, gap = random.choice(["int_lin_le", "int_lin_ne", "int_lin_eq"]), random.randint(-5, 9)
        for model in (writer, plain):
            model.add(name, [1, -1], [model.starts[first], model.starts[second]], gap)
    expected = fzn_backend.solve(plain.text(), learning="basic", branching="vsids", verify=True)
    with hurried(), favouring(ShopSearch):
        result = fzn_backend.solve(writer.text(), free_search=True, verify=True, random_seed=seed)
    assert result.status in (Status.OPTIMAL, Status.UNSATISFIABLE), writer.text()
    assert (result.status, result.objective) == (expected.status, expected.objective), writer.text()


def flawed_machines(seed):
    """Implications with some missing, or with other gaps or guards, have the same optimum whatever is recovered."""
    random = random_module.Random(seed)
    writer = ShopWriter(random_shop(random, random.randint(4, 7), True), random.choice(STYLES[3:]))
    flags = [flag for *_, flag in writer.chosen]
    for _ in range(random.choice([0, 1, 1, 2, 6])):
        place = random.randrange(len(writer.constraints) // 3, len(writer.constraints))
        line = writer.constraints[place]
        if "int_lin_le_reif" in line:
            writer.constraints[place] = line.replace("],0,", f"],{random.randint(-3, 9)},")
        elif "bool_clause" in line:
            writer.constraints[place] = random.choice(["", line.replace("]);", f",{random.choice(flags)}]);")])
    with patch.object(tuning, "SCANNED_ORDERS", -1):
        expected = fzn_backend.solve(writer.text(), learning="basic", branching="vsids")
    with hurried():
        result = fzn_backend.solve(writer.text(), free_search=True, verify=True, random_seed=seed)
    assert (result.status, result.objective) == (Status.OPTIMAL, expected.objective), writer.text()
    return posted(writer.text()).encoder.applied["disjunctives from disjunctions"]
