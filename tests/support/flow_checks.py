"""Random flow shops by positions, in many spellings. The prices of their recurrence are held to the graph's values."""

import random as random_module

from driver import favouring, hurried
from forward_checks import check_moves, local_search_of
from structured import StructuredMaker

import fzn_backend
from fzn_backend.solver.strategies.local_search import LocalSearch
from fzn_backend.specialists.local_search.flow_moves import FlowMoves

ORDERS = ["all_different", "inverse", "transposed", "square", "transposed_square"]
TIMINGS = ["finishes", "starts", "blocking"]
COSTS = ["makespan", "latest", "flow_time", "tardiness", "weighted_tardiness"]


class FlowMaker(StructuredMaker):
    def __init__(self, random, size, unit):
        super().__init__(random)
        self.size, self.items, self.unit, self.lines = size, range(size), unit, []
        self.has_inequalities, self.has_releases = self.flip(), self.flip()
        self.machines, self.setups = range(random.randint(2, 3)), random.choice(["none", "pairs", "families"])

    def number(self, high=1000, low=None):
        self.lines.append(f"var {-high * self.unit if low is None else low}..{high * self.unit}: t{len(self.lines)};")
        return f"t{len(self.lines) - 1}"

    def numbers(self, count, low, high):
        return [self.unit * self.random.randint(low, high) for _ in range(count)]

    def total(self, terms, weights=None, constant=0, high=1000):
        self.post("int_lin_eq", [*(weights or [1] * len(terms)), -1], [*terms, result := self.number(high)], -constant)
        return result

    def latest(self, *sums):
        """Of zero and these."""
        result = self.number(low=0)
        if self.has_inequalities:
            for terms in [[], *sums]:
                self.post("int_lin_le", [*[1] * len(terms), -1], [*terms, result], 0)
        else:
            self.post("array_int_maximum", result, [0, *map(self.total, sums)])
        return result

    def order(self, form):
        self.rows = form.endswith("square") and [self.variables(self.size, 0, 1) for _ in self.items]
        if self.rows:
            columns = [*map(list, zip(*self.rows, strict=True))]
            for line in self.rows + columns if form == "square" else columns + self.rows:
                self.post("int_lin_eq", [1] * self.size, line, 1)
            return
        self.jobs = self.variables(self.size, 1, self.size)
        if form == "all_different":
            self.post("sber_all_different", self.jobs)
        else:
            sides = [self.jobs, self.variables(self.size, 1, self.size)]
            forth, back = sides if form == "inverse" else reversed(sides)
            self.post("sber_inverse", forth, 1, back, 1)

    def by_position(self, entries):
        if self.rows:
            return [self.total(row, entries) for row in self.rows]
        return [self.entry(job, entries) for job in self.jobs]

    def entry(self, index, entries):
        self.post("array_int_element", index, entries, result := self.number())
        return result

    def changeovers(self):
        """The set-up before each position."""
        pairs = self.items[1:]
        if self.setups == "pairs" and not self.rows:
            entries = self.numbers(self.size**2, 0, 6)
            indices = [self.total(self.jobs[at - 1 : at + 1], [self.size, 1], -self.size) for at in pairs]
            return [0, *(self.entry(index, entries) for index in indices)]
        if self.setups == "families":
            families, setups = self.by_position([1 + item % 3 for item in self.items]), [0]
            for at in pairs:
                self.post("int_ne_reif", families[at - 1], families[at], differs := self.truth())
                self.post("bool2int", differs, count := self.variables(1, 0, 1)[0])
                setups.append(self.total([count], [3 * self.unit]))
            return setups
        return [0] * self.size

    def completions(self, timing):
        """When the job at each position leaves the last machine."""
        durations = [self.by_position(self.numbers(self.size, 1, 9)) for _ in self.machines]
        releases = self.by_position(self.numbers(self.size, 1, 20)) if self.has_releases else [0] * self.size
        setups, left, completions = [self.changeovers() for _ in self.machines], [], []
        for at in self.items:
            before, left, ready = left, [], [releases[at]]
            for machine in self.machines:
                free = [[*before[machine], setups[machine][at]]] if before else []
                if timing == "starts":
                    ready = [self.latest(ready, *free), durations[machine][at]]
                else:
                    blocked = before[machine + 1 : machine + 2] if timing == "blocking" else []
                    ready = [self.latest(*([*terms, durations[machine][at]] for terms in [ready, *free]), *blocked)]
                left.append(ready)
            completions.append(ready)
        return completions

    def cost(self, kind, completions):
        if kind == "makespan":
            return self.latest(completions[-1])
        if kind == "flow_time":
            return self.total([term for terms in completions for term in terms], high=10**5)
        dues = self.by_position(self.numbers(self.size, -6 * self.size, -5))
        overruns = [[*terms, due] for terms, due in zip(completions, dues, strict=True)]
        if kind == "latest":
            return self.latest(*overruns)
        terms = [self.latest(overrun) for overrun in overruns]
        if kind == "weighted_tardiness":
            weights = self.by_position([self.random.randint(1, 3) for _ in self.items])
            for at in self.items:
                self.post("int_times", weights[at], terms[at], product := self.number(10**4))
                terms[at] = product
        return self.total(terms, high=10**5)


def flow_model(random, size, order=None, timing=None, cost=None, unit=1, has_deadline=False):
    maker = FlowMaker(random, size, unit)
    maker.order(order or random.choice(ORDERS))
    completions = maker.completions(timing or random.choice(TIMINGS))
    total = maker.cost(cost or random.choice(COSTS), completions)
    if has_deadline:
        maker.post("int_lin_le", [1] * len(completions[1]), completions[1], unit * random.randint(15, 40))
    maker.truth()
    maker.constraints[:0] = maker.lines
    return maker.text(f"solve minimize {total};")


def check_prices(text, seed):
    """Returns how many prices it has compared, which is none if the model has no recurrence."""
    rounds, random, count = local_search_of(text, seed)[1], random_module.Random(seed), 0
    if not (rounds and rounds.orders and isinstance(moves := rounds.orders[0], FlowMoves)):
        return 0
    plan, size, offsets = moves.partial, moves.size, set()

    def compare(order, price):
        """The graph's cost in the plan's terms, which lack a constant. A violated graph may have clamped its values."""
        moves.load(order)
        rounds.walk.accept()
        if not rounds.graph.violated:
            offsets.add(rounds.best.present_cost() - price)
            assert len(offsets) == 1, text
        return not rounds.graph.violated

    def cost_of(order):
        nonlocal count
        plan.order = order
        count += compare(order, cost := plan.find_heads())
        return cost

    for _ in range(6):
        order, (first, end) = random.sample(range(size), size), sorted(random.sample(range(size + 1), 2))
        trial = [*order[:first], *random.sample(order[first:end], end - first), *order[end:]]
        cost = cost_of(trial)
        cost_of(order)
        plan.find_tails()
        plan.order = trial
        assert plan.price(first, end, cost) == cost, text
        assert all(cost - slack < plan.price(first, end, cost - slack) <= cost for slack in (1, 5, 1000)), text

        rest, home = order[:first] + order[first + 1 :], random.randrange(size)
        options = [[*rest[:place], order[first], *rest[place:]] for place in [home, *range(size)]]
        best = min(options, key=cost_of)
        least, plan.order = cost_of(best), order
        assert (plan.reinsert(first, home), plan.order) == (least, best), text
    return count


def flow_shop(seed):
    """Some have a deadline, of which the recurrence knows nothing, and some have times that are too large for it."""
    random = random_module.Random(seed)
    unit = random.choice([1, 1, 1, 10**9, 10**13])
    text = flow_model(random, random.randint(3, 6), unit=unit, has_deadline=random.random() < 0.3)
    check_moves(text, seed, steps=10)
    expected = fzn_backend.solve(text, learning="basic", branching="vsids", time_limit=2000)
    with hurried(), favouring(LocalSearch):
        result = fzn_backend.solve(text, free_search=True, verify=True, random_seed=seed, time_limit=2000)
    if result.status is expected.status is fzn_backend.Status.OPTIMAL:
        assert result.objective == expected.objective, text
    return check_prices(text, seed)
