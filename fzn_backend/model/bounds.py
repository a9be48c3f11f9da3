"""Finite bounds for variables that were declared without, wherever the constraints imply them.

Bounds found here are facts about all integers, so a verdict within them needs no warning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import inf

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import LIMIT, UNBOUNDED, IntegerSet
from fzn_backend.model.linear_form import linear_form

Span = tuple[float, float]  # integers, or infinite


def is_bounded(domain: IntegerSet) -> bool:
    return domain.low >= -LIMIT and domain.high <= LIMIT


def infer_bounds(model: Model, domains: list[IntegerSet]) -> None:
    """Narrow the domains in place. Each side of a domain is set at most once, so this ends."""
    users: dict[int, list[Constraint]] = defaultdict(list)
    unbounded = {variable.index for variable in model.variables if not is_bounded(domains[variable.index])}
    for constraint in model.constraints if unbounded else ():
        for argument in constraint.arguments:
            for term in argument if isinstance(argument, list) else (argument,):
                if isinstance(term, Variable) and term.index in unbounded:
                    users[term.index].append(constraint)
    pending = dict.fromkeys(constraint for group in users.values() for constraint in group)
    while pending:
        batch, pending = pending, {}
        for constraint in batch:
            for term, (low, high) in list(_implied_spans(constraint, domains)):
                if isinstance(term, Variable) and _narrow(domains, term.index, low, high):
                    pending.update(dict.fromkeys(users[term.index]))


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
