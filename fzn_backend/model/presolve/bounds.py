"""Finite bounds for variables that were declared without, wherever the constraints imply them.

Bounds found here are facts about all integers, so a verdict within them needs no warning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from heapq import heapify, heappop, heappush
from math import inf
from typing import Any

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import LIMIT, UNBOUNDED, IntegerSet
from fzn_backend.model.presolve.cases import Cases
from fzn_backend.model.presolve.linear_form import OPPOSITES, LinearForm, form_of, linear_form

Interval = tuple[float, float]  # integers, or infinite


def is_bounded(domain: IntegerSet) -> bool:
    return domain.low >= -LIMIT and domain.high <= LIMIT


def infer_bounds(model: Model, domains: list[IntegerSet], checkpoint: Callable[[], None]) -> None:
    """Narrow the domains in place. Each side of a domain is set at most once, so this ends.

    A long constraint waits for the short ones, or it would be read again for every link of a chain.
    """
    users: dict[int, list[tuple[int, int]]] = defaultdict(list)  # (size, place) of constraints
    unbounded = {variable.index for variable in model.variables if not is_bounded(domains[variable.index])}
    if not unbounded:
        return
    for place, constraint in enumerate(model.constraints):
        checkpoint()
        arguments = constraint.arguments[::2] if constraint.name == "array_int_element" else constraint.arguments
        terms = [term for item in arguments for term in (item if isinstance(item, list) else [item])]
        for term in terms:
            if isinstance(term, Variable) and term.index in unbounded:
                users[term.index].append((len(terms).bit_length(), place))
    pending = {user for group in users.values() for user in group}
    queue = [(size, 0, place) for size, place in pending]
    heapify(queue)
    compared: dict[Variable, None] = {}  # variables of reified comparisons, which wait until all else is done
    cases = None
    turn = 0
    while queue or compared:
        checkpoint()
        if queue:
            size, turn, place = heappop(queue)
            pending.remove((size, place))
            constraint = model.constraints[place]
            spans = list(implied_spans(constraint, domains))
            compared |= dict.fromkeys(_compared_in(constraint))
        elif not is_bounded(domains[(variable := compared.popitem()[0]).index]):
            cases = cases or Cases(model, domains)
            comparisons = [model.constraints[place] for _, place in users[variable.index]]
            spans = [(variable, _span_by_cases(variable, comparisons, cases))]
        else:
            continue
        for term, (low, high) in spans:
            if isinstance(term, Variable) and term.index in unbounded and _narrow(domains, term.index, low, high):
                for user in users[term.index]:
                    if user not in pending:
                        pending.add(user)
                        heappush(queue, (user[0], turn + 1, user[1]))


def _compared_in(constraint: Constraint) -> list[Variable]:
    name, arguments = constraint.name, constraint.arguments
    if not (name.startswith(("int_", "set_in")) and name.endswith(("_reif", "_imp"))):
        return []
    return [term for term in (arguments[1] if "_lin_" in name else arguments[:-1]) if isinstance(term, Variable)]


def _span_by_cases(variable: Variable, constraints: list[Constraint], cases: Cases) -> Interval:
    ends = []
    for side in (-1, 1):
        farthest, outcomes = -inf, []
        if cases.work_left > 0:
            for constraint in filter(_compared_in, constraints):
                cases.work_left -= len(_compared_in(constraint))
                for end, holds in _decided_beyond(variable, side, constraint, cases.domains):
                    if not (holds and constraint.name.endswith("_imp")):
                        farthest = max(farthest, side * end)
                        outcomes.append((constraint.arguments[-1], holds))
        ends.append(side * (farthest if cases.refutes(outcomes) else inf))
    return ends[0], ends[1]


def _decided_beyond(
    variable: Variable, side: int, constraint: Constraint, domains: list[IntegerSet]
) -> Iterator[tuple[float, bool]]:
    """A value past which, on that side, the reified relation is decided, and whether it holds there."""
    name, operands = constraint.name.rpartition("_")[0], constraint.arguments[:-1]
    if name == "set_in":
        yield operands[1].high if side > 0 else operands[1].low, False
    elif form := form_of(OPPOSITES.get(name, name), operands):
        for sign in (1, -1):  # the sum then lies above its constant, or below it
            for term, span in _linear_spans(form, sign, domains):
                if term is variable and abs(end := span[1] if side > 0 else span[0]) < inf:
                    yield end, name in OPPOSITES or (sign < 0 and not form.is_equation)


def _narrow(domains: list[IntegerSet], index: int, low: float, high: float) -> bool:
    domain = domains[index]
    new_low = int(min(low, UNBOUNDED)) if domain.low < -LIMIT <= low else domain.low
    new_high = int(max(high, -UNBOUNDED)) if domain.high > LIMIT >= high else domain.high
    domains[index] = domain & IntegerSet.between(new_low, new_high)
    return (new_low, new_high) != (domain.low, domain.high)


def _span(domains: list[IntegerSet], term: Term) -> Interval:
    if not isinstance(term, Variable):
        return term, term
    domain = domains[term.index]
    return -inf if domain.low <= -UNBOUNDED else domain.low, inf if domain.high >= UNBOUNDED else domain.high


def implied_spans(constraint: Constraint, domains: list[IntegerSet]) -> Iterator[tuple[Term, Interval]]:
    span = partial(_span, domains)

    def reach(term: Term) -> float:
        return max(map(abs, span(term)))

    name, arguments = constraint.name, constraint.arguments
    if name in ("int_pow", "int_pow_fixed") and span(arguments[0])[0] >= 1 and span(arguments[1])[0] >= 0:
        yield arguments[2], (span(arguments[0])[0] ** min(span(arguments[1])[0], 64), inf)
    if form := linear_form(constraint):
        for sign in (1, -1) if form.is_equation else (1,):
            yield from _linear_spans(form, sign, domains)
    elif name == "set_in" and arguments[1]:
        yield arguments[0], (arguments[1].low, arguments[1].high)
    elif name == "int_times":
        left, right, result = arguments
        products = [a * b if a and b else 0 for a in span(left) for b in span(right)]
        yield result, (max(min(products), 0) if left is right else min(products), max(products))
        for factor, other in ((left, right), (right, left)):
            if left is right or any(span(term)[0] > 0 or span(term)[1] < 0 for term in (other, result)):
                yield factor, (-reach(result), reach(result))
    elif name in ("int_div", "int_mod"):
        size = min(map(reach, arguments[: 2 if name == "int_mod" else 1]))
        yield arguments[2], (-size, size)
    elif name in ("int_pow", "int_pow_fixed") and reach(arguments[0]) < inf and span(arguments[1])[1] < 64:
        size = max(reach(arguments[0]), 1) ** max(span(arguments[1])[1], 0)
        yield arguments[2], (-size, size)
    elif name == "int_abs":
        yield arguments[1], (0, reach(arguments[0]))
        yield arguments[0], (-reach(arguments[1]), reach(arguments[1]))
    elif name == "array_int_element" and arguments[1]:
        yield arguments[0], (1, len(arguments[1]))
        yield arguments[2], (min(arguments[1]), max(arguments[1]))
    elif name.startswith("sber_"):
        yield from _global_spans(name, arguments)
    elif name.endswith("_element") and arguments[1]:
        lows, highs = zip(*map(span, arguments[1]), strict=True)
        yield arguments[0], (1, len(lows))
        yield arguments[2], (min(lows), max(highs))
    elif name in ("int_min", "int_max", "array_int_minimum", "array_int_maximum"):
        result, operands = arguments if name.startswith("array") else (arguments[2], arguments[:2])
        pick = max if "max" in name else min
        if operands:
            yield result, (pick(span(term)[0] for term in operands), pick(span(term)[1] for term in operands))
        for operand in operands:
            yield operand, (-inf, span(result)[1]) if pick is max else (span(result)[0], inf)


def _global_spans(name: str, arguments: tuple[Any, ...]) -> Iterator[tuple[Term, Interval]]:
    """The spans that follow from the constants of a global."""

    def each(terms: list[Term], low: float, high: float) -> Iterator[tuple[Term, Interval]]:
        return ((term, (low, high)) for term in terms)

    if name == "sber_table_int":
        terms, cells = arguments
        for column, term in enumerate(terms):
            values = cells[column :: len(terms)]
            yield term, (min(values, default=0), max(values, default=0))
    elif name in ("sber_regular", "sber_regular_nfa", "sber_cost_regular"):
        yield from each(arguments[0], arguments[1].low, arguments[1].high)
    elif name in ("sber_mdd", "sber_mdd_nondet", "sber_cost_mdd"):
        ends = [end for label in arguments[2] for end in (label.low, label.high)]
        yield from each(arguments[0], min(ends, default=0), max(ends, default=0))
    elif name in ("sber_circuit", "sber_subcircuit"):
        yield from each(arguments[0], arguments[1], arguments[1] + len(arguments[0]) - 1)
    elif name == "sber_inverse":
        forward, first, backward, second = arguments
        yield from each(forward, second, second + len(backward) - 1)
        yield from each(backward, first, first + len(forward) - 1)
    elif name == "sber_seq_precede_chain":
        yield from each(arguments[0], -inf, len(arguments[0]))
    elif name in ("sber_disjunctive", "sber_cumulative"):
        yield from each(arguments[1] + arguments[2] if name == "sber_cumulative" else arguments[1], 0, inf)
    if name == "sber_nvalue":
        yield arguments[0], (0, len(arguments[1]))
    elif name in ("sber_cost_regular", "sber_cost_mdd"):
        size = len(arguments[0]) * max(map(abs, arguments[-2]), default=0)
        yield arguments[-1], (-size, size)
    elif name in ("sber_tree", "sber_arborescence", "sber_path"):
        size = sum(map(abs, arguments[2]))
        yield arguments[-2 if name == "sber_path" else -1], (-size, size)


def _linear_spans(form: LinearForm, sign: int, domains: list[IntegerSet]) -> Iterator[tuple[Term, Interval]]:
    """The spans that follow if the sum is at most its constant or, with a negative sign, at least that."""
    terms = [(sign * a, x, _span(domains, x)) for a, x in zip(form.coefficients, form.terms, strict=True) if a]
    limit = sign * form.constant
    least = [coefficient * (span[1] if coefficient < 0 else span[0]) for coefficient, _, span in terms]
    infinite = least.count(-inf)
    total = sum(value for value in least if value != -inf)
    for (coefficient, term, _), term_least in zip(terms, least, strict=True):
        if infinite == (term_least == -inf):
            bound = (limit - total + (0 if infinite else term_least)) // abs(coefficient)
            yield term, (-inf, bound) if coefficient > 0 else (-bound, inf)
