"""Random shops and projects: as plain data for their own search, and written as models in several ways."""

import random as random_module
from collections import Counter
from itertools import combinations, permutations
from unittest.mock import patch

from driver import favouring, hurried, posted
from random_models import render

import fzn_backend
from fzn_backend import Status
from fzn_backend.base import tuning
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.solver.strategies.shop_search import NO_COST, ShopSearch
from fzn_backend.solver.worker.strategy import UnsuitedError
from fzn_backend.specialists.shops.evolution import Evolution
from fzn_backend.specialists.shops.judging import Judging
from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.shop import NEVER, Milestone, Mode, Need, Operation, Shop

STYLES = ["demands", "optional", "alternatives", "implications", "same machine", "arcs", "successors", "predecessors"]
MACHINE_STYLES, CIRCUIT_STYLES = STYLES[3:], STYLES[5:]
EXTRAS = ["tardiness", "set-ups", "deadlines", "holes", "absences", "budgets", "costs", "overlaps", "waits", "blocking"]


def random_shop(random, count, has_only_machines, unit=1, extras=()):
    """Its precedences lead to greater numbers. An operation has at most one mode on each machine."""
    machines = random.randint(1, 4)
    capacities = [1 if has_only_machines else random.choice([1, 3, 8, 2**30]) for _ in range(machines)]
    milestones = [Milestone(1, 0)]
    if "tardiness" in extras:
        milestones = [Milestone(random.randint(1, 4), 0) for _ in range(random.randint(2, 4))]

    def time(most=6):
        return unit * random.choice([0, 0, 0, random.randint(0, most)])

    def mode(number, machine, **fields):
        duration = unit * random.randint(3, 9)
        others = [] if has_only_machines else random.sample(range(machines), random.randint(0, machines))
        needs = [Need(key, duration, random.randint(1, capacities[key]), 0, number) for key in {machine, *others}]
        spends = {row: random.randint(0, 5) for row in range(2 * ("budgets" in extras))}
        return Mode(duration, needs, cost=random.randint(0, 5) * ("costs" in extras), spends=spends, **fields)

    def operation(number):
        fields = {"release": time(), "tails": {random.randrange(len(milestones)): time()}}
        if "tardiness" in extras:
            fields["tails"] = {key: -time(20) for key in fields["tails"]}
        if "deadlines" in extras and random.random() < 0.2:
            fields["deadline"] = unit * random.randint(9 + 4 * number, 9 * count + 9)
        if "holes" in extras:
            fields["holes"] = [(unit * first, unit * (first + random.randint(0, 5))) for first in range(7, 50, 14)]
        lags = {later: time() for later in range(number + 1, count) if random.random() < density}
        lags = {later: lag - unit * random.randint(0, 2) * ("overlaps" in extras) for later, lag in lags.items()}
        waits = {later: lag + time(9) for later, lag in lags.items() if "waits" in extras and random.random() < 0.3}
        chosen = random.sample(range(machines), random.randint(1, min(machines, flexibility)))
        modes = [mode(number, machine, **fields) for machine in chosen]
        if "blocking" in extras and len(lags) == 1 and random.random() < 0.5:
            return Operation(modes, dict.fromkeys(lags, 0), dict.fromkeys(lags, 0), is_elastic=True)
        return Operation(modes, lags, waits)

    flexibility, density = random.randint(1, 3), random.choice([0, 1, 2]) / count
    shop = Shop(list(map(operation, range(count))), capacities, milestones)
    if "set-ups" in extras:  # a detour over a third operation never saves any
        rows = [[unit * random.randint(0, 3) for _ in range(count)] for _ in range(count)]
        shop = shop._replace(setups={machine: rows for machine in range(machines) if capacities[machine] == 1})
    if "absences" in extras:
        away = [Need(key, time(9) + unit, random.randint(1, room), unit * 9) for key, room in enumerate(capacities)]
        shop = shop._replace(absences=away)
    if "budgets" in extras:
        planted = [random.choice(step.modes) for step in shop.operations]
        shop = shop._replace(budgets=[sum(mode.spends[row] for mode in planted) for row in range(2)])
    return shop


def cost_of(shop, starts, numbers):
    """Checks that a schedule breaks nothing, and returns its cost."""
    modes = [operation.modes[number] for operation, number in zip(shop.operations, numbers, strict=True)]
    levels, tasks = [floor for _, floor in shop.milestones], [(away.offset, away, False) for away in shop.absences]
    for operation, start, mode in zip(shop.operations, starts, modes, strict=True):
        end = start + mode.duration
        assert mode.release <= start and end <= mode.deadline
        assert not any(first <= start <= last for first, last in mode.holes)
        assert all(end + lag <= starts[later] for later, lag in operation.lags.items())
        for milestone, tail in mode.tails.items():
            levels[milestone] = max(levels[milestone], end + tail)
        stretch = max(starts[later] - end for later in operation.waits) if operation.is_elastic else 0
        assert all(starts[later] <= end + stretch + wait for later, wait in operation.waits.items())
        tasks += [(start + need.offset, need._replace(duration=need.duration + stretch), True) for need in mode.needs]
    for start, need, _ in tasks:
        running = [other for begin, other, _ in tasks if begin <= start < begin + other.duration]
        load = sum((Counter({other.resource: other.demand}) for other in running), Counter())
        assert load[need.resource] <= shop.capacities[need.resource]
    for (start, need, _), (later, other, _) in permutations([task for task in tasks if task[2]], 2):
        if need.resource == other.resource and need.resource in shop.setups and start <= later:
            assert start + need.duration + shop.setups[need.resource][need.kind][other.kind] <= later
    assert all(sum(mode.spends[row] for mode in modes) <= limit for row, limit in enumerate(shop.budgets))
    weighted = [weight * level for (weight, _), level in zip(shop.milestones, levels, strict=True)]
    return sum(weighted) + sum(mode.cost for mode in modes)


def some_extras(random):
    extras = random.sample(EXTRAS, random.choice([0, 1, 1, 2, 4]))
    return [extra for extra in extras if extra != "blocking" or "set-ups" not in extras]


def evolved_schedules(seed):
    """Each best schedule is feasible and has the cost that it claims, also after adopting a random order."""
    random = random_module.Random(seed)
    sizes = random.randint(2, 40), random.random() < 0.6, random.choice([1, 1, 2**26])
    shop = random_shop(random, *sizes, some_extras(random))
    evolution = Evolution(shop, seed)
    for _ in range(12):
        evolution.run(random.choice([1, 2000, 300_000]))
        if evolution.best.cost < NO_COST:
            assert cost_of(shop, list(evolution.best.starts), evolution.best_modes()) == evolution.best.cost
        starts = [random.choice([random.randint(0, 50), random.randint(-(2**62), 2**62)]) for _ in shop.operations]
        evolution.adopt(starts, [random.randrange(len(operation.modes)) for operation in shop.operations])
    return evolution.best.cost < NO_COST


class ShopWriter:
    """FlatZinc for a shop. Those styles that are for machines need one that has only machines, and nothing blocks."""

    def __init__(self, shop, style):
        self.shop, self.style, self.horizon = shop, style, shop.length()
        self.declarations, self.constraints = [], []
        self.levels = [self.variable(f"{floor}..{2 * self.horizon}") for _, floor in shop.milestones]
        self.starts = [self.start(operation.modes[0]) for operation in shop.operations]
        self.picks = [self.variable(f"1..{len(operation.modes)}") for operation in shop.operations]
        self.lengths = [self.by_mode(number, lambda mode: mode.duration) for number in range(len(self.picks))]
        self.chosen = []  # (operation, mode, its Boolean)
        for number, operation in enumerate(shop.operations):
            self.add_operation(number, operation)
        for row, limit in enumerate(shop.budgets):
            spends = [self.by_mode(number, lambda mode, row=row: mode.spends[row]) for number in range(len(self.picks))]
            self.add("int_lin_le", [1] * len(spends), spends, limit)
        if style == "same machine":
            self.add_pairs()
        for resource in range(len(shop.capacities)):
            members = [
                (number, need, flag)
                for number, mode, flag in self.chosen
                for need in mode.needs
                if need.resource == resource
            ]
            self.add_resource(resource, members)
        costs = [self.by_mode(number, lambda mode: mode.cost) for number in range(len(self.picks))]
        weights = [weight for weight, _ in shop.milestones] + [1] * len(costs)
        self.cost = self.variable(f"0..{100 * self.horizon}")
        self.add("int_lin_eq", [*weights, -1], [*self.levels, *costs, self.cost], 0)

    def variable(self, domain):
        self.declarations.append(f"var {domain}: v{len(self.declarations)} :: output_var;")
        return f"v{len(self.declarations) - 1}"

    def add(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    def define(self, domain, name, *arguments):
        result = self.variable(domain)
        self.add(name, *arguments, result)
        self.constraints[-1] = f"{self.constraints[-1][:-1]} :: defines_var({result});"
        return result

    def start(self, mode):
        values = IntegerSet(mode.holes).complement(mode.release, self.horizon)
        return self.variable(f"{{{','.join(map(str, values))}}}" if mode.holes else f"{mode.release}..{self.horizon}")

    def by_mode(self, number, field):
        entries = list(map(field, self.shop.operations[number].modes))
        return self.define(f"0..{max(entries)}", "array_int_element", self.picks[number], entries)

    def add_operation(self, number, operation):
        start, length, first = self.starts[number], self.lengths[number], operation.modes[0]
        gaps = [(self.levels[milestone], tail) for milestone, tail in first.tails.items()]
        for later, lag in gaps + [(self.starts[successor], lag) for successor, lag in operation.lags.items()]:
            self.add("int_lin_le", [1, 1, -1], [start, length, later], -lag)
        for later, wait in {} if operation.is_elastic else operation.waits.items():
            self.add("int_lin_le", [-1, -1, 1], [start, length, self.starts[later]], wait)
        if first.deadline < NEVER:
            self.add("int_lin_le", [1, 1], [start, length], first.deadline)
        for place, mode in enumerate(operation.modes, 1):
            self.chosen.append((number, mode, self.define("bool", "int_eq_reif", self.picks[number], place)))

    def order(self, resource, first, second):
        """Whether the first is ahead of the second, by any set-up."""
        setup = self.shop.setups[resource][first][second] if resource in self.shop.setups else 0
        terms = [self.starts[first], self.lengths[first], self.starts[second]]
        return self.define("bool", "int_lin_le_reif", [1, 1, -1], terms, -setup)

    def add_pairs(self):
        machines = [self.by_mode(number, lambda mode: mode.needs[0].resource) for number in range(len(self.picks))]
        for first, second in combinations(range(len(machines)), 2):
            same = self.define("bool", "int_eq_reif", machines[first], machines[second])
            self.add("bool_clause", [self.order(0, first, second), self.order(0, second, first)], [same])

    def add_resource(self, resource, members):
        if self.style in CIRCUIT_STYLES:
            self.add_circuit(resource, members)
        elif self.style == "implications" or (resource in self.shop.setups and self.style != "same machine"):
            for (first, _, one), (second, _, other) in combinations(members, 2):
                orders = [self.order(resource, first, second), self.order(resource, second, first)]
                self.add("bool_clause", orders, [one, other])
        if self.style not in MACHINE_STYLES or self.shop.absences:
            self.add_global(resource, members)

    def add_circuit(self, resource, members):
        """Its last place is the idle machine."""
        idle = len(members) + 1
        links = [self.variable(f"1..{idle}") for _ in range(idle)]
        self.add("sber_subcircuit", links, 1)
        setups = self.shop.setups.get(resource) or [[0] * len(self.starts)] * len(self.starts)
        far = 3 * self.horizon
        for place, (number, need, flag) in enumerate(members):
            self.add("int_ne_reif", links[place], place + 1, flag)
            self.add("bool_clause", [self.define("bool", "int_ne_reif", links[-1], idle)], [flag])
            others = [(at, *member[:2]) for at, member in enumerate(members, 1) if member[0] != number]
            if self.style == "arcs":
                for at, other, _ in others:
                    is_next = self.define("bool", "int_eq_reif", links[place], at)
                    self.add("bool_clause", [self.order(resource, number, other)], [is_next])
                continue
            sign, gaps = 1 if self.style == "successors" else -1, [0] * idle
            for at, other, rival in others:
                gaps[at - 1] = (need.duration + setups[number][other], rival.duration + setups[other][number])[sign < 0]
            entries = [*(self.starts[member[0]] for member in members), sign * far]
            linked = self.define(f"{-far}..{far}", "array_var_int_element", links[place], entries)
            gap = self.define(f"0..{max(gaps)}", "array_int_element", links[place], gaps)
            self.add("int_lin_le", [sign, 1, -sign], [self.starts[number], gap, linked], 0)

    def add_global(self, resource, members):
        starts, present = [self.starts[number] for number, *_ in members], [flag for *_, flag in members]
        durations, demands = [self.stay(*member[:2]) for member in members], [need.demand for _, need, _ in members]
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
        for away in self.shop.absences:
            if away.resource == resource:
                for column, entry in (starts, away.offset), (durations, away.duration), (demands, away.demand):
                    column.append(entry)
                present.append(True)
        if self.style != "demands" and self.shop.capacities[resource] == 1:
            self.add("sber_disjunctive", starts, durations, present, False)
        else:
            self.add("sber_cumulative", starts, durations, demands, present, self.shop.capacities[resource])

    def stay(self, number, need):
        if not self.shop.operations[number].is_elastic:
            return need.duration
        (later,), stay = self.shop.operations[number].waits, self.variable(f"0..{self.horizon}")
        self.add("int_lin_eq", [1, 1, -1], [self.starts[number], stay, self.starts[later]], 0)
        return stay

    def text(self):
        return "\n".join([*self.declarations, *self.constraints, f"solve minimize {self.cost};"])


def random_writers(random, most):
    """One shop, in a random style and in the plainest."""
    style, extras = random.choice(STYLES), some_extras(random)
    extras = [extra for extra in extras if extra != "blocking" or style not in MACHINE_STYLES]
    has_only_machines = style in MACHINE_STYLES or random.random() < 0.5
    shop = random_shop(random, random.randint(2, most), has_only_machines, extras=extras)
    return ShopWriter(shop, style), ShopWriter(shop, "demands")


def add_unknowns(random, writers):
    """Constraints and terms of the cost that no shop has, and some that it may have."""
    for _ in range(random.choice([0, 0, 1, 3])):
        first, second = random.sample(range(len(writers[0].starts)), 2)
        name, gap = random.choice(["le", "ne", "eq", "remainder", "modes", "square"]), random.randint(-5, 9)
        for writer in writers:
            if name == "remainder":
                writer.add("int_mod", writer.starts[first], 3, gap % 3)
            elif name == "modes":
                writer.add("int_ne", writer.picks[first], writer.picks[second])
            elif name == "square":
                square = writer.define(f"0..{writer.horizon**2}", "int_times", *[writer.starts[first]] * 2)
                writer.cost = writer.define(f"0..{10**9}", "int_plus", writer.cost, square)
            else:
                writer.add(f"int_lin_{name}", [1, -1], [writer.starts[first], writer.starts[second]], gap)


def shop_model(seed):
    """However a shop is written, and whatever else the model says, the optimum is that of plain search."""
    random = random_module.Random(seed)
    writer, plain = writers = random_writers(random, 7)
    add_unknowns(random, writers)
    expected = fzn_backend.solve(plain.text(), learning="basic", branching="vsids", verify=True)
    with hurried(), favouring(ShopSearch):
        result = fzn_backend.solve(writer.text(), free_search=True, verify=True, random_seed=seed)
    assert result.status in (Status.OPTIMAL, Status.UNSATISFIABLE), writer.text()
    assert (result.status, result.objective) == (expected.status, expected.objective), writer.text()


def priced_schedules(seed):
    """The cost at which the search arrives by its shortcuts is the graph's own, and the graph finds no fault."""
    random = random_module.Random(seed)
    writer, _ = random_writers(random, 16)
    worker = posted(writer.text(), free_search=True)
    if not worker.engine.propagate() or worker.cost_bounds()[0] == worker.cost_bounds()[1]:
        return False
    try:
        strategy = ShopSearch(worker)
        strategy.build()
    except UnsuitedError:
        return False
    evolution, judging = strategy.evolution, Judging(worker.encoder, strategy.reading)
    judge = judging.full_judge()
    # The record of structure leaves out disjunctions that make no machine of three tasks.
    is_whole = writer.style not in MACHINE_STYLES and not writer.shop.setups
    if (
        strategy.needs_judge or not judging.knows_cost
    ):  # a task that needs nothing scarce is no operation, so its mode is open
        return False
    for _ in range(10):
        evolution.run(random.choice([1, 2000, 100_000]))
        for schedule in [evolution.best, *annealed_schedules(evolution)]:
            if schedule.cost < NO_COST and not schedule.violation:
                verdict = Schedule(0)
                verdict.starts, verdict.modes, verdict.cost = schedule.starts, schedule.modes, -1
                judge.assess(verdict)
                assert verdict.cost == schedule.cost, writer.text()
                assert not (verdict.violation and is_whole), writer.text()
    return evolution.best.cost < NO_COST


def annealed_schedules(evolution):
    """After each of the next moves of annealing, the schedule with the price that the move has given it."""
    for _ in range(50 if evolution.is_walking and not evolution.is_classic else 0):
        if evolution.annealer.try_move():
            evolution.annealer.keep(schedule := Schedule(len(evolution.best.starts)))
            yield schedule


def flawed_machines(seed):
    """Implications with some missing, or with other gaps or guards, have the same optimum whatever is recovered."""
    random = random_module.Random(seed)
    shop = random_shop(random, random.randint(4, 7), True, extras=random.choice([[], ["set-ups"]]))
    writer = ShopWriter(shop, random.choice([*MACHINE_STYLES[:2], random.choice(STYLES)]))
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
