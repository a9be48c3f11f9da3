"""Random models that have a dynamic programme in them: chains, grids and orders, with constraints that break it."""

from itertools import pairwise, permutations

from structured import StructuredMaker

from fzn_backend.posting.constraints.catalogue import ROWS


class SequencedMaker(StructuredMaker):
    """Each structure returns the terms of the cost."""

    def __init__(self, random):
        super().__init__(random)
        self.size = random.randint(3, 5)
        self.items = range(self.size)
        self.decisions = []

    def result(self, low=-60, high=60):
        """A new variable, whose domain is sometimes narrow enough to matter."""
        if self.random.random() < 0.06:
            low, high = self.random.choice([(low, high // 4), (min(2, high), high), (low // 4, high)])
        return self.variables(1, low, high)[0]

    def total(self, weights, terms, constant=0):
        result = self.result()
        self.post("int_lin_eq", [*weights, -1], [*terms, result], -constant)
        return result

    def function(self, name, *arguments):
        result = self.result()
        self.post(name, *((result, *arguments) if name.endswith("imum") else (*arguments, result)))
        return result

    def test(self, name, *arguments):
        truth = self.truth()
        self.post(name, *arguments, truth)
        return truth

    def count(self, truth):
        (number,) = self.variables(1, 0, 1)
        self.post("bool2int", truth, number)
        return number

    def numbers(self, count, low, high):
        return [self.random.randint(low, high) for _ in range(count)]

    def chain(self):
        """A stock that is carried forwards, as an equation or as a bound."""
        self.decisions = amounts = self.variables(self.size + 1, 0, self.random.randint(1, 3))
        stock, terms, form = self.random.randint(0, 3), [], self.random.randrange(4)
        for amount in amounts:
            following, weights = self.result(self.random.choice([0, 0, -9]), 12), [1, *self.numbers(1, -2, 3), -1]
            if form < 2:
                self.post(
                    ["int_lin_eq", "int_lin_le"][form], weights, [stock, amount, following], *self.numbers(1, 0, 2)
                )
            else:
                self.post("int_max" if form == 2 else "int_min", self.total(weights[:2], [stock, amount]), 3, following)
            stock = following
            terms.append(self.looked_up(self.total([1], [amount], 1), 4))
            if self.flip():
                terms.append(stock)
        for _ in range(self.random.randint(0, 3)):
            name = self.random.choice(["int_lin_le", "int_lin_le", "int_lin_eq", "int_lin_ne"])
            row = name, self.numbers(len(amounts), -2, 4), amounts, self.random.randint(0, 9)
            if self.flip():
                self.post(*row)
            else:
                terms.append(self.count(self.test(row[0] + self.random.choice(["_reif", "_imp"]), *row[1:])))
        return terms

    def grid(self):
        width = self.random.randint(2, 3)
        self.decisions = cells = self.variables(width * self.random.randint(2, 4), 0, 1)
        for place, cell in enumerate(cells):
            near = [
                cells[other]
                for other in (place - width, place - 1, place + 1, place + width)
                if 0 <= other < len(cells)
            ]
            name = self.random.choice(["int_lin_le_reif", "int_lin_ne_reif"])
            truth = self.test(name, [1] * len(near), near, self.random.randint(1, 2))
            self.post("bool_clause", [truth], [self.test("int_eq_reif", cell, self.random.randint(0, 1))])
        return [self.total(self.numbers(1, -3, 3), [cell]) for cell in cells]

    def order(self, spare=0):
        self.decisions = self.indices(self.size + spare)
        self.post("sber_all_different", self.decisions)
        return self.decisions

    def timetable(self):
        """Finishing times with set-ups, releases and deadlines."""
        count = self.size + (spare := self.random.choice([0, 0, 0, 1]))
        setups, releases = self.numbers(count * count, self.random.choice([-1, 0, 1]), 5), self.numbers(count, 0, 9)
        deadlines, time, terms = self.numbers(count, 6, 25), 0, []
        for last, job in pairwise(self.order(spare)):
            setup = self.function("array_int_element", self.total([count, 1], [last, job], -count), setups)
            time = self.function(
                "int_max", self.total([1, 1], [time, setup]), self.function("array_int_element", job, releases)
            )
            self.post("int_le", time, self.function("array_int_element", job, deadlines))
            terms.append(self.random.choice([setup, time]))
        return terms

    def stacks(self):
        """Whether an item of a kind has been, or is yet to come."""
        slots, terms = self.order(self.random.choice([0, 0, 0, 1])), []
        for _ in range(2):
            kinds, gate = self.numbers(self.size + 1, 0, 1), self.random.choice(["array_bool_or", "array_bool_and"])
            truths = [self.test("array_bool_element", slot, list(map(bool, kinds))) for slot in slots]
            weights = self.numbers(self.size + 1, -1, 4)
            loads = [self.function("array_int_element", slot, weights) for slot in slots]
            for place in self.items[1:]:
                before, after = self.test(gate, truths[:place]), self.test("array_bool_or", truths[place:])
                part = self.random.choice([loads[:place], loads[place:]])
                open_count = self.count(self.test("array_bool_and", [before, after]))
                terms.append(self.function("int_times", open_count, self.total([1] * len(part), part)))
        return terms

    def positions(self):
        places, terms = self.order(), []
        if self.random.random() < 0.3:
            self.mirror(places)
        for _ in range(3):
            pair = self.random.sample(places, 2)
            first, last = (
                self.function(name, self.random.sample(places, 2))
                for name in ("array_int_minimum", "array_int_maximum")
            )
            if self.flip():
                first, is_before = self.result(1, self.size), self.test("int_lt_reif", *pair)
                for place, negative, positive in zip(
                    self.random.sample(pair, 2), ([is_before], []), ([], [is_before]), strict=True
                ):
                    self.post("bool_clause", [*positive, self.test("int_eq_reif", first, place)], negative)
            for rank in self.items:
                name = self.random.choice(["int_le_reif", "int_le_reif", "int_ne_reif"])
                truths = [self.test(name, first, rank + 1), self.test("int_le_reif", rank + 1, last)]
                terms.append(self.count(self.test("array_bool_and", truths)))
            gap = "int_lin_le", [1, -1], self.random.sample([first, last, *pair], 2), self.random.randint(-1, 2)
            if self.flip():
                self.post(*gap)
            else:
                terms.append(self.count(self.test("int_lin_le_reif", *gap[1:])))
                if self.flip():
                    terms.append(first)
        return terms

    def flags(self):
        """A permutation that is written as whether each item has come by each time."""
        self.decisions = slots = self.variables(self.size, 1, self.size)
        terms = []
        for item in self.items:
            done = [False, *(self.truth() for _ in slots[1:]), True]
            for slot, (before, after) in zip(slots, pairwise(done), strict=True):
                self.post("bool_clause", [after], [before])
                self.post("bool_lt_reif", before, after, self.test("int_eq_reif", slot, item + 1))
                terms.append(self.total(self.numbers(1, 0, 2), [self.count(after)]))
        return terms

    def tour(self):
        """Times along a circuit, in either direction, with waiting."""
        self.decisions = links = self.indices(self.size)
        self.post("sber_circuit", links, 1)
        times = [self.variables(1, low, low + self.random.randint(5, 16))[0] for low in self.numbers(self.size, 0, 4)]
        form, sign = self.random.randrange(3), self.random.choice([1, 1, -1])
        if form == 0:
            for tail in self.items:
                arrival = self.total([1, sign], [times[tail], self.looked_up(links[tail], self.size)], -sign * 4)
                reached = self.function("array_var_int_element", links[tail], [sign * 40, *times[1:]])
                self.post("int_lin_le", [sign, -sign], [self.function("int_max", arrival, 2), reached], 0)
        else:
            for tail, head in permutations(self.items, 2):
                if head and self.random.random() < 0.9:
                    name = self.random.choice(["int_lin_le_imp"] * 5 + ["int_lin_eq_imp"])
                    is_linked = self.test("int_eq_reif", links[tail], head + 1)
                    self.post(name, [sign, -sign], [times[tail], times[head]], -self.random.randint(0, 3), is_linked)
        lateness = [self.function("int_max", self.total([1], [time], -4), 0) for time in times]
        tolls = [self.looked_up(link, self.size) for link in links]
        return self.random.choice([tolls, times, lateness, tolls + lateness])


KINDS = ["chain", "grid", "timetable", "stacks", "positions", "flags", "tour", "circuit", "path", "matrix"]


def sequenced_model(random, kind=None, is_plain=False):
    """Returns the text of a model. A plain one has no side constraints."""
    maker = SequencedMaker(random)
    terms = getattr(maker, kind or random.choice(KINDS))()
    maker.truth()
    side_constraints = 0 if is_plain else random.choice([0, 0, 1, 2])
    for _ in range(side_constraints):
        if maker.decisions and maker.flip():
            maker.post(random.choice(["int_lt", "int_ne"]), maker.decisions[0], random.choice(maker.decisions[1:]))
        else:
            maker.add(random.choice(sorted(ROWS)))
    (total,) = maker.variables(1, -900, 900)
    if random.random() < 0.25:
        maker.post("array_int_maximum", total, terms)
    else:
        maker.post("int_lin_eq", [*(random.randint(1, 3) for _ in terms), -1], [*terms, total], 0)
    goals = [f"minimize {total}"] * 5
    if not is_plain:
        goals += [f"maximize {total}", "satisfy"]
    goal = random.choice(goals)
    search = (
        f":: int_search([{','.join(maker.decisions)}],input_order,indomain_min,complete) " if maker.decisions else ""
    )
    return maker.text(f"solve {search}{goal};", maker.booleans if maker.flip() else ())
