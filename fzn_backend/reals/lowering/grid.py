"""Recognises continuous variables that may as well be multiples of one small fraction.

Once the integers are fixed, a totally unimodular system has its vertices on the grid of its data. Differences, such as
the start times of a schedule, and flows in a network are of that kind. Such a model is solved exactly, as an integer
one.

Source: Heller and Tompkins, "An extension of a theorem of Dantzig's", in "Linear inequalities and related systems",
1956.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from itertools import permutations
from math import ceil, floor, inf, isfinite, lcm

from fzn_backend.model.data import FloatVariable, Model, Term, Variable
from fzn_backend.model.decimals import fraction_of
from fzn_backend.model.presolve.fractions import SMALL_DENOMINATOR, Grid
from fzn_backend.model.presolve.reductions import reduce_model
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.real_system import Comparison, Number, RealSystem
from fzn_backend.model.search_plan import SearchPlan
from fzn_backend.posting.constraints.catalogue import check_constraints
from fzn_backend.reals.arithmetic.numbers import EVERYTHING, ZERO, number_of
from fzn_backend.reals.lowering.derivation import Derivation, is_equation

WIDEST_GRID = 2**32  # in steps
CLOSED = {("le", True), ("eq", True), ("lt", False), ("ne", False)}  # relations and their truths that are not strict


def find_grid(
    model: Model, derivation: Derivation, objective: Term, checkpoint: Callable[[], None]
) -> dict[FloatVariable, Grid] | None:
    """For the free floats, such that some best solution lies on it. A model without integers is better off as it is."""
    system = derivation.system
    has_integers = any(term.domain.low < term.domain.high for term in model.variables if term not in system.ranges)
    if system.functions or system.tables or not (derivation.free and (has_integers or system.choices)):
        return None
    relations, totals = _without_totals(system)
    for choice in system.choices:
        sign, result = choice.result
        for side, entry in choice.entries:
            relations.append(Comparison({result: Number(sign), entry: Number(-side)}, "le", ZERO))
    rows = [{term: weight.value for term, weight in each.terms.items() if term in system.ranges} for each in relations]
    denominator = _denominator(system, relations, rows) if _is_unimodular(rows) else 0
    if denominator:  # a warm start should lie on the grid too
        hints = [hint for start in SearchPlan(model).warm_starts for hint in start.arguments[1] if type(hint) is float]
        finer = lcm(denominator, *(fraction_of(hint).denominator for hint in hints if isfinite(hint)))
        denominator = finer if finer <= SMALL_DENOMINATOR else 0
    floats = {real: variable for variable, (real, _, _) in model.fractions.items() if real in system.ranges}
    if not denominator or any(real not in floats or real in totals for real in derivation.free):
        return None
    spans = derivation.implied_spans()
    is_open = not all(isfinite(spans[real][1] - spans[real][0]) for real in derivation.free)
    if is_open and model.goal != "satisfy" and isinstance(objective, Variable):
        best = (spans.get(objective) or derivation.span(objective))[model.goal == "maximize"]
        if not isfinite(best):
            return None
    reach = _farthest_vertex(derivation, relations, rows) if is_open else inf
    ends = {real: (max(spans[real][0], -reach), min(spans[real][1], reach)) for real in derivation.free}
    if any(not max(map(abs, span)) * denominator <= WIDEST_GRID for span in ends.values()):
        return None
    if not _is_closed(model, system, objective, checkpoint):
        return None
    return {
        floats[real]: Grid(floor(low * denominator), ceil(high * denominator), denominator)
        for real, (low, high) in ends.items()
    }


def has_flows(system: RealSystem) -> bool:
    """Whether a system that lies on a grid has flows, and not only differences."""
    return any(len(relation.terms.keys() & system.ranges.keys()) > 2 for relation in _without_totals(system)[0])


def _without_totals(system: RealSystem) -> tuple[list[Comparison], set[Variable]]:
    """An equation binds nothing if it has a real with no bounds and no other use, as the sum of the costs does.

    Returns the other relations, and those reals.
    """
    users: dict[Variable, set[int]] = {real: set() for real, span in system.ranges.items() if span == EVERYTHING}
    for choice in system.choices:
        for _, real in (choice.result, *choice.entries):
            users.pop(real, None)
    relations = dict(enumerate(system.relations))
    for place, relation in relations.items():
        for real in relation.terms.keys() & users.keys():
            users[real].add(place)
    waiting, totals = list(users)[::-1], set()
    for real in waiting:
        if len(users[real]) == 1 and is_equation(relations[place := min(users[real])]):
            totals.add(real)
            for other in [term for term in relations.pop(place).terms if term in users]:
                users[other].discard(place)
                waiting.append(other)
    return list(relations.values()), totals


def _is_unimodular(rows: list[dict[Variable, float]]) -> bool:
    """With two entries at most in each row, or in each column. Rows of one entry, and repeated ones, do no harm."""
    signs = set()
    for row in rows:
        if len(row) > 1:
            members = sorted(row, key=lambda real: real.index)
            signs.add(tuple((real, row[real] / row[members[0]]) for real in members))
    if any(abs(sign) != 1 for row in signs for _, sign in row):
        return False
    columns: dict[Variable, list[tuple[Hashable, float]]] = {}
    for place, entries in enumerate(signs):
        for real, sign in entries:
            columns.setdefault(real, []).append((place, sign))
    return _is_balanced(signs) or _is_balanced(columns.values())


def _is_balanced(lines: Iterable[Iterable[tuple[Hashable, float]]]) -> bool:
    """Whether each has at most two entries, and some members can be negated so that any two have opposite signs."""
    neighbours: dict[Hashable, list[tuple[Hashable, float]]] = {}
    for line in map(list, lines):
        if len(line) > 2:
            return False
        for (member, sign), (other, other_sign) in permutations(line, 2):
            neighbours.setdefault(member, []).append((other, -sign * other_sign))
    factors: dict[Hashable, float] = {}
    for start in neighbours:
        reached = [(start, factors.get(start, 1.0))]
        for member, factor in reached:
            if member not in factors:
                reached += [(other, factor * sign) for other, sign in neighbours[member]]
            if factors.setdefault(member, factor) != factor:
                return False
    return True


def _denominator(system: RealSystem, relations: list[Comparison], rows: list[dict[Variable, float]]) -> int:
    """Of all bounds, and of each row's other data over the weight of its reals. 0 if there is no small one."""
    ratios = {(number_of(end), Number(1.0)) for span in system.ranges.values() for end in span if isfinite(end)}
    for relation, row in zip(relations, rows, strict=True):
        data = [relation.limit, *(weight for term, weight in relation.terms.items() if term not in row)]
        ratios.update((number, relation.terms[real]) for real in list(row)[:1] for number in data)
    denominator = 1
    for pair in ratios:
        dividend, divisor = (_small_fraction(number) for number in pair)
        if dividend is None or not divisor:
            return 0
        denominator = lcm(denominator, (dividend / divisor).denominator)
        if denominator > SMALL_DENOMINATOR:
            return 0
    return denominator


def _small_fraction(number: Number) -> Fraction | None:
    meant = Fraction(number.value).limit_denominator(SMALL_DENOMINATOR)
    return meant if abs(meant - Fraction(number.value)) <= number.error else None


def _farthest_vertex(derivation: Derivation, relations: list[Comparison], rows: list[dict[Variable, float]]) -> float:
    """The inverse of a basis holds only 0, 1 and -1, so no vertex lies beyond the sum of all limits and bounds."""
    total = 1.0 + sum(abs(end) for span in derivation.system.ranges.values() for end in span if isfinite(end))
    for relation, row in zip(relations, rows, strict=True):
        integers = [(term, weight) for term, weight in relation.terms.items() if term not in row]
        sizes = [abs(weight.value) * max(map(abs, derivation.span(term))) for term, weight in integers]
        total += sum((abs(relation.limit.value) + sum(sizes)) / abs(weight) for weight in list(row.values())[:1])
    return 1.001 * total


def _is_closed(model: Model, system: RealSystem, objective: Term, checkpoint: Callable[[], None]) -> bool:
    """Whether no solution relies on a strict inequality, which might hold only between the points of the grid."""
    binding = [row for row in system.relations if not row.terms.keys().isdisjoint(system.ranges)]
    ways: dict[int, bool | None] = {}
    if any(relation.source for relation in binding):
        variant = Model()
        vars(variant).update(vars(model), objective=objective)
        check_constraints(variant, checkpoint)
        reduce_model(simplified := Simplified(variant, checkpoint))
        ways = simplified.float_ways
    for relation in binding:
        truths = [True]
        if source := relation.source:
            way = ways.get(id(source.arguments), True)
            truths = [True, False] if way is None and source.name.endswith("_reif") else [way is not False]
            truths = [truth for truth in truths if id(source.arguments) in ways and relation.control is not (not truth)]
        if any((relation.kind, truth) not in CLOSED for truth in truths):
            return False
    return True
