"""Small random FlatZinc models. Domains have holes and negatives; arguments repeat, or are constants."""

from itertools import pairwise, product
from math import prod

from fzn_backend.model.meaning import is_satisfied
from fzn_backend.posting.constraints.catalogue import REIFIED_WITHOUT_SUFFIX, ROWS

MOST_ASSIGNMENTS = 3000


def render(value):
    if isinstance(value, list):
        return "[" + ",".join(map(render, value)) + "]"
    if isinstance(value, set):
        return "{" + ",".join(map(str, sorted(value))) + "}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def crowded_model(random):
    """One global over full, narrow domains, where the rules that reason about sets come into play."""
    count = random.randint(4, 5)
    names = [f"x{index}" for index in range(count)]
    lengths, demands = ([random.randint(1, most) for _ in names] for most in (3, 2))
    tasks, present = f"{render(names)},{render(lengths)}", render([True] * count)
    highest, constraint = random.choice(
        [
            (4, f"sber_all_different({render(names)}){random.choice([':: bounds', ':: domain'])}"),
            (9 - count, f"sber_cumulative({tasks},{render(demands)},{present},{random.randint(2, 3)})"),
            (9 - count, f"sber_cumulative({tasks},{render(demands)},{present},3)"),
            (7, f"sber_disjunctive({render(names[:4])},{render(lengths[:4])},[true,true,true,true],true)"),
        ]
    )
    declarations = "".join(f"var 0..{highest}: {name} :: output_var;" for name in names if name in constraint)
    return f"{declarations} constraint {constraint}; solve satisfy;"


def brute_force(model):
    """All solutions, as tuples in the order of declaration."""
    return [
        values
        for values in product(*(list(variable.domain) for variable in model.variables))
        if all(is_satisfied(item, lambda variable, values=values: values[variable.index]) for item in model.constraints)
    ]


class ModelMaker:
    """With `far`, some numbers lie at the edge of the integer range."""

    def __init__(self, random, reuse=0.12, far=False, most_assignments=MOST_ASSIGNMENTS):
        self.random = random
        self.reuse = reuse
        self.far = far
        self.most_assignments = most_assignments
        self.domains = {}
        self.booleans = set()
        self.unsearched = set()  # the names that annotations must leave alone
        self.constraints = []

    def text(self, solve="solve satisfy;", hidden=()):
        lines = [
            f"var {'bool' if name in self.booleans else render(domain)}: {name}"
            f"{'' if name in hidden else ' :: output_var'};"
            for name, domain in self.domains.items()
        ]
        return "\n".join([*lines, *self.constraints, solve]) + "\n"

    def number(self, low=-3, high=4):
        if self.far and self.random.random() < 0.25:
            size = self.random.choice([2**31, 2**32, 2**40, 2**60, 2**61, 2**62]) - self.random.randint(0, 2)
            return size if low >= 0 else size * self.random.choice([-1, 1])
        return self.random.randint(low, high)

    def declare(self, domain, prefix):
        name = f"{prefix}{len(self.domains)}"
        self.domains[name] = domain
        return name

    def room(self):
        return self.most_assignments // prod(map(len, self.domains.values()))

    def integer(self, low=-3, high=4):
        known = [name for name in self.domains if name not in self.booleans]
        if self.random.random() < 0.08:
            return self.number(low, high)
        if self.room() < 2 or self.random.random() < self.reuse:
            return self.random.choice(known) if known and self.random.random() < 0.8 else self.number(low, high)
        size = min(self.random.randint(2, 5), self.room(), high - low + 1)
        if self.random.random() < 0.6:
            start = min(self.number(low, high - size + 1), 2**62 - size + 1)
            return self.declare(set(range(start, start + size)), "x")
        return self.declare({self.number(low, high) for _ in range(size + 1)} if self.room() > size else {low}, "x")

    def boolean(self):
        if self.random.random() < 0.08 or (self.room() < 2 and not self.booleans):
            return self.random.random() < 0.5
        if self.booleans and (self.room() < 2 or self.random.random() < self.reuse):
            return self.random.choice(sorted(self.booleans))
        name = self.declare({0, 1}, "b")
        self.booleans.add(name)
        return name

    def integers(self, count, low=-3, high=4):
        return [self.integer(low, high) for _ in range(count)]

    def members(self, low=-3, high=4):
        return {self.number(low, high) for _ in range(self.random.randint(0, 5))}

    def flip(self):
        return self.random.random() < 0.5

    def add(self, name):
        row = ROWS[name + "_reif" if name in REIFIED_WITHOUT_SUFFIX and (name != "bool_xor" or self.flip()) else name]
        control = [self.boolean()] if row.form in ("reif", "imp") else []
        definition = getattr(self, name.removesuffix("_reif").removesuffix("_imp"), None)
        arguments = definition() if definition else self.by_signature(row.kinds[: len(row.kinds) - len(control)])
        strength = self.random.choice(["", "", " :: domain", " :: bounds"])
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments + control))}){strength};")

    def by_signature(self, kinds):
        makers = {"i": self.number, "b": self.flip, "s": self.members, "I": self.integer, "B": self.boolean}
        common = self.random.randint(0, 6)
        return [
            makers[kind]()
            if len(kind) == 1
            else [makers[kind[0]]() for _ in range(common if "n" in kind else self.random.randint(0, 4))]
            for kind in kinds
        ]

    # Constraints that random arguments of the right types would hardly ever exercise.

    def int_lin_le(self):
        count = self.random.randint(0, 8)
        span = (0, 1) if count > 5 else self.random.choice([(-3, 4), (0, 2)])
        return [[self.number(-5, 6) for _ in range(count)], self.integers(count, *span), self.number(-4, 9)]

    int_lin_eq = int_lin_ne = int_lin_le

    def int_times(self):
        return [self.integer(-4, 6), self.integer(-4, 6), self.integer(-9, 12)]

    def int_pow(self):
        return [self.integer(-3, 3), self.integer(*self.random.choice([(-3, 4), (61, 67)])), self.integer(-2, 9)]

    def int_div(self):
        return [self.integer(-9, 12), self.integer(), self.integer()]

    int_mod = int_div

    def array_var_int_element(self):
        return [self.integer(0, 4), *reversed([self.integer(), self.integers(self.random.randint(0, 4))])]

    def sber_all_different(self):
        return [self.integers(self.random.randint(0, 6), *self.random.choice([(0, 4), (0, 5), (-3, 4)]))]

    def sber_all_different_except(self):
        return [*self.sber_all_different(), {self.number(0, 3) for _ in range(self.random.randint(0, 2))}]

    def successors(self, count, first):
        if self.flip() and self.room() >= count**count > 1:
            return [self.declare(set(range(first, first + count)), "x") for _ in range(count)]
        return self.integers(count, first - (count < 3), first + max(count - 1, 1))

    def sber_circuit(self):
        first = self.random.randint(-2, 2)
        self.most_assignments += 200
        return [self.successors(self.random.choice([0, 1, 2, 3, 4, 4, 5, 5]), first), first]

    sber_subcircuit = sber_circuit

    def sber_inverse(self):
        count, first, second = self.random.randint(0, 3), self.random.randint(-2, 2), self.random.randint(-2, 2)
        return [
            self.successors(count, second),
            first,
            self.successors(count + (self.random.random() < 0.05), first),
            second,
        ]

    def sber_table_int(self):
        arity, rows = self.random.randint(1, 5), self.random.choice([0, 3, 12, 30, 150])
        return [self.integers(arity, 0, 3), [self.number(0, 3) for _ in range(arity * rows)]]

    def sber_table_bool(self):
        arity = self.random.randint(1, 6)
        return [
            [self.boolean() for _ in range(arity)],
            [self.flip() for _ in range(arity * self.random.randint(0, 14))],
        ]

    def sber_regular(self):
        states, symbols = self.random.randint(1, 5), self.random.choice([{1, 2}, {0, 1, 2}, {0, 2, 3}])
        transitions = [self.random.randint(self.flip(), states) for _ in range(states * len(symbols))]
        accepting = {self.random.randint(1, states) for _ in range(2)}
        return [
            self.integers(self.random.randint(0, 7), 0, 2),
            symbols,
            transitions,
            self.random.randint(1, states),
            accepting,
        ]

    def sber_regular_nfa(self):
        word, symbols, transitions, start, accepting = self.sber_regular()
        states = len(transitions) // len(symbols)
        more = [{self.random.randint(1, states) for _ in range(self.random.randint(0, 2))} for _ in transitions]
        return [word, symbols, more, start, accepting]

    def sber_cost_regular(self):
        total, automaton = self.integer(0, 7), self.sber_regular()
        return [*automaton, [self.random.randint(-1, 3) for _ in automaton[2]], total]

    def sber_mdd_nondet(self):
        word, tails, labels, heads = self.sber_mdd()
        return [word, tails, [label | {self.random.randint(0, 3)} for label in labels], heads]

    def sber_cost_mdd(self):
        total, diagram = self.integer(0, 7), self.sber_mdd()
        return [*diagram, [self.random.randint(-1, 3) for _ in diagram[1]], total]

    def sber_nvalue(self):
        return [self.integer(0, 4), self.integers(self.random.randint(0, 5), *self.random.choice([(0, 3), (-3, 7)]))]

    def sber_mdd(self):
        depth = self.random.randint(1, 5)
        layers = [[1], *([2 + 3 * level + place for place in range(3)] for level in range(depth - 1)), [0]]
        edges = []
        for tails, heads in pairwise(layers):
            for tail in tails:
                values = self.random.sample(range(4), 4)
                edges += [(tail, set(part), self.random.choice(heads)) for part in (values[:2], values[2:3])]
        return [self.integers(depth, 0, 3), *map(list, zip(*edges, strict=True))]

    def sber_lex_int(self):
        count = self.random.randint(0, 4)
        pairs = [self.integers(2, 0, 2) for _ in range(count)]
        xs, ys = [x for x, _ in pairs], [y for _, y in pairs]
        for word in (xs, ys):
            if self.random.random() < 0.15:
                word.append(1)
        return [xs, ys, self.flip()]

    def sber_value_precede(self):
        return [self.number(0, 2), self.number(0, 2), self.integers(self.random.randint(0, 5), 0, 3)]

    def mostly_fixed(self, count, low, high):
        return [self.integer(0, high) if self.random.random() < 0.2 else self.number(low, high) for _ in range(count)]

    def tasks(self, most):
        count = self.random.randint(1, most)
        present = [self.boolean() if self.random.random() < 0.15 else True for _ in range(count)]
        durations = self.mostly_fixed(count, self.random.random() < 0.8, 3)
        return self.integers(count, 0, 2 * count), durations, present

    def sber_disjunctive(self):
        return [*self.tasks(5), self.flip()]

    def sber_cumulative(self):
        starts, durations, present = self.tasks(6)
        return [starts, durations, self.mostly_fixed(len(starts), 1, 3), present, self.mostly_fixed(1, 2, 4)[0]]

    def sber_diffn(self):
        count = self.random.randint(1, 3)
        sizes = [self.mostly_fixed(count, 0, 2) for _ in range(2)]
        return [self.integers(count, 0, 3), self.integers(count, 0, 3), *sizes, self.flip()]

    def sber_diffn_k(self):
        dimensions = self.random.randint(1, 3)
        count = dimensions * self.random.randint(1, 3)
        sizes = self.mostly_fixed(count, self.random.choice([-1, 0, 1, 1]), 2)
        return [dimensions, self.integers(count, 0, 2), sizes, self.flip()]

    def graph(self, terminals=0, is_weighted=False):
        """Tails, heads, perhaps weights, terminals, nodes, edges, and perhaps the total."""
        size = self.random.randint(1, 5)
        count = self.random.randint(size - 1, size + 3)
        pairs = [self.random.sample(range(1, size + 1), 2) if size > 1 else (1, 1) for _ in range(count)]
        ends = [[pair[side] if self.random.random() < 0.97 else pair[0] for pair in pairs] for side in range(2)]
        weights = [[self.number(self.random.choice([-2, 1]), 4) for _ in range(count)]] if is_weighted else []
        edges = [self.boolean() for _ in range(count)]
        total = [self.integer(1, 9)] if is_weighted else []
        named = [self.integer(0, size) if self.flip() else self.random.randint(1, size) for _ in range(terminals)]
        is_spanning = self.random.random() < 0.3
        nodes = [is_spanning or self.room() < 2 or self.boolean() for _ in range(size)]
        return [*ends, *weights, *named, nodes, edges, *total]

    sber_connected = sber_dag = graph

    def sber_reachable(self):
        return self.graph(1)

    def sber_tree(self):
        return self.graph(0, is_weighted=True)

    def sber_arborescence(self):
        return self.graph(1, is_weighted=True)

    def sber_path(self):
        return [*self.graph(2, is_weighted=True), self.flip()]

    def add_matrix_element(self):
        """A lookup as MiniZinc writes it: an equation defines the index from the subscripts."""
        height, width = self.random.randint(1, 3), self.random.randint(2, 3)
        row, column = self.integer(1, height + self.flip()), self.integer(self.flip(), width)
        index, result = self.declare(set(range(1, height * width + 1)), "x"), self.integer(0, 4)
        entries = self.mostly_fixed(height * width, 0, 4)
        self.constraints += (
            f"constraint int_lin_eq([{width},1,-1],{render([row, column, index])},{width}) :: defines_var({index});",
            f"constraint array_var_int_element({index},{render(entries)},{render(result)});",
        )


def linear_cost_model(random):
    """A maker with a model that is too large for brute force, whose variable `total` is a sum of all the others."""
    maker = ModelMaker(random, reuse=0.9, most_assignments=1)
    names = [maker.declare(set(range(random.choice([2, 2, 4, 9]))), "x") for _ in range(random.randint(10, 22))]

    def some(low, high):
        return random.sample(names, random.randint(low, min(high, len(names))))

    def weights(terms, low=1, high=30):
        return render([random.randint(low, high) for _ in terms])

    for _ in range(random.randint(2, 6)):
        terms, tasks = some(6, 22), some(3, 5)
        maker.constraints += random.choice(
            [
                [f"constraint int_lin_le({weights(terms, -4)},{render(terms)},{12 * len(terms)});"],
                [f"constraint int_lin_eq({weights(terms, 1, 9)},{render(terms)},{5 * len(terms)});"],
                [
                    f"constraint sber_cumulative({render(tasks)},{weights(tasks, 1, 3)},{weights(tasks, 1, 3)},"
                    f"{render([True] * len(tasks))},5);"
                ],
                [f"constraint sber_disjunctive({render(tasks[:3])},{weights('abc', 1, 2)},[true,true,true],true);"],
                [f"constraint int_lin_{random.choice(['eq', 'le'])}({render([1] * len(tasks))},{render(tasks)},1);"],
                [f"constraint sber_lex_int({render(some(5, 5))},{render(some(5, 5))},true);"],
                [
                    f"constraint sber_regular({render(terms)},0..8,"
                    f"{render([random.randint(1, 4) for _ in range(36)])},1,1..2);"
                ],
                [f"constraint sber_table_int({render(tasks)},{weights(range(60 * len(tasks)), 0, 3)});"],
            ]
        )
    maker.constraints.insert(0, "var -9999..9999: total :: output_var;")
    maker.constraints.append(f"constraint int_lin_eq({weights(names, -5)[:-1]},-1],{render([*names, 'total'])},0);")
    return maker
