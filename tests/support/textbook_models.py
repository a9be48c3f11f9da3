"""Tiny textbook models with random data and random flaws, for the rows, cuts and symmetries that their structure earns.

Each maker returns a Sketch, whose solutions are few enough to list.
"""

from itertools import combinations, permutations

from random_models import render


class Sketch:
    def __init__(self):
        self.declarations, self.constraints, self.costs = [], [], {}

    def variables(self, count, low, high):
        first = len(self.declarations)
        names = [f"v{number}" for number in range(first, first + count)]
        self.declarations += [f"var {low}..{high}: {name} :: output_var;" for name in names]
        return names

    def post(self, name, *arguments, defines=None):
        annotation = f" :: defines_var({defines})" if defines else ""
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))}){annotation};")

    def reified(self, name, *arguments):
        control = f"v{len(self.declarations)}"
        self.declarations.append(f"var bool: {control} :: output_var;")
        self.post(f"{name}_reif", *arguments, control, defines=control)
        return control

    def indicator(self, name, *arguments):
        control, (number,) = self.reified(name, *arguments), self.variables(1, 0, 1)
        self.post("bool2int", control, number, defines=number)
        return number

    def result(self, name, *arguments, low=0, high=999):
        (result,) = self.variables(1, low, high)
        self.post(name, *arguments, result, defines=result)
        return result

    def price(self, names, weights):
        self.costs |= dict(zip(names, weights, strict=True))

    def text(self, solve="solve satisfy;"):
        return "\n".join([*self.declarations, *self.constraints, solve])

    def minimising(self):
        if list(self.costs.values()) == [1]:
            return self.text(f"solve minimize {next(iter(self.costs))};")
        total = f"constraint int_lin_eq({[*self.costs.values(), -1]},{render([*self.costs, 'total'])},0);"
        return "var -99999..99999: total :: output_var;" + self.text(total + "solve minimize total;")


def numbers(random, count, low, high):
    return [random.randint(low, high) for _ in range(count)]


def lot_sizes(random):
    sketch, periods, is_running = Sketch(), 4, random.random() < 0.5
    demands, low = numbers(random, periods, 0, 3), random.choice([0, 0, 1])
    made, stocks = sketch.variables(periods, 0, random.randint(4, 7)), sketch.variables(periods, low, low + 5)
    for period, stock in enumerate(stocks):
        if is_running or not period:
            terms = [*made[: period + 1], stock]
            sketch.post("int_lin_eq", [1] * (period + 1) + [-1], terms, sum(demands[: period + 1]) - low)
        else:
            sketch.post("int_lin_eq", [1, 1, -1], [stocks[period - 1], made[period], stock], demands[period])
    if random.random() < 0.5:
        runs = [sketch.indicator("int_le", 1, amount) for amount in made]
    else:
        runs = sketch.variables(periods, 0, 1)
        for amount, run in zip(made, runs, strict=True):
            sketch.post("int_lin_le", [1, -50], [amount, run], random.choice([0, 0, 0, 1]))
    sketch.price(runs + stocks, numbers(random, periods, 5, 12) + numbers(random, periods, 1, 3))
    return sketch


def backlogs(random):
    """Stock and backlog are variables of their own, or the parts of a level. One may have another floor."""
    sketch, periods, has_levels = Sketch(), 4, random.random() < 0.6
    made, before, costly = sketch.variables(periods, 0, random.randint(4, 5)), {}, []
    for amount, demand in zip(made, numbers(random, periods, 0, 3), strict=True):
        if has_levels:
            level, opposite = sketch.variables(2, -3, 3)
            now = {level: 1}
            sketch.post("int_lin_eq", [1, 1], [level, opposite], int(random.random() < 0.1), defines=opposite)
            costly += [sketch.result("int_max", int(random.random() < 0.1), part, high=3) for part in (level, opposite)]
        else:
            costly += sketch.variables(2, 0, 2)
            now = {costly[-2]: 1, costly[-1]: -1}
        weights = [1, *before.values(), *(-weight for weight in now.values())]
        sketch.post("int_lin_eq", weights, [amount, *before, *now], demand, defines=level if has_levels else None)
        before = now
    runs = [sketch.indicator("int_le", 1, amount) for amount in made]
    sketch.price(runs + costly, numbers(random, periods, 5, 12) + numbers(random, 2 * periods, 1, 4))
    return sketch


def units(random):
    """Each output is zero or within a range, has a ramp, and a unit that has just switched stays so."""
    sketch, hours, outputs = Sketch(), 3, []
    for _ in range(2):
        low = random.randint(2, 4)
        outputs.append(sketch.variables(hours, 0, 5))
        if random.random() < 0.5:
            sketch.declarations[-hours:] = [
                f"var {render({0, *range(low, 6)})}: {name} :: output_var;" for name in outputs[-1]
            ]
        else:
            for output in outputs[-1]:
                sketch.post(
                    "bool_clause", [sketch.reified("int_le", low, output)], [sketch.reified("int_le", 1, output)]
                )
        on = [sketch.reified("int_le", 1, output) for output in outputs[-1]]
        sketch.post("bool_clause", [sketch.reified("bool_eq", *on[:2]), sketch.reified("bool_eq", *on[1:])], [])
        (step,) = sketch.variables(1, -4, 4)
        sketch.post("int_lin_eq", [1, -1, -1], [*outputs[-1][:2], step], 0, defines=step)
        costly = [
            *outputs[-1],
            sketch.result("int_abs", step),
            *(sketch.indicator("int_le", 1, x) for x in outputs[-1]),
        ]
        sketch.price(costly, numbers(random, len(costly), -1, 6))
    for pair in zip(*outputs, strict=True):
        sketch.post("int_lin_le", [-1, -1, -1], [*pair, *sketch.variables(1, 0, 0)], -random.randint(0, 6))
    return sketch


def _load_rows(sketch, random, places, values, sizes, capacity):
    """Now and then an item is lighter in one bin."""
    for value in values:
        weights = [size - (random.random() < 0.04) for size in sizes]
        sketch.post("int_lin_le", weights, [sketch.indicator("int_eq", place, value) for place in places], capacity)


def warehouses(random):
    sketch, demands = Sketch(), numbers(random, 5, 2, 6)
    capacity, opens = sum(demands) // 2 - random.randint(0, 1), sketch.variables(4, 0, 1)
    serves = [sketch.variables(4, 0, 1) for _ in demands]
    is_linked = random.random() < 0.5
    for row in serves:
        sketch.post("int_lin_eq", [1] * 4, row, 1)
        sketch.price(row, numbers(random, 4, 0, 9))
    for column, is_open in zip(zip(*serves, strict=True), opens, strict=True):
        if is_linked:
            sketch.post("int_lin_le", demands, list(column), capacity)
            linked = column[1:] if random.random() < 0.1 else column
            for is_served in linked:
                sketch.post("int_le", is_served, is_open)
        else:
            sketch.post("int_lin_le", [*demands, -capacity], [*column, is_open], 0)
    sketch.price(opens, numbers(random, 4, 20, 30))
    return sketch


def bins(random):
    sketch, count = Sketch(), random.randint(3, 4)
    first, sizes = random.randint(-1, 1), numbers(random, random.randint(5, 6), 2, 8)
    places, last = sketch.variables(len(sizes), first, first + count - 1), first + count - 1
    _load_rows(sketch, random, places, range(first, last + 1), sizes, max(*sizes, sum(sizes) // count + 2))
    if random.random() < 0.3:
        sketch.post(random.choice(["int_le", "int_ne"]), places[0], random.choice([places[1], first + 1]))
    _minimise_greatest(sketch, random, places, first, last)
    return sketch


def _minimise_greatest(sketch, random, names, low, high):
    (top,) = sketch.variables(1, low + random.choice([0, 0, 2]), high)
    names = names[random.choice([0, 0, 2]) :]
    kind = random.random()
    if kind < 0.5:
        sketch.post("array_int_maximum", top, names)
    elif kind < 0.85:
        for name in names:
            sketch.post("int_le", name, top)
    else:
        sketch.post("sber_nvalue", top, names)
    sketch.price([top], [1])


def colouring(random):
    sketch = Sketch()
    colours = sketch.variables(6, 1, 4)
    for first, second in combinations(colours, 2):
        if random.random() < 0.5:
            sketch.post("int_ne", first, second)
    if random.random() < 0.3:
        sketch.post("int_ne", random.choice(colours), random.randint(1, 4))
    if random.random() < 0.2:
        sketch.result("array_int_element", colours[0], numbers(random, 4, 0, 1), high=0)
    _minimise_greatest(sketch, random, colours, 1, 4)
    return sketch


def matrix(random):
    """Its rows are alike, and often its columns too."""
    sketch = Sketch()
    rows, weights = [sketch.variables(3, 0, random.choice([1, 1, 1, 2])) for _ in range(3)], numbers(random, 3, 1, 2)
    for row in rows:
        sketch.post("int_lin_le", weights, row, random.choice([2, 2, 2, 3]))
        sketch.price(row, [random.choice([-1] * 9 + [-2]) for _ in row])
    for column in zip(*rows, strict=True):
        sketch.post("int_lin_le", [-1] * 3, list(column), -1)
    if random.random() < 0.5:
        for first, second in combinations(rows, 2):
            overlaps = [sketch.result("int_times", *pair, high=4) for pair in zip(first, second, strict=True)]
            sketch.post("int_lin_le", [1] * 3, overlaps, 1)
    return sketch


def routes(random):
    """With a load for each customer. One depot makes them completion times."""
    sketch, depots = Sketch(), random.randint(1, 3)
    customers, by_element = 4, random.random() < 0.5
    demands = numbers(random, customers, 1, 4)
    top = sum(demands) // depots + (max(demands) if depots > 1 else 1)
    nodes = sketch.variables(customers + depots, 1, customers + depots)
    loads = sketch.variables(customers, 0, top) + [0] * depots
    sketch.post("sber_circuit", nodes, 1)
    for head, demand in enumerate(demands):
        if by_element:
            before = sketch.result("array_var_int_element", nodes[head], loads, high=top)
            sketch.post("int_lin_le", [1, -1], [before, loads[head]], -demand)
        else:
            for tail in range(len(nodes)):
                if tail != head and random.random() < 0.98:
                    arc = sketch.reified("int_eq", nodes[tail], head + 1)
                    sketch.post("int_lin_eq_imp", [1, -1], [loads[head], loads[tail]], demand, arc)
    spots = numbers(random, customers, 20, 30) + [0] * depots
    for node, spot in zip(nodes, spots, strict=True):
        sketch.price([sketch.result("array_int_element", node, [abs(spot - other) for other in spots])], [1])
    if depots == 1:
        sketch.price(loads[:customers], numbers(random, customers, 1, 9))
    return sketch


def positions(random):
    """A tour by its positions: open or closed, and with its first place fixed or free."""
    sketch, count = Sketch(), 5
    order = random.choice([[], [random.randint(1, count)]])
    order += sketch.variables(count - len(order), 1, count)
    sketch.post("sber_all_different", order)
    distances, legs = numbers(random, count * count, 0, 30), []
    for tail, head in list(zip(order, order[1:] + order[:1], strict=True))[: random.choice([count, count - 1])]:
        (index,) = sketch.variables(1, 1, count * count)
        pairs = [(weight, term) for weight, term in ((count, tail), (1, head)) if isinstance(term, str)]
        fixed = sum(weight * term for weight, term in ((count, tail), (1, head)) if isinstance(term, int))
        weights, terms = (list(column) for column in zip(*pairs, (-1, index), strict=True))
        sketch.post("int_lin_eq", weights, terms, count - fixed, defines=index)
        legs.append(sketch.result("array_int_element", index, "distances", high=30))
    sketch.declarations.insert(0, f"array [1..{count * count}] of int: distances = {distances};")
    sketch.post("int_lin_le", [1] * len(legs), legs, random.randint(50, 90))
    sketch.price(legs, [1] * len(legs))
    return sketch


def one_machine(random):
    sketch, durations = Sketch(), numbers(random, 4, 1, 3)
    starts = [sketch.variables(1, random.randint(0, 1), sum(durations))[0] for _ in durations]
    sketch.post("sber_disjunctive", starts, durations, [True] * 4, True)
    sketch.price(starts, numbers(random, 4, 1, 9))
    return sketch


def two_machines(random):
    """Each task takes one of them, and has a tail before the makespan."""
    sketch = Sketch()
    starts = [sketch.variables(1, random.choice([0, 0, 1]), 3)[0] for _ in range(4)]
    choices, times = sketch.variables(4, 1, 2), [numbers(random, 2, 1, 3) for _ in starts]
    (makespan,) = sketch.variables(1, 0, 5)
    for start, choice, by_machine in zip(starts, choices, times, strict=True):
        length = sketch.result("array_int_element", choice, by_machine, high=3)
        sketch.post("int_lin_le", [1, 1, -1], [start, length, makespan], random.choice([0, 0, -1, 1]))
    for machine in (1, 2):
        present = [sketch.reified("int_eq", choice, machine) for choice in choices]
        sketch.post("sber_disjunctive", starts, [by_machine[machine - 1] for by_machine in times], present, False)
    sketch.price([makespan], [1])
    return sketch


def squares(random):
    sketch, low = Sketch(), random.choice([0, 0, -9])
    loads = sketch.variables(3, low, low + 30)
    sketch.post("int_lin_eq", [1] * 3, loads, random.randint(20, 50) + 3 * low)
    products = [sketch.result("int_times", load, random.choice([load] * 5 + loads), low=-999) for load in loads]
    sketch.price(products, numbers(random, 3, 1, 3))
    return sketch


def automaton(random):
    sketch = Sketch()
    letters = sketch.variables(6, 1, 3)
    sketch.post("sber_regular", letters, {1, 2, 3}, numbers(random, 12, 0, 4), 1, {1, 2, 3})
    for letter in letters:
        sketch.price([sketch.result("array_int_element", letter, numbers(random, 3, 0, 20))], [1])
    return sketch


def pigeons(random):
    sketch = Sketch()
    rows = [sketch.variables(4, 0, 1) for _ in range(3)]
    seats = [[sketch.reified("int_eq", cell, 1) for cell in row] for row in rows]
    for row in seats:
        sketch.post("bool_clause", row, [])
    for first, second in permutations(seats, 2):
        for pair in zip(first, second, strict=True):
            if random.random() < 0.9:
                sketch.post("bool_clause", [], list(pair))
    sketch.price([cell for row in rows for cell in row], numbers(random, 4, 1, 9) * 3)
    return sketch


MAKERS = [lot_sizes, warehouses, bins, colouring, matrix, routes, positions]
MAKERS += [one_machine, two_machines, squares, automaton, pigeons, backlogs, units]
