"""Random models with floats: expressions that can be evaluated, and mixed-integer linear programmes."""

import math
import operator
from itertools import product
from typing import NamedTuple

CURVES = {
    name: getattr(math, "log" if name == "ln" else name)
    for name in [
        "exp",
        "ln",
        "log2",
        "log10",
        "sqrt",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "asinh",
        "acosh",
        "atanh",
    ]
}
OPERATIONS = {"times": operator.mul, "div": operator.truediv, "min": min, "max": max, "pow": math.pow}
RELATIONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq, "ne": operator.ne}
LARGEST = (
    1e6  # an expression that gets larger than this, or smaller than its inverse, is too ill-conditioned to judge by
)


def literal(value):
    return f"{value:.16e}" if float(f"{value:.12g}") != value else f"{value:.11e}"


def listed(terms):
    return f"[{','.join(term if isinstance(term, str) else literal(term) for term in terms)}]"


class Expressions:
    """Floats that follow from some integers and free floats. All have a value at the planted point."""

    def __init__(self, random, integers, frees, is_bounded=False):
        self.random = random
        self.declarations, self.constraints = [], []
        self.domains, self.ranges, self.definitions, self.planted = {}, {}, {}, {}
        for place in range(integers):
            name, low = f"n{place}", random.randint(-2, 2)
            self.domains[name] = range(low, low + random.randint(2, 5))
            self.planted[name] = random.choice(self.domains[name])
            self.declarations.append(f"var {low}..{self.domains[name][-1]}: {name} :: output_var;")
            self.define(lambda point, name=name: float(point[name]), f"int2float({name},@)")
        for place in range(frees):
            name, value = f"x{place}", random.choice([round(random.uniform(-3, 3), 2), random.uniform(-3, 3), 0.0, 1.0])
            low, high = (round(value + side * random.choice([0.1, 1, 5]), 1) for side in (-1, 1))
            self.planted[name], self.ranges[name] = value, (low, high)
            kind = f"{literal(low)}..{literal(high)}" if is_bounded or random.random() < 0.85 else "float"
            self.declarations.append(f"var {kind}: {name} :: output_var;")

    def floats(self):
        return [*self.ranges, *self.definitions]

    def define(self, value_of, call):
        try:
            value = value_of(self.planted)
        except (ValueError, ArithmeticError):
            return None
        if value == 0 or 1 / LARGEST < abs(value) < LARGEST:
            name = f"f{len(self.definitions)}"
            self.definitions[name], self.planted[name] = value_of, value
            self.declarations.append(f"var float: {name} :: output_var;")
            self.constraints.append(f"constraint {call.replace('@', name)};")
            return name
        return None

    def constant(self):
        random = self.random
        return random.choice(
            [float(random.randint(1, 3)), round(random.uniform(-2, 2), 1) or 1.0, random.uniform(-2, 2)]
        )

    def grow(self):
        random = self.random
        first, second = random.choice(self.floats()[-4:]), random.choice(self.floats())
        kind = random.choice(["curve", "curve", "binary", "binary", "power", "sum", "sum", "abs", "element", "form"])
        if kind == "curve":
            name = random.choice([*CURVES, "sqrt", "exp", "ln"])
            # Near the edge of a domain, the last digit of the operand would decide whether there is a value.
            if min(abs(abs(self.planted[first]) - edge) for edge in (0, 1)) > 1e-3 or first in self.ranges:
                self.define(lambda point: CURVES[name](point[first]), f"float_{name}({first},@)")
        elif kind == "binary":
            name = random.choice([*OPERATIONS, "times", "times"])
            if name != "pow" or self.planted[first] > 0.01:
                self.define(
                    lambda point: OPERATIONS[name](point[first], point[second]), f"float_{name}({first},{second},@)"
                )
        elif kind == "power":
            exponent = random.choice([2.0, 2.0, 3.0, 4.0, -1.0, -2.0, 0.5, 1.5, 1 / 3])
            if exponent % 1 == 0 or self.planted[first] > 0.01:
                self.define(lambda point: math.pow(point[first], exponent), f"float_pow({first},{literal(exponent)},@)")
        elif kind == "sum":
            a, b, c = self.constant(), self.constant(), self.constant()
            call = f"float_lin_eq({listed([a, b, -1.0])},[{first},{second},@],{literal(-c)})"
            if abs(a * self.planted[first] + b * self.planted[second] + c) > 1e-3:
                self.define(lambda point: a * point[first] + b * point[second] + c, call)
        elif kind == "abs":
            self.define(lambda point: abs(point[first]), f"float_abs({first},@)")
        elif kind == "form":
            self.add_quadratic_form(random.sample(self.floats(), min(len(self.floats()), 3)))
        elif self.domains:
            self.add_element(random.choice(list(self.domains)))

    def add_quadratic_form(self, names):
        """Adds a convex or concave quadratic form, perhaps only just so, written out as its products."""
        rows = [[round(self.constant(), 1) for _ in names] for _ in range(self.random.randint(1, 3))]
        sign, terms = self.random.choice([1, -1]), {}
        for (i, first), (j, second) in product(enumerate(names), repeat=2):
            name = self.define(lambda v, a=first, b=second: v[a] * v[b], f"float_times({first},{second},@)")
            if name:
                terms[name] = round(sign * sum(row[i] * row[j] for row in rows), 6)
        if abs(sum(weight * self.planted[name] for name, weight in terms.items())) > 1e-3:
            call = f"float_lin_eq({listed([*terms.values(), -1.0])},{listed([*terms, '@'])},0.0)"
            self.define(lambda point: sum(weight * point[name] for name, weight in terms.items()), call)

    def add_element(self, source):
        values, pool = self.domains[source], self.random.choice([[], self.floats()])
        entries = [self.random.choice([self.constant(), *pool]) for _ in values]
        index = f"i{len(self.declarations)}"
        self.declarations.append(f"var 1..{len(values)}: {index};")
        self.constraints.append(f"constraint int_plus({source},{1 - values[0]},{index});")

        def value_of(point):
            entry = entries[point[source] - values[0]]
            return point.get(entry, entry)

        self.define(value_of, f"array_{'var_' if pool else ''}float_element({index},{listed(entries)},@)")

    def completed(self, point):
        """The point with the values of all definitions added. None if one of them has no value."""
        point = dict(point)
        try:
            for name, value_of in self.definitions.items():
                point[name] = value_of(point)
        except ValueError:
            is_at_edge = any(0 < min(abs(value), abs(abs(value) - 1)) < 1e-12 for value in point.values())
            return dict.fromkeys(point, math.inf) if is_at_edge else None  # then rounding may have decided it
        except ArithmeticError as error:
            return None if isinstance(error, ZeroDivisionError) else dict.fromkeys(point, math.inf)
        return point

    def text(self, goal="satisfy"):
        return "\n".join([*self.declarations, *self.constraints, f"solve {goal};"])


class Row(NamedTuple):
    weights: dict
    kind: str
    limit: float
    switch: int | None = None  # the column of a Boolean that implies it


class LinearProgramme:
    """Its data are small and whole, or nearly. Its text may have them in other units, which changes no answer."""

    def __init__(self, random):
        self.random = random
        count = random.choice([2, 3, 5, 8, 14])
        integer_share = random.choice([0, 0.3, 0.6])
        self.is_integer = [random.random() < integer_share for _ in range(count - 1)]
        self.is_integer.append(False)
        self.bounds = [self._bounds(is_integer) for is_integer in self.is_integer]
        point = [min(max(random.randint(-3, 6), low), high) for low, high in self.bounds]
        self.rows = [self._row(point) for _ in range(random.randint(1, count + 4))]
        for _ in range(random.choice([0, 0, 1, 3])):
            self._add_disjunction(point)
        if random.random() < 0.35:
            self._make_network()
        self.costs = [random.choice([0, self._weight(), self._weight()]) for _ in self.bounds]

    def _bounds(self, is_integer):
        random = self.random
        if is_integer:
            return random.choice([(0, 1), (0, 1), (0, 6), (-4, 9)])
        return random.choice([(0, 10), (-5, 8), (0, math.inf), (0, math.inf), (-math.inf, math.inf), (-math.inf, 7)])

    def _weight(self):
        return self.random.choice([-1, 1]) * self.random.choice([1, 1, 2, 3, 7, 0.5, 0.3, 1.25, 2.7])

    def _row(self, point, columns=None):
        random, columns = self.random, columns or range(len(point))
        weights = {column: self._weight() for column in random.sample(columns, random.randint(1, min(len(columns), 5)))}
        kind = random.choice(["le", "le", "le", "eq"])
        slack = random.choice([0, 0, 0, 1, 2.5, 6, -1] if kind == "le" else [0] * 6 + [0.5])
        return Row(weights, kind, round(sum(weight * point[column] for column, weight in weights.items()) + slack, 6))

    def _make_network(self):
        """Its floats then stand in differences or in flows, though a sign or a weight may spoil that."""
        random, floats = self.random, [column for column, is_integer in enumerate(self.is_integer) if not is_integer]
        for weights, *_ in self.rows:
            for column in floats:
                weights.pop(column, None)
        is_flow = random.random() < 0.5
        for line in floats if is_flow else self.rows:
            others = self.rows if is_flow else floats
            for other, sign in zip(random.sample(others, min(len(others), 2)), (1, -1), strict=False):
                row, column = (other, line) if is_flow else (line, other)
                if row.switch is None or math.isfinite(sum(self.bounds[column])):
                    row.weights[column] = sign * random.choice([1] * 12 + [-1, 2])
        point = [min(max(random.randint(-3, 6), low), high) for low, high in self.bounds]
        for place, row in enumerate(self.rows):
            total = sum(weight * point[column] for column, weight in row.weights.items())
            self.rows[place] = row._replace(
                limit=round(total + random.choice([0, 0, 0, 0.5, 1]) * (row.kind == "le"), 6)
            )

    def _add_disjunction(self, point):
        if columns := [column for column in range(len(point)) if math.isfinite(sum(self.bounds[column]))]:
            switches = len(self.bounds), len(self.bounds) + 1
            self.bounds += [(0, 1)] * 2
            self.is_integer += [True] * 2
            self.rows.append(Row(dict.fromkeys(switches, -1), "le", -1))
            for switch in switches:
                row = self._row(point, columns)
                self.rows.append(row._replace(limit=row.limit - self.random.choice([0, 2]), switch=switch))

    def text(self, goal, spread):
        """Float columns and rows are scaled by up to so many powers of ten. Returns the objective's scale too."""
        random, lines, constraints = self.random, [], []

        def scale():
            return 10.0 ** random.randint(-spread, spread)

        def number(value):
            return f"{value:.10e}"

        self.units = units = [1 if is_integer else scale() for is_integer in self.is_integer]
        for column, (low, high) in enumerate(self.bounds):
            ends = [number(end * units[column]) for end in (low, high)]
            is_declared = math.isfinite(low + high) and not self.is_integer[column]
            lines.append(f"var {'..'.join(ends) if is_declared else 'float'}: x{column} :: output_var;")
            if self.is_integer[column]:
                lines.append(f"var {low}..{high}: n{column};")
                constraints.append(f"int2float(n{column},x{column})")
            elif not is_declared:
                constraints += [f"float_le({ends[0]},x{column})"] * math.isfinite(low)
                constraints += [f"float_le(x{column},{ends[1]})"] * math.isfinite(high)
        cost_unit = scale()
        definition = Row({**dict(enumerate(self.costs)), -1: -1}, "eq", 0)
        for weights, kind, limit, switch in [*self.rows, definition]:
            factor = scale()
            scaled = [number(weight * factor / [*units, cost_unit][column]) for column, weight in weights.items()]
            names = [f"x{column}" if column >= 0 else "cost" for column in weights]
            arguments = f"{listed(scaled)},{listed(names)},{number(limit * factor)}"
            if switch is None:
                constraints.append(f"float_lin_{kind}({arguments})")
            else:
                lines += [f"var bool: on{switch};", f"var bool: holds{switch};"]
                constraints += [f"bool2int(on{switch},n{switch})", f"bool_clause([holds{switch}],[on{switch}])"]
                constraints.append(f"float_lin_{kind}_reif({arguments},holds{switch})")
        lines += ["var float: cost :: output_var;", *(f"constraint {call};" for call in constraints), f"solve {goal};"]
        return "\n".join(lines), cost_unit


class FixedCharges(LinearProgramme):
    """Lot sizes with set-ups and a shared capacity. Flaws in its weights and bounds may spoil that pattern."""

    def __init__(self, random):
        self.random, self.is_integer, self.bounds, self.costs, self.rows = random, [], [], [], []
        digits, periods = random.choice([0, 1, 2, 6]), random.randint(2, 5)
        usages = [{} for _ in range(periods)]

        def amount(low, high):
            return round(random.uniform(low, high), digits)

        def weight():
            return random.choice([1] * 8 + [2, amount(0.6, 3)])

        for _ in range(random.randint(1, 2)):
            stock = None
            for usage in usages:
                made = self._column(random.choice([0] * 8 + [-0.25, 0.25]), 30, amount(0, 1))
                set_up = self._column(0, random.choice([1] * 8 + [3]), amount(5, 30), is_integer=True)
                inflows = {made: weight()} | ({stock: weight()} if stock else {})
                stock = self._column(random.choice([0] * 8 + [-1.5, 0.3]), 30, amount(0.5, 2))
                self.rows.append(Row(inflows | {stock: -1}, "eq", amount(0, 6)))
                leak = random.choice([0] * 6 + [1e-5, 0.5])
                self.rows.append(Row({made: weight(), set_up: -amount(8, 25)}, "le", leak))
                usage |= {made: amount(0.6, 2), set_up: amount(0.6, 4)}
        self.rows += [Row(usage, "le", amount(15, 30)) for usage in usages]

    def _column(self, low, high, cost, is_integer=False):
        self.bounds.append((low, high))
        self.costs.append(cost)
        self.is_integer.append(is_integer)
        return len(self.bounds) - 1
