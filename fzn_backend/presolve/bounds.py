"""Finite bounds for variables that were declared without, wherever the constraints imply them.

Bounds found here are facts about all integers, so a verdict within them needs no warning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from math import inf

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import LIMIT, UNBOUNDED, IntegerSet
from fzn_backend.presolve.linear_form import linear_form

Span = tuple[float, float]  # integers, or infinite


def is_bounded(domain: IntegerSet) -> bool:
    return domain.low >= -LIMIT and domain.high <= LIMIT


def infer_bounds(model: Model, domains: list[IntegerSet], checkpoint: Callable[[], None]) -> None:
    """Narrow the domains in place. Each side of a domain is set at most once, so this ends.

    A long constraint waits for the short ones, or it would be read again for every link of a chain.
    """
    users: dict[int, list[tuple[int, int]]] = defaultdict(list)  # (size, place) of constraints
    unbounded = {variable.index for variable in model.variables if not is_bounded(domains[variable.index])}
    for place, constraint in enumerate(model.constraints if unbounded else ()):
        checkpoint()
        terms = [
            term for item in _variable_arguments(constraint) for term in (item if isinstance(item, list) else [item])
        ]
        for term in terms:
            if isinstance(term, Variable) and term.index in unbounded:
                users[term.index].append((len(terms).bit_length(), place))
    pending = {user for group in users.values() for user in group}
    queue = [(size, 0, place) for size, place in pending]
    heapify(queue)
    while queue:
        checkpoint()
        size, turn, place = heappop(queue)
        pending.remove((size, place))
        for term, (low, high) in list(_implied_spans(model.constraints[place], domains)):
            if isinstance(term, Variable) and term.index in unbounded and _narrow(domains, term.index, low, high):
                for user in users[term.index]:
                    if user not in pending:
                        pending.add(user)
                        heappush(queue, (user[0], turn + 1, user[1]))


def _variable_arguments(constraint: Constraint) -> tuple[object, ...]:
    return constraint.arguments[::2] if constraint.name == "array_int_element" else constraint.arguments


def _narrow(domains: list[IntegerSet], index: int, low: float, high: float) -> bool:
    domain = domains[index]
    new_low = int(min(low, UNBOUNDED)) if domain.low < -LIMIT <= low else domain.low
    new_high = int(max(high, -UNBOUNDED)) if domain.high > LIMIT >= high else domain.high
    domains[index] = domain & IntegerSet.between(new_low, new_high)
    return (new_low, new_high) != (domain.low, domain.high)


def _implied_spans(constraint: Constraint, domains: list[IntegerSet]) -> Iterator[tuple[Term, Span]]:
    def span(term: Term) -> Span:
        if not isinstance(term, Variable):
            return term, term
        domain = domains[term.index]
        return -inf if domain.low <= -UNBOUNDED else domain.low, inf if domain.high >= UNBOUNDED else domain.high

    def reach(term: Term) -> float:
        return max(map(abs, span(term)))

    name, arguments = constraint.name, constraint.arguments
    if form := linear_form(constraint):
        for sign in (1, -1) if form.is_equation else (1,):
            terms = [(sign * a, x, span(x)) for a, x in zip(form.coefficients, form.terms, strict=True) if a]
            yield from _linear_spans(terms, sign * form.constant)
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
    elif name == "sber_nvalue":
        yield arguments[0], (0, len(arguments[1]))
    elif name in ("sber_cost_regular", "sber_cost_mdd"):
        size = len(arguments[0]) * max(map(abs, arguments[-2]), default=0)
        yield arguments[-1], (-size, size)
    elif name in ("sber_tree", "sber_arborescence", "sber_path"):
        size = sum(map(abs, arguments[2]))
        yield arguments[-2 if name == "sber_path" else -1], (-size, size)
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


def _linear_spans(terms: list[tuple[int, Term, Span]], limit: int) -> Iterator[tuple[Term, Span]]:
    least = [coefficient * span[coefficient < 0] for coefficient, _, span in terms]
    infinite = least.count(-inf)
    total = sum(value for value in least if value != -inf)
    for (coefficient, term, _), own in zip(terms, least, strict=True):
        if infinite == (own == -inf):
            bound = (limit - total + (0 if infinite else own)) // abs(coefficient)
            yield term, (-inf, bound) if coefficient > 0 else (-bound, inf)
