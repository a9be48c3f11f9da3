"""Random models with the structures that the forward graph looks for, in many forms and with side constraints."""

from itertools import combinations, permutations

from random_models import ModelMaker, render

from fzn_backend.posting.constraints.catalogue import ROWS


class StructuredMaker(ModelMaker):
    """Each structure returns the terms that the cost adds up."""

    def __init__(self, random):
        super().__init__(random, reuse=1, most_assignments=1)
        self.size = random.randint(4, 6)
        self.items = range(self.size)

    def post(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    def variables(self, count, low, high):
        return [self.declare(set(range(low, high + 1)), "x") for _ in range(count)]

    def truth(self):
        name = self.declare({0, 1}, "b")
        self.booleans.add(name)
        return name

    def indices(self, high):
        """Variables for a permutation. Their domains have some holes, and one may be fixed."""
        names = self.variables(self.size, 1, high)
        for name in self.random.sample(names, self.random.choice([0, 0, 2])):
            self.domains[name].remove(self.random.randint(1, high))
        if self.random.random() < 0.3:
            self.domains[self.random.choice(names)] = {self.random.randint(1, high)}
        return names

    def looked_up(self, index, count):
        (result,) = self.variables(1, 0, 9)
        self.post("array_int_element", index, [self.random.randint(0, 9) for _ in range(count)], result)
        return result

    def circuit(self):
        successors = self.indices(self.size)
        self.post(self.random.choice(["sber_circuit"] * 3 + ["sber_subcircuit"]), successors, 1)
        if self.flip():
            self.mirror(successors)
        costs = [self.looked_up(name, self.size) for name in successors]
        return costs + self.loads(successors) * self.random.randint(0, 1)

    def fleet(self):
        """A subcircuit for each of two vehicles, through a depot that comes first or last."""
        self.size, depot = 4, self.random.choice([0, 3])
        self.items, costs = range(self.size), []
        circuits = [self.indices(self.size) for _ in range(2)]
        for successors in circuits:
            self.post("sber_subcircuit", successors, 1)
            costs += [self.looked_up(name, self.size) for name in successors]
        for item in set(self.items) - {depot}:
            visits = [self.truth() for _ in circuits]
            for successors, visit in zip(circuits, visits, strict=True):
                self.post("int_ne_reif", successors[item], item + 1, visit)
            self.post(self.random.choice(["bool_lin_eq", "bool_lin_eq", "bool_lin_le"]), [1, 1], visits, 1)
        return costs

    def mirror(self, forth):
        back = self.variables(self.size, 1, self.size)
        if self.flip():
            self.post("sber_inverse", forth, 1, back, 1)
        else:
            for item in self.items:
                self.post("array_var_int_element", forth[item], back, item + 1)

    def loads(self, links):
        loads = [0, *self.variables(self.size - 1, 0, self.random.choice([8, 20]))]
        relation, form = self.random.choice(["int_lin_eq", "int_lin_le"]), self.random.randrange(3)
        demands = [self.random.randint(0, 3) for _ in self.items]
        if form == 0:
            for item in self.items[1:]:
                (before,) = self.variables(1, 0, 20)
                self.post("array_var_int_element", links[item], loads, before)
                self.post(relation, [1, -1], [before, loads[item]], -demands[item])
        else:
            for tail, head in permutations(self.items, 2):
                if head:
                    is_linked = self.truth()
                    self.post("int_eq_reif", links[tail], head + 1, is_linked)
                    if form == 1:
                        self.post(f"{relation}_imp", [1, -1], [loads[tail], loads[head]], -demands[head], is_linked)
                    else:
                        self.post("int_lin_le", [1, -1, 30], [loads[tail], loads[head], is_linked], 30 - demands[head])
        return loads[1:]

    def path(self):
        values = self.size + self.random.choice([0, 0, 1])
        slots, table = self.indices(values), [self.random.randint(0, 9) for _ in range(values * values)]
        self.post("sber_all_different", slots)
        if values == self.size and self.flip():
            self.mirror(slots)
        costs = self.variables(self.size - 1, 0, 9)
        for place, cost in enumerate(costs):
            (index,) = self.variables(1, 1, values * values)
            self.post("int_lin_eq", [values, 1, -1], [slots[place], slots[place + 1], index], values)
            self.post("array_int_element", index, table, cost)
        return costs

    def matrix(self):
        rows = [self.variables(self.size, 0, 1) for _ in self.items]
        if self.flip():
            self.domains[rows[0][1]] = {0}
        columns = list(map(list, zip(*rows, strict=True)))
        for line in rows + columns[: self.random.choice([0, 2, self.size, self.size])]:
            self.post("int_lin_eq", [1] * self.size, line, 1)
        opens = self.variables(self.size, 0, 1)
        for column, is_open in zip(columns, opens, strict=True):
            self.post("int_lin_le", [*(self.random.randint(1, 3) for _ in column), -5], [*column, is_open], 0)
        return opens + [name for row in rows for name in row]

    def machine(self):
        starts, times = self.variables(self.size, 0, 18), [self.random.randint(1, 3) for _ in self.items]
        form, most_setup = self.random.randrange(4), self.random.choice([0, 0, 2])
        if form == 0:
            self.post("sber_disjunctive", starts, times, [True] * self.size, self.flip())
        else:
            for first, second in combinations(self.items, 2):
                truths = [self.truth() for _ in range(2 if form < 3 else 1)]
                for side, (tail, head) in enumerate(((first, second), (second, first))):
                    pair, gap = [starts[tail], starts[head]], times[tail] + self.random.randint(0, most_setup)
                    if form < 3:
                        self.post(
                            "int_lin_le_reif" if form == 1 else "int_lin_le_imp", [1, -1], pair, -gap, truths[side]
                        )
                    else:
                        self.post(
                            "int_lin_le", [1, -1, -25 if side else 25], [*pair, *truths], -gap if side else 25 - gap
                        )
                if form < 3:
                    self.post("bool_clause", truths, [])
        return starts


def structured_model(random):
    """Returns the text of a model. Some of its Booleans are hidden, so that presolve may loosen them."""
    maker = StructuredMaker(random)
    terms = random.choice([maker.circuit, maker.circuit, maker.fleet, maker.path, maker.matrix, maker.machine])()
    maker.truth()
    for _ in range(random.choice([0, 0, 1, 2])):
        maker.add(random.choice(sorted(ROWS)))
    (total,) = maker.variables(1, 0, 600)
    if random.random() < 0.2:
        maker.post("array_int_maximum", total, terms)
    else:
        maker.post("int_lin_eq", [*(random.randint(1, 3) for _ in terms), -1], [*terms, total], 0)
    return maker.text(
        f"solve {'maximize' if random.random() < 0.15 else 'minimize'} {total};", maker.booleans if maker.flip() else ()
    )
