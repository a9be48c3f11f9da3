"""Every integer, Boolean and set global: its call, its arguments, and what its documentation says that it means.

Nothing here goes through a decomposition, or shares code with the solver.
"""

import operator
import re
from collections import Counter
from itertools import combinations, pairwise, product
from typing import NamedTuple


class Global(NamedTuple):
    name: str  # its first word, and a count
    call: str  # with a {} for each argument
    make: object  # a Maker to the arguments
    means: object  # their values to the truth
    since: tuple  # the first MiniZinc that has it
    is_negatable: bool  # false for those that docs/library.md lists


GLOBALS = {}


def add(call, make, means, since=(2, 6), is_negatable=True):
    name = re.search(r"(?!array1d)\b[a-z]\w+|$", call)[0] or "operator"
    count = sum(known.partition("-")[0] == name for known in GLOBALS)
    GLOBALS[f"{name}-{count + 1}"] = Global(f"{name}-{count + 1}", call, make, means, since, is_negatable)


def present(values):
    return [value for value in values if value is not None]


def distinct(values):
    return len(set(values)) == len(values)


def key(value):
    """Sets are ordered as their sorted lists."""
    return sorted(value) if isinstance(value, frozenset) else value


def ordered(values, relation):
    return all(relation(key(a), key(b)) for a, b in pairwise(present(values)))


# Distinct and equal values

add("all_different({})", lambda m: [m.integers(m.length(4))], distinct)
add("all_different({})", lambda m: [m.array("var int", [*m.integers(3, 0, 4), *range(3, 10)])], distinct)
add("all_different({})", lambda m: [m.sets()], distinct)
add("all_different({})", lambda m: [m.optionals()], lambda xs: distinct(present(xs)))
add("alldifferent_except_0({})", lambda m: [m.integers(m.length(4))], lambda xs: distinct([x for x in xs if x]))
for tail in ([], range(2, 9)):
    add(
        "alldifferent_except({}, {})",
        lambda m, tail=tail: [m.array("var int", [*m.integers(), *tail]), m.members(0, 1)],
        lambda xs, spared: distinct([x for x in xs if x not in spared]),
    )
add("all_different_except({}, {})", *GLOBALS["alldifferent_except-1"][2:4])
add("all_different_except_0({})", *GLOBALS["alldifferent_except_0-1"][2:4])
add("all_equal({})", lambda m: [m.integers()], lambda xs: len(set(xs)) <= 1)
add("all_equal({})", lambda m: [m.sets()], lambda xs: len(set(xs)) <= 1)
for call in ("nvalue({}, {})", "{} = nvalue({})"):
    add(call, lambda m: [m.integer(0, 3), m.integers()], lambda n, xs: n == len(set(xs)))
    add(call, lambda m: [m.integer(0, 3), m.optionals()], lambda n, xs: n == len(set(present(xs))), since=(2, 8))
add(
    "symmetric_all_different({})",
    lambda m: [m.integers(n := m.length(), m.first, m.first + n - 1)],
    lambda xs: all(xs.at(x) == i for i, x in xs.items()),
)

# Counting

for call in ("among({}, {}, {})", "{} = among({}, {})"):
    add(call, lambda m: [m.integer(), m.integers(), m.members(0, 3)], lambda n, xs, s: n == sum(x in s for x in xs))
for name, relation in (("at_least", operator.ge), ("at_most", operator.le), ("exactly", operator.eq)):
    means = lambda n, xs, value, relation=relation: relation(xs.count(value), n)  # noqa: E731
    add(name + "({}, {}, {})", lambda m: [m.number(0, 2), m.integers(), m.number(0, 3)], means)
    add(name + "({}, {}, {})", lambda m: [m.number(0, 2), m.sets(), m.members(1, 2)], means)
COUNTS = {"": "eq", "_eq": "eq", "_neq": "ne", "_leq": "le", "_lt": "lt", "_geq": "ge", "_gt": "gt"}
for suffix, relation in COUNTS.items():
    means = lambda xs, value, n, relation=relation: getattr(operator, relation)(n, xs.count(value))  # noqa: E731
    add(f"count{suffix}({{}}, {{}}, {{}})", lambda m: [m.integers(), m.integer(0, 1), m.integer()], means)
    add(f"count{suffix}({{}}, {{}}, {{}})", lambda m: [m.optionals(), m.number(0, 2), m.integer()], means, since=(2, 8))
    if suffix:
        add(
            f"count{suffix}({{}}, {{}}, {{}})",
            lambda m: [m.booleans(), m.boolean(), m.integer()],
            means,
            since=(2, 9, 6),
        )
        add(
            f"count{suffix}({{}}, {{}}, {{}})",
            lambda m: [m.sets(), m.members(1, 2), m.integer()],
            means,
            since=(2, 9, 6),
        )
add("{2} = count({0}, {1})", *GLOBALS["count-1"][2:4])
for call in ("distribute({}, {}, {})", "{} = distribute({}, {})"):
    add(
        call,
        lambda m: [m.integers(n := m.length(2), 0, 1), m.integers(n, 0, 1), m.integers(m.length(), 0, 1)],
        lambda counts, values, xs: counts == [xs.count(value) for value in values],
    )


def flattened(xs):
    return [value for x in present(xs) for value in (x if isinstance(x, frozenset) else [x])]


def cover(m, count):
    values = [m.number(0, 2) for _ in range(count)] if m.flavour == "repeated" else m.random.sample(range(3), count)
    return m.array("int", values)


def cardinalities(xs, values, lows, highs, closed):
    counts = Counter(flattened(xs))
    fits = all(low <= counts[value] <= high for value, low, high in zip(values, lows, highs, strict=True))
    return fits and not (closed and set(counts) - set(values))


for (suffix, closed), kind in product((("", False), ("_closed", True)), ("integers", "optionals", "sets")):
    counted = lambda m, kind=kind: [getattr(m, kind)(), cover(m, n := m.length(2)), m.integers(n)]  # noqa: E731
    bounded = lambda m, kind=kind: [  # noqa: E731
        getattr(m, kind)(m.length(least=1)),
        cover(m, n := m.length(2, 1)),
        m.numbers(n, 0, 1),
        m.numbers(n, 1, 3),
    ]
    exactly = lambda xs, values, counts, closed=closed: cardinalities(xs, values, counts, counts, closed)  # noqa: E731
    between = lambda *arguments, closed=closed: cardinalities(*arguments, closed)  # noqa: E731
    since = (2, 6) if kind == "integers" else (2, 8)
    add(f"global_cardinality{suffix}({{}}, {{}}, {{}})", counted, exactly, since)
    add(f"global_cardinality{suffix}({{}}, {{}}, {{}}, {{}})", bounded, between, since)
    if kind != "sets":
        add(f"{{2}} = global_cardinality{suffix}({{0}}, {{1}})", counted, exactly, since)
    if kind == "integers":
        add(f"global_cardinality_low_up{suffix}({{}}, {{}}, {{}}, {{}})", bounded, between)


def windows(low, high, size, xs):
    return all(low <= sum(xs[first : first + size]) <= high for first in range(len(xs) - size + 1))


def window(m):
    return [m.number(0, 2), m.number(1, 3), m.number(1, 3)]


add("sliding_sum({}, {}, {}, {})", lambda m: [*window(m), m.integers(m.length(4))], windows)
add(
    "sliding_among({}, {}, {}, {}, {})",
    lambda m: [*window(m), m.integers(m.length(4)), m.members(0, 2)],
    lambda low, high, size, xs, values: windows(low, high, size, [x in values for x in xs]),
    since=(2, 9, 5),
)

# Arrays and their extremes


def best_index(xs, pick):
    return xs.indices[xs.index(pick(present(xs)))] if present(xs) else None


for (name, pick), kind in product((("min", min), ("max", max)), ("integers", "booleans")):
    make = lambda m, kind=kind: [getattr(m, kind)(n := m.length(least=1)), m.index(n)]  # noqa: E731
    means = lambda xs, index, pick=pick: index == best_index(xs, pick)  # noqa: E731
    add(f"arg_{name}({{}}) = {{}}", make, means)
    add(f"{name}imum_arg({{}}, {{}})", make, means)
for name, pick in (("min", min), ("max", max)):
    add(
        f"{name}imum({{}}, {{}})",
        lambda m: [m.integer(), m.integers(m.length(least=1))],
        lambda value, xs, pick=pick: value == pick(xs),
    )
    for kind in ("optionals", "optional_booleans"):
        add(
            f"arg_{name}_weak({{}}) = {{}}",
            lambda m, kind=kind: [getattr(m, kind)(n := m.length(2, 1)), m.optional(m.first, m.first + n - 1)],
            lambda xs, index, pick=pick: index == best_index(xs, pick),
        )


def first_index(xs, value):
    return xs.indices[xs.index(value)] if value in xs else None


def searched(m, kind, single, fixed):
    """With a fixed array or a fixed value, or with neither."""
    xs, value = getattr(m, kind)(n := m.length(2)), getattr(m, single)()
    return [m.constant(xs) if fixed == "array" else xs, m.constant(value) if fixed == "value" else value, m.index(n)]


SEARCHED = {"integers": "integer", "booleans": "boolean", "optionals": "optional"}
for kind, single in (SEARCHED | {"optional_booleans": "optional_boolean"}).items():
    for fixed in ("array", "value", None):
        add(
            "arg_val({}, {}) = {}",
            lambda m, kind=kind, single=single, fixed=fixed: searched(m, kind, single, fixed),
            lambda xs, value, index: index == first_index(xs, value),
            since=(2, 7, 5),
            is_negatable=bool(fixed),
        )
for kind, single in SEARCHED.items():
    add(
        "arg_val_weak({}, {}) = {}",
        lambda m, kind=kind, single=single: [
            getattr(m, kind)(n := m.length(2)),
            getattr(m, single)(),
            m.optional(m.first, m.first + n - 1),
        ],
        lambda xs, value, index: index == first_index(xs, value),
        since=(2, 7, 5),
    )
for kind, single in (("integers", "integer"), ("booleans", "boolean"), ("sets", "set")):
    add(
        "element({}, {}, {})",
        lambda m, kind=kind, single=single: [
            m.index(n := m.length(least=1)),
            getattr(m, kind)(n),
            getattr(m, single)(),
        ],
        # It is defined as `value = xs[index]`, where a Boolean outside the array is false.
        lambda index, xs, value, kind=kind: (bool(xs.at(index)) if kind == "booleans" else xs.at(index)) == value,
    )
    add(
        "member({}, {})",
        lambda m, kind=kind, single=single: [getattr(m, kind)(), getattr(m, single)()],
        operator.contains,
    )
add("member({}, {})", lambda m: [m.set(), m.integer()], operator.contains)
add(
    "{}[{}, {}] = {}",
    lambda m: [m.matrix("var int", [m.naturals(3, 0, 2) for _ in range(2)], 3), m.index(2), m.index(3), m.integer()],
    lambda rows, i, j, value: i in rows.indices and rows.at(i).at(j) == value,
)


def written(source, changes, result):
    changed = dict(source.items()) | dict(changes)
    return changed == dict(result.items())


def writing(m):
    count, size = m.length(2), m.length(2, 1)
    places = m.terms("int", lambda: m.index(size), count, None)
    return [m.naturals(size, 0, 1), places, m.naturals(count, 0, 1), m.integers(size, 0, 1)]


add(
    "write({}, {}, {}, {})",
    lambda m: [m.integers(n := m.length(2, 1), 0, 1), m.natural(m.first, m.first + n - 1), m.integer(), m.integers(n)],
    lambda source, place, value, result: written(source, [(place, value)], result),
)
add(
    "writes({}, {}, {}, {})",
    writing,
    lambda source, places, values, result: (
        written(source, changes := list(zip(places, values, strict=True)), result)
        and len(set(changes)) == len(set(places))
    ),
)
for fixed in range(3):
    add(
        "writes({}, {}, {}) = {}",
        lambda m, fixed=fixed: [m.constant(x) if place == fixed else x for place, x in enumerate(writing(m))],
        GLOBALS["writes-1"].means,
    )
add(
    "writes_seq({}, {}, {}, {})",
    writing,
    lambda source, places, values, result: written(
        source, [change for change in zip(places, values, strict=True) if change[0] in source.indices], result
    ),
)

# Order

ORDERS = {
    "increasing": operator.le,
    "decreasing": operator.ge,
    "strictly_increasing": operator.lt,
    "strictly_decreasing": operator.gt,
}
LATER_ORDERS = {(True, "sets"): (2, 8, 3), (False, "optionals"): (2, 8)}  # by strictness and kind
for (name, relation), kind in product(ORDERS.items(), ("integers", "booleans", "optionals", "sets")):
    add(
        name + "({})",
        lambda m, kind=kind: [getattr(m, kind)()],
        lambda xs, relation=relation: ordered(xs, relation),
        since=LATER_ORDERS.get(("strictly" in name, kind), (2, 6)),
    )
LEX = {"less": operator.lt, "lesseq": operator.le, "greater": operator.gt, "greatereq": operator.ge}
for (name, relation), kind in product(LEX.items(), ("integers", "booleans", "sets")):
    add(
        f"lex_{name}({{}}, {{}})",
        lambda m, kind=kind: [getattr(m, kind)(m.length(2)), getattr(m, kind)(m.pick(m.length(2), m.length(2), 2))],
        lambda xs, ys, relation=relation: relation(list(map(key, xs)), list(map(key, ys))),
    )


def grid(m, kind="int", height=2, width=3):
    width = m.length(width)
    make = m.boolean if kind == "bool" else lambda: m.natural(0, 1)
    return m.matrix(f"var {kind}", [[make() for _ in range(width)] for _ in range(height)], width)


def columns(rows):
    return [[row.at(column) for row in rows] for column in rows.columns]


for (name, relation), kind in product(LEX.items(), ("int", "bool")):
    add(
        f"lex_chain_{name}({{}})",
        lambda m, kind=kind: [grid(m, kind)],
        lambda rows, relation=relation: ordered(columns(rows), relation),
    )
for name in ("lesseq", "greatereq"):
    add(
        f"lex_chain_{name}_orbitope({{}}, {{}})",
        lambda m: [m.matrix("var int", [[m.natural(0, 1) for _ in range(3)] for _ in range(2)], 3), m.number(0, 2)],
        lambda rows, kind, name=name: (
            ordered(columns(rows), LEX[name]) and all(sum(row) in (range(9), [1], [0, 1])[kind] for row in rows)
        ),
    )
for name, relation in (("lex2", operator.le), ("lex2_strict", operator.lt), ("strict_lex2", operator.lt)):
    add(
        name + "({})",
        lambda m: [grid(m)],
        lambda rows, relation=relation: ordered(rows, relation) and ordered(columns(rows), relation),
    )
for call in ("sort({}, {})", "array1d(sort({})) = array1d({})"):
    add(call, lambda m: [m.integers(n := m.length(), 0, 1), m.integers(n)], lambda xs, ys: sorted(xs) == ys)
for call in ("arg_sort({}, {})", "arg_sort({}) = {}"):
    add(
        call,
        lambda m: [m.integers(n := m.length(), 0, 1), m.integers(n, m.first, m.first + n - 1, first=1)],
        lambda xs, order: sorted(xs.indices, key=xs.at) == order,
    )


def precedes(before, after, xs):
    sets = [x if isinstance(x, frozenset) else {x} for x in xs]
    if before == after:
        return all(isinstance(x, frozenset) or x != after for x in xs)
    return next((before in s for s in sets if (before in s) != (after in s)), True)


for kind in ("integers", "optionals", "sets"):
    make = lambda m, kind=kind: getattr(m, kind)(m.length(), 1, 2 if kind == "sets" else 3)  # noqa: E731
    add("value_precede({}, {}, {})", lambda m, make=make: [*m.random.sample(range(4), 2), make(m)], precedes)
    add(
        "value_precede_chain({}, {})",
        lambda m, make=make: [m.array("int", m.pick([1, 2, 3], m.random.sample(range(4), m.length()))), make(m)],
        lambda order, xs: all(precedes(*pair, xs) for pair in pairwise(order)),
    )
for kind in ("integers", "sets"):
    add(
        "seq_precede_chain({})",
        lambda m, kind=kind: [getattr(m, kind)(m.length(), 1, 3)],
        lambda xs: all(max([0, *flattened([x])]) <= 1 + max([0, *flattened(xs[:i])]) for i, x in enumerate(xs)),
    )


def square_symmetries(rows):
    for _ in range(4):
        rows = [list(row) for row in zip(*rows[::-1], strict=True)]
        yield from (rows, rows[::-1])


add(
    "var_sqr_sym({})",
    lambda m: [m.matrix("var int", [m.integers(n) for _ in range(n)], n) for n in [m.length(2, 1)]],
    lambda rows: all(rows <= image for image in square_symmetries(rows)),
    since=(2, 7, 5),
)
add(
    "var_perm_sym({}, {})",
    lambda m: [m.integers(3, first=1), m.matrix("int", [[1, 2, 3], [2, 3, 1], [3, 1, 2]], 3, first_column=1)],
    lambda xs, rows: all(xs <= [xs.at(i) for i in row] for row in rows),
    since=(2, 7, 5),
)

# Channels and permutations


def mutual(m, kind, size=3):
    count, other, first = m.length(size), m.length(size), m.pick(1, m.first)
    other = other if m.flavour == "out of range" or kind == "optionals" else count
    make = getattr(m, kind)
    return [make(count, first, first + other - 1), make(other, m.first, m.first + count - 1, first=first)]


def pairs(xs):
    return {(i, value) for i, x in xs.items() for value in flattened([x])}


def inverse(xs, ys):
    return pairs(xs) == {pair[::-1] for pair in pairs(ys)}


add("inverse({}, {})", lambda m: mutual(m, "integers"), inverse)
add("inverse({}, {})", lambda m: mutual(m, "optionals", 2), inverse)
add("inverse_set({}, {})", lambda m: mutual(m, "sets", 2), inverse)
add(
    "inverse({}) = {}",
    lambda m: [m.terms("int", lambda: m.natural(m.first, m.first + 1), 2, None) for _ in range(2)],
    inverse,
    is_negatable=False,
)
add(
    "inverse_in_range({}, {})",
    lambda m: [m.integers(m.length(2), m.first, m.first + 2), m.integers(2, m.first, m.first + 2)],
    lambda xs, ys: all(b.at(x) in (i, None) for a, b in ((xs, ys), (ys, xs)) for i, x in a.items()),
)
add(
    "int_set_channel({}, {})",
    lambda m: [m.integers(n := m.length(2), m.first, m.first + 1), m.sets(2, m.first, m.first + n - 1)],
    inverse,
)
add(
    "link_set_to_booleans({}, {})",
    lambda m: [m.set(m.first, m.first + (n := m.length()) - 1, widens=False), m.booleans(n)],
    lambda s, bits: s == {i for i, bit in bits.items() if bit},
)


def one_cycle(successors):
    node, seen = min(successors, default=None), []
    while node in successors and node not in seen:
        seen.append(node)
        node = successors[node]
    return len(seen) == len(successors) and seen[:1] in ([], [node]) and len(seen) != 1


def tour(m, kind):
    return [getattr(m, kind)(n := m.length(4 if kind == "integers" else 3), m.first, m.first + n - 1)]


add("circuit({})", lambda m: tour(m, "integers"), lambda xs: one_cycle(dict(xs.items())))
add("circuit({})", lambda m: tour(m, "optionals"), lambda xs: one_cycle({i: x for i, x in xs.items() if x is not None}))
add("subcircuit({})", lambda m: tour(m, "integers"), lambda xs: one_cycle({i: x for i, x in xs.items() if x != i}))

# Sets

add("all_disjoint({})", lambda m: [m.sets()], lambda xs: distinct(flattened(xs)))
add("disjoint({}, {})", lambda m: [m.set(1, 3), m.set(2, 4)], frozenset.isdisjoint)
add("at_most1({})", lambda m: [m.sets()], lambda xs: all(len(a & b) <= 1 for a, b in combinations(xs, 2)))
add("partition_set({}, {})", lambda m: [m.sets(), m.members(1, 2)], lambda xs, s: sorted(flattened(xs)) == sorted(s))


def mapping(m):
    count = m.length(2, 1)
    return [m.integers(count, 1, 2), m.set(m.first, m.first + count - 1, widens=False), m.set()]


for call in ("range({}, {}, {})", "range({}, {}) = {}"):
    add(call, mapping, lambda xs, domain, image: image == set(map(xs.at, domain)))
for call in ("roots({}, {}, {})", "roots({0}, {2}) = {1}"):
    add(call, mapping, lambda xs, domain, image: domain == {i for i, x in xs.items() if x in image})
add(
    "sum_set({}, {}, {}, {})",
    lambda m: [m.array("int", [3, 1, 2][: (n := m.length())]), m.numbers(n, -1, 2), m.set(1, 3), m.integer(0, 3)],
    lambda values, weights, s, total: total == sum(w for v, w in zip(values, weights, strict=True) if v in s),
)
add(
    "sum_pred({}, {}, {}, {})",
    lambda m: [
        m.index(n := m.length(least=1)),
        m.array("set of int", [m.members(m.first, m.first + 2) for _ in range(n)]),
        m.numbers(3, 0, 2),
        m.integer(0, 3),
    ],
    lambda index, sets, weights, total: index in sets.indices and total == sum(map(weights.at, sets.at(index))),
)


def two_sets(m):
    return [m.set(1, m.length()), m.set(m.first, m.first + 2)][:: m.pick(1, -1)]


SET_RELATIONS = {"=": operator.eq, "!=": operator.ne, "subset": operator.le, "superset": operator.ge}
for name, relation in SET_RELATIONS.items():
    add(f"{{}} {name} {{}}", two_sets, relation)
for name, relation in {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}.items():
    add(f"{{}} {name} {{}}", two_sets, lambda s, t, relation=relation: relation(sorted(s), sorted(t)))
SET_FUNCTIONS = {"union": operator.or_, "intersect": operator.and_, "diff": operator.sub, "symdiff": operator.xor}
for name, function in SET_FUNCTIONS.items():
    add(f"{{}} {name} {{}} = {{}}", lambda m: [*two_sets(m), m.set()], lambda s, t, u, f=function: f(s, t) == u)
add("card({}) = {}", lambda m: [m.set(1, m.length()), m.integer()], lambda s, n: len(s) == n)
add("{1} in {0}", lambda m: [m.set(1, m.length()), m.integer()], operator.contains)
for name, pick in (("min", min), ("max", max)):
    add(
        name + "({}) = {}",
        lambda m: [m.set(1, m.length(least=1)), m.integer(0, 3)],
        lambda s, value, pick=pick: pick(s, default=None) == value,
    )
add("array_union({}) = {}", lambda m: [m.sets(), m.set()], lambda xs, s: set(flattened(xs)) == s)
add(
    "{}[{}] = {}",
    lambda m: [m.array("set of int", [m.members(1, 3) for _ in range(3)]), m.index(3), m.set(1, 3)],
    lambda xs, index, s: xs.at(index) == s,
)

# Packing


def loads(bins, weights):
    return Counter(
        place for place, weight in zip(bins, weights, strict=True) for _ in range(weight) if place is not None
    )


def fits_bins(limits, bins, weights, relation):
    is_inside = set(present(bins)) <= set(limits.indices)
    return is_inside and all(relation(loads(bins, weights)[place], limit) for place, limit in limits.items())


for kind in ("integers", "optionals"):
    items = lambda m, kind=kind: [getattr(m, kind)(n := m.length(), m.first, m.first + 1), m.numbers(n, 0, 2)]  # noqa: E731
    add(
        "bin_packing({}, {}, {})",
        lambda m, items=items: [m.number(0, 3), *items(m)],
        lambda capacity, bins, weights: max(loads(bins, weights).values(), default=0) <= capacity,
        since=(2, 9, 4) if kind == "optionals" else (2, 6),
    )
    add(
        "bin_packing_capa({}, {}, {})",
        lambda m, items=items: [m.numbers(2, 1, 3), *items(m)],
        lambda *arguments: fits_bins(*arguments, operator.le),
        since=(2, 9, 4) if kind == "optionals" else (2, 6),
    )
    add(
        "bin_packing_load({}, {}, {})",
        lambda m, items=items: [m.integers(2, 0, 3), *items(m)],
        lambda *arguments: fits_bins(*arguments, operator.eq),
        since=(2, 9, 4) if kind == "optionals" else (2, 6),
    )
add(
    "sum(load in bin_packing_load({}, {}))(load * load) = {}",
    lambda m: [m.integers(n := m.length(least=1), 1, 2), m.numbers(n, 1, 1), m.integer(1, 5)],
    lambda bins, weights, total: total == sum(load * load for load in loads(bins, weights).values()),
)
add(
    "knapsack({}, {}, {}, {}, {})",
    lambda m: [m.numbers(n := m.length(2), 0, 2), m.numbers(n, 0, 2), m.integers(n, 0, 1), m.integer(), m.integer()],
    lambda weights, profits, xs, weight, profit: (
        min([0, *xs]) == 0
        and [weight, profit] == [sum(map(operator.mul, factors, xs)) for factors in (weights, profits)]
    ),
)


def apart(origins, sizes, strict=True):
    boxes = [list(zip(*box, strict=True)) for box in zip(origins, sizes, strict=True) if strict or all(box[1])]
    return all(
        any(a + s <= b or b + t <= a for (a, s), (b, t) in zip(*pair, strict=True)) for pair in combinations(boxes, 2)
    )


def rectangles(m):
    count = m.length()
    sizes = [m.naturals(count, 0, 2) for _ in range(2)]
    return [m.integers(count), m.integers(count, 0, 1), *sizes]


def boxes(m):
    count, dimensions = m.length(2), m.pick(1, 3)
    sizes = m.matrix("var int", [m.naturals(dimensions, 0, 2) for _ in range(count)], dimensions)
    return [m.matrix("var int", [m.integers(dimensions, 0, 1) for _ in range(count)], dimensions), sizes]


for suffix, strict in (("", True), ("_nonstrict", False)):
    add(
        f"diffn{suffix}({{}}, {{}}, {{}}, {{}})",
        rectangles,
        lambda x, y, w, h, strict=strict: apart(zip(x, y, strict=True), zip(w, h, strict=True), strict),
    )
    add(f"diffn{suffix}_k({{}}, {{}})", boxes, lambda origins, sizes, strict=strict: apart(origins, sizes, strict))


def shapes(m):
    count = m.length(2, 1)
    sizes, offsets = (m.matrix("int", [m.numbers(2, low, low + 1) for _ in range(3)], 2, 1, 1) for low in (1, 0))
    kinds = m.terms("int", lambda: m.natural(1, 2), count, 1)
    origins = m.matrix("var int", [m.integers(2, 0, 1) for _ in range(count)], 2, 1, 1)
    return [sizes, offsets, m.array("set of int", [frozenset([1]), frozenset([2, 3])], 1), origins, kinds]


def placed(sizes, offsets, shape, origins, kinds):
    """For each object, its rectangles as (origin, size)."""
    return [
        [(list(map(operator.add, origin, offsets.at(part))), sizes.at(part)) for part in shape.at(kind)]
        for origin, kind in zip(origins, kinds, strict=True)
    ]


def geost(*arguments):
    others = combinations(placed(*arguments), 2)
    return all(apart(*zip(*pair, strict=True)) for objects in others for pair in product(*objects))


def geost_within(*arguments, is_tight):
    parts = [part for parts in placed(*arguments[:5]) for part in parts]
    least = [min(origin[axis] for origin, _ in parts) for axis in range(2)]
    most = [max(origin[axis] + size[axis] for origin, size in parts) for axis in range(2)]
    relation = operator.eq if is_tight else operator.le
    return geost(*arguments[:5]) and all(map(relation, [*arguments[5], *most], [*least, *arguments[6]]))


add("geost(2, {}, {}, {}, {}, {})", shapes, geost)
for name in ("bb", "smallest_bb"):
    add(
        f"geost_{name}(2, {{}}, {{}}, {{}}, {{}}, {{}}, {{}}, {{}})",
        lambda m: [*shapes(m), m.naturals(2, 0, 1, 1), m.integers(2, 2, 3, 1)],
        lambda *arguments, name=name: geost_within(*arguments, is_tight=name != "bb"),
    )

# Scheduling


def running(starts, durations, time):
    return [
        start is not None and start <= time < start + length for start, length in zip(starts, durations, strict=True)
    ]


def cumulative(starts, durations, demands, capacity):
    times = range(-2, 8) if starts else []
    return all(sum(map(operator.mul, demands, running(starts, durations, time))) <= capacity for time in times)


def cumulatives(starts, durations, demands, machines, bounds, is_upper):
    for (machine, bound), time in product(bounds.items(), range(-2, 8)):
        runs = running(starts, durations, time)
        loads = [demand for demand, on, runs in zip(demands, machines, runs, strict=True) if runs and on == machine]
        if loads and (sum(loads) > bound if is_upper else sum(loads) < bound):
            return False
    return True


def disjunctive(starts, durations, strict):
    tasks = [([start], [length]) for start, length in zip(starts, durations, strict=True) if start is not None]
    return min([0, *durations]) == 0 and apart([task[0] for task in tasks], [task[1] for task in tasks], strict)


def span(start, duration, starts, durations):
    ends = [start + length for start, length in zip(starts, durations, strict=True) if start is not None]
    return (start, duration) == ((min(present(starts)), max(ends) - min(present(starts))) if ends else (None, 0))


for kind in ("integers", "optionals"):

    def tasks(m, kind=kind, low=0):
        durations = m.naturals(count := m.length(), low, 2)
        return [getattr(m, kind)(count), durations]

    for low in (0, 1):
        add(
            "cumulative({}, {}, {}, {})",
            lambda m, tasks=tasks, low=low: [*(made := tasks(m)), m.naturals(len(made[0]), low, 2), m.integer(0, 2)],
            cumulative,
        )
    add(
        "cumulatives({}, {}, {}, {}, {}, {})",
        lambda m, tasks=tasks: [
            *(made := tasks(m)),
            m.naturals(len(made[0]), -1, 2),
            m.naturals(len(made[0]), m.first, m.first + 1),
            m.naturals(2, 0, 2),
            m.pick(False, True),
        ],
        cumulatives,
        since=(2, 8) if kind == "integers" else (2, 9, 4),
    )
    for suffix in ("", "_strict"):
        add(
            f"disjunctive{suffix}({{}}, {{}})",
            lambda m, tasks=tasks: tasks(m, low=-(m.flavour == "out of range")),
            lambda starts, durations, suffix=suffix: disjunctive(starts, durations, bool(suffix)),
        )


def spanned(m):
    return [m.optional(), m.integer(0, 3), m.optionals(n := m.length(2), 0, 1), m.naturals(n, 0, 2)]


add("span({}, {}, {}, {})", spanned, span)
add("alternative({}, {}, {}, {})", spanned, lambda *task: span(*task) and len(present(task[2])) <= 1)

# Tables, automata and diagrams

for kind, cell in (("int", lambda m: m.number(0, 3)), ("bool", lambda m: m.pick(False, True))):
    add(
        "table({}, {})",
        lambda m, kind=kind, cell=cell: [
            xs := (m.integers if kind == "int" else m.booleans)(m.length(least=m.number(0, 1))),
            m.matrix(kind, [[cell(m) for _ in xs] for _ in range(m.length(6))], len(xs)),
        ],
        lambda xs, rows: xs in rows,
    )
add(
    "table({}, {})",
    lambda m: [
        m.optionals(3),
        m.matrix("opt int", [[m.pick(None, 0, 1, 2) for _ in "abc"] for _ in range(m.length())], 3),
    ],
    lambda xs, rows: any(all(None in pair or pair[0] == pair[1] for pair in zip(xs, row, strict=True)) for row in rows),
)


def automaton(m, kind, first_symbol):
    cell = (lambda: m.number(0, 3)) if kind == "int" else lambda: m.members(1, 3)
    table = m.matrix(kind, [[cell(), cell()] for _ in range(3)], 2, 1, first_symbol)
    return [m.integers(m.length(4), first_symbol, first_symbol + 1), table, m.number(1, 3), m.members(1, 3)]


def run_costs(word, table, start, accepting, costs=None):
    runs = {(start, 0)}
    for symbol in word:
        moves = [(state, cost, flattened([table.at(state).at(symbol)])) for state, cost in runs]
        runs = {(to, cost + (costs.at(q).at(symbol) if costs else 0)) for q, cost, tos in moves for to in tos if to}
    return {cost for state, cost in runs if state in accepting}


for (name, kind), symbols in product((("regular", "int"), ("regular_nfa", "set of int")), ("2", "1..2", "-1..0")):
    first = -1 if symbols[0] == "-" else 1
    add(
        f"{name}({{}}, 3, {symbols}, {{}}, {{}}, {{}})",
        lambda m, kind=kind, first=first: automaton(m, kind, first),
        run_costs,
    )
add(
    "cost_regular({0}, 3, 2, {1}, {2}, {3}, {4}, {5})",
    lambda m: [
        *automaton(m, "int", 1),
        m.matrix("int", [m.numbers(2, -1, 2) for _ in "abc"], 2, 1, 1),
        m.integer(0, 4),
    ],
    lambda *arguments: arguments[-1] in run_costs(*arguments[:-1]),
)


def diagram(m, is_deterministic):
    layers = [[1], *([2 * level, 2 * level + 1] for level in range(1, m.length(least=1))), [0]]
    edges = []
    for tails, heads in pairwise(layers):
        for tail in tails:
            label = m.members(0, 2)
            other = m.members(0, 3) - (label if is_deterministic else frozenset())
            edges += (tail, label, m.pick(*heads)), (tail, other, m.pick(*heads))
    levels = m.array("int", [level for level, nodes in enumerate(layers[:-1], 1) for _ in nodes], 1)
    kinds = ("int", "set of int", "int")
    arrays = [m.array(kind, column, 1) for kind, column in zip(kinds, zip(*edges, strict=True), strict=True)]
    return [m.integers(len(layers) - 1), len(levels), levels, len(edges), *arrays]


def path_costs(word, tails, labels, heads, costs):
    paths = {(1, 0)}
    for value in word:
        edges = [edge for edge in zip(tails, heads, costs, labels, strict=True) if value in edge[3]]
        paths = {(head, total + cost) for node, total in paths for tail, head, cost, _ in edges if tail == node}
    return {total for _, total in paths}


for name in ("mdd", "mdd_nondet"):
    add(
        name + "({}, {}, {}, {}, {}, {}, {})",
        lambda m, name=name: diagram(m, name == "mdd"),
        lambda word, _, levels, count, *edges: path_costs(word, *edges, [0] * count),
    )
add(
    "cost_mdd({0}, {1}, {2}, {3}, {4}, {5}, {7}, {6}, {8})",
    lambda m: [*(made := diagram(m, True)), m.numbers(made[3], -1, 2, 1), m.integer(0, 3)],
    lambda word, _, levels, count, *rest: rest[-1] in path_costs(word, *rest[:-1]),
)

# Graphs


def graph(m, counted, *parts):
    """Tails and heads, then the parts asked for. A call that gives the counts of nodes and edges starts both at 1."""
    first, size = 1 if counted else m.first, m.length(least=1)
    count = m.length(4)
    ends = [m.numbers(count, first, first + size - 1, first) for _ in range(2)]
    makers = {
        "weights": lambda: m.numbers(count, -1, 2, first),
        "node": lambda: m.integer(first + m.number(0, size - 1), first + size - 1),
        "nodes": lambda: m.booleans(size, first),
        "edges": lambda: m.booleans(count, first),
        "total": lambda: m.integer(0, 2),
    }
    made = {place: makers[parts[place]]() for place in sorted(range(len(parts)), key=lambda at: parts[at] != "edges")}
    return [size, count] * counted + ends + [made[place] for place in range(len(parts))]


class Subgraph:
    def __init__(self, tails, heads, nodes, edges, directed):
        self.nodes = {node for node, chosen in nodes.items() if chosen} if hasattr(nodes, "items") else set(nodes)
        self.edges = [(tail, head) for tail, head, chosen in zip(tails, heads, edges, strict=True) if chosen]
        self.arcs = self.edges + [edge[::-1] for edge in self.edges if not directed]
        self.is_closed = {end for edge in self.edges for end in edge} <= self.nodes

    def reached(self, starts):
        more = {head for tail, head in self.arcs if tail in starts} - starts
        return self.reached(starts | more) if more else starts

    def is_rooted(self, root):
        return self.is_closed and self.reached({root}) == self.nodes

    def is_tree(self, root):
        return self.is_rooted(root) and len(self.edges) == len(self.nodes) - 1

    def is_path(self, source, sink):
        walk = [source]
        while len(onward := {head for tail, head in self.arcs if tail == walk[-1]} - set(walk)) == 1:
            walk += onward
        return self.is_tree(source) and set(walk) == self.nodes and walk[-1] == sink

    def is_acyclic(self):
        return self.is_closed and not any(tail in self.reached({head}) for tail, head in self.arcs)


def add_graph(name, parts, means, counted, directed):
    def meaning(*arguments):
        tails, heads, *rest = arguments[2 * counted :]
        named = dict(zip(parts, rest, strict=True))
        nodes = named["nodes"] if "nodes" in named else range(1, arguments[0] + 1)
        weight = sum(map(operator.mul, named.get("weights", []), named["edges"]))
        terminals = [value for part, value in zip(parts, rest, strict=True) if part == "node"]
        return weight == named.get("total", 0) and means(
            Subgraph(tails, heads, nodes, named["edges"], directed), *terminals
        )

    add(f"{name}({', '.join(['{}'] * (2 + 2 * counted + len(parts)))})", lambda m: graph(m, counted, *parts), meaning)


for directed, counted in product((False, True), repeat=2):
    d, both = "d" * directed, ("nodes", "edges")
    add_graph(d + "reachable", ("node", *both), Subgraph.is_rooted, counted, directed)
    add_graph(d + "tree", ("node", *both), Subgraph.is_tree, counted, directed)
    add_graph(d + "path", ("node", "node", *both), Subgraph.is_path, counted, directed)
    add_graph(f"bounded_{d}path", ("weights", "node", "node", *both, "total"), Subgraph.is_path, counted, directed)
    if not counted:
        add_graph(d + "connected", both, lambda g: any(map(g.is_rooted, g.nodes)), counted, directed)
        add_graph("subgraph", both, lambda g: g.is_closed, directed, directed)
add_graph("dag", both, Subgraph.is_acyclic, False, True)
add_graph("steiner", ("weights", *both, "total"), lambda g: any(map(g.is_tree, g.nodes)), True, False)
add_graph("dsteiner", ("weights", "node", *both, "total"), Subgraph.is_tree, True, True)
add_graph("weighted_spanning_tree", ("weights", "edges", "total"), lambda g: g.is_tree(1), True, False)
add_graph("d_weighted_spanning_tree", ("weights", "node", "edges", "total"), Subgraph.is_tree, True, True)


def network(m):
    count = m.length()
    arcs = m.matrix("int", [m.numbers(2, m.first, m.first + 2) for _ in range(count)], 2, first_column=1)
    return [arcs, m.array("int", m.pick([1, 0, -1], [0, 0, 0], [1, 1, 0])), m.integers(count)]


def is_balanced(arcs, balances, flows):
    return all(
        sum(flow * ((tail == node) - (head == node)) for (tail, head), flow in zip(arcs, flows, strict=True)) == balance
        for node, balance in balances.items()
    )


add("network_flow({}, {}, {})", network, is_balanced)
add(
    "network_flow_cost({0}, {1}, {3}, {2}, {4})",
    lambda m: [*(made := network(m)), m.numbers(len(made[2]), 0, 2), m.integer(0, 3)],
    lambda arcs, balances, flows, weights, total: (
        is_balanced(arcs, balances, flows) and total == sum(map(operator.mul, weights, flows))
    ),
)
