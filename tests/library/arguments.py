"""Small arguments for a global, in one of several flavours: as MiniZinc text, and as values for its meaning."""

from itertools import combinations
from math import prod
from typing import NamedTuple

FLAVOURS = ["plain", "empty", "single", "fixed", "absent", "offset", "out of range", "repeated"]
MOST_ASSIGNMENTS = 400


class Variable(NamedTuple):
    name: str
    kind: str  # "int", "bool", "opt int", "opt bool" or "set of int"
    domain: tuple


class Array(list):
    """A list that knows its index set. In two dimensions, a list of such rows."""

    def __init__(self, items, first=1, kind="", columns=None):
        super().__init__(items)
        self.indices = range(first, first + len(self))
        self.kind = kind
        self.columns = columns

    def at(self, index):
        """None outside the index set."""
        return self[index - self.indices.start] if index in self.indices else None

    def items(self):
        return list(zip(self.indices, self, strict=True))


def evaluate(argument, values):
    if isinstance(argument, Variable):
        return values[argument.name]
    if isinstance(argument, Array):
        return Array([evaluate(item, values) for item in argument], argument.indices.start, columns=argument.columns)
    return argument


def literal(value):
    if isinstance(value, Variable):
        return value.name
    if isinstance(value, frozenset):
        return "{" + ",".join(map(str, sorted(value))) + "}"
    return "<>" if value is None else str(value).lower()


def _span(indices):
    return f"{indices.start}..{indices.stop - 1}" if indices else "1..0"


class Maker:
    def __init__(self, random, flavour, prefix):
        self.random = random
        self.flavour = flavour
        self.prefix = prefix
        self.variables = []
        self.declarations = []
        self.first = random.choice([-2, 0, 3]) if flavour == "offset" else 1  # of most arrays

    def text(self, argument):
        """An array is declared with its type, which a literal without variables would not have."""
        if not isinstance(argument, Array):
            return literal(argument)
        spans, items = [_span(argument.indices)], argument
        if argument.columns is not None:
            spans, items = [*spans, _span(argument.columns)], [item for row in argument for item in row]
        name, spans = f"{self.prefix}a{len(self.declarations)}", ",".join(spans)
        listed = f"[{','.join(map(literal, items))}]"
        if set(items) == {None}:  # MiniZinc 2.6 needs one value to tell the type by
            listed = f"[[<>,{'false' if 'bool' in argument.kind else 0}][1] | i in 1..{len(items)}]"
        value = f"array{spans.count('..')}d({spans}, {listed})"
        self.declarations.append(f"array[{spans}] of {argument.kind}: {name} = {value};")
        return name

    def length(self, usual=3, least=0):
        return max({"empty": 0, "single": 1}.get(self.flavour, usual - (self.random.random() < 0.25)), least)

    def number(self, low, high):
        return self.random.randint(low, high)

    def pick(self, *choices):
        return self.random.choice(choices)

    def members(self, low, high):
        return frozenset(value for value in range(low, high + 1) if self.random.random() < 0.6)

    def term(self, kind, domain, declared):
        """A variable, or a constant if the flavour asks for one or there are enough assignments already."""
        same = [variable for variable in self.variables if variable[1:] == (kind, domain)]
        if self.flavour == "repeated" and same and self.random.random() < 0.4:
            return self.random.choice(same)
        if self.flavour == "absent" and None in domain and self.random.random() < 0.45:
            return None
        is_full = prod(len(variable.domain) for variable in self.variables) * len(domain) > MOST_ASSIGNMENTS
        if is_full or (self.flavour == "fixed" and self.random.random() < 0.65):
            return self.random.choice(domain)
        self.variables.append(Variable(f"{self.prefix}v{len(self.variables)}", kind, domain))
        self.declarations.append(f"var {declared}: {self.variables[-1].name};")
        return self.variables[-1]

    def constant(self, argument):
        """The argument with a value for each of its variables, and of a type that says so."""
        if isinstance(argument, Array):
            return Array(map(self.constant, argument), argument.indices.start, argument.kind.removeprefix("var "))
        return self.random.choice(argument.domain) if isinstance(argument, Variable) else argument

    def widened(self, low, high):
        if self.flavour == "out of range":
            return low - self.number(0, 1), high + self.number(0, 1)
        return low, max(low, high)

    def natural(self, low, high):
        """Never out of range."""
        return self.term("int", tuple(range(low, max(low, high) + 1)), f"{low}..{max(low, high)}")

    def integer(self, low=0, high=2):
        return self.natural(*self.widened(low, high))

    def optional(self, low=0, high=2):
        low, high = self.widened(low, high)
        return self.term("opt int", (None, *range(low, high + 1)), f"opt {low}..{high}")

    def boolean(self):
        return self.term("bool", (False, True), "bool")

    def optional_boolean(self):
        return self.term("opt bool", (None, False, True), "opt bool")

    def set(self, low=1, high=2, widens=True):
        elements = range(low, high + 1 + (widens and self.flavour == "out of range" and self.number(0, 1)))
        subsets = [frozenset(part) for size in range(len(elements) + 1) for part in combinations(elements, size)]
        return self.term("set of int", tuple(subsets), f"set of {_span(elements)}")

    def array(self, kind, items, first=None):
        items = list(items)
        return Array(items, 1 if not items else self.first if first is None else first, kind)

    def matrix(self, kind, rows, width, first=None, first_column=None):
        start = 1 if not width else self.first if first_column is None else first_column
        rows = self.array(kind, [Array(row, start) for row in rows], first)
        return Array(rows, rows.indices.start, kind, range(start, start + width))

    def terms(self, kind, make, count, first):
        return self.array(f"var {kind}", [make() for _ in range(self.length() if count is None else count)], first)

    def integers(self, count=None, low=0, high=2, first=None):
        return self.terms("int", lambda: self.integer(low, high), count, first)

    def naturals(self, count, low, high, first=None):
        """Mostly constants, as durations and sizes are."""
        make = lambda: self.natural(low, high) if self.random.random() < 0.25 else self.number(low, high)  # noqa: E731
        return self.terms("int", make, count, first)

    def optionals(self, count=None, low=0, high=2, first=None):
        return self.terms("opt int", lambda: self.optional(low, high), count, first)

    def booleans(self, count=None, first=None):
        return self.terms("bool", self.boolean, count, first)

    def optional_booleans(self, count=None):
        return self.terms("opt bool", self.optional_boolean, count, None)

    def sets(self, count=None, low=1, high=2, first=None):
        return self.terms("set of int", lambda: self.set(low, high), count, first)

    def numbers(self, count, low, high, first=None):
        return self.array("int", [self.number(low, high) for _ in range(count)], first)

    def index(self, count):
        """Into an array of that length."""
        return self.integer(self.first, self.first + count - 1)
