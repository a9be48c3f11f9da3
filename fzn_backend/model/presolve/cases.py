"""Bounds that hold in each of several cases, as in `x = 3 \\/ x = 7` or `(b -> x <= 5) /\\ (not b -> x <= 9)`.

Far enough out, a variable decides the reified comparisons that it stands in. If those values lead to a contradiction,
by unit propagation through the clauses and the comparisons with constants, it cannot lie that far out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import UNBOUNDED, IntegerSet
from fzn_backend.model.presolve.linear_form import GATES, OPPOSITES, form_of

FALSE, TRUE = IntegerSet.between(0, 0), IntegerSet.between(1, 1)
WORK = 20_000, 20  # conditions that all the tests may look at together: at least, and for each one in the model


class Condition(NamedTuple):
    term: Term
    values: IntegerSet  # the term takes one of these


Clause = list[Condition]


def _has_value(boolean: Term, value: bool) -> Condition:
    return Condition(boolean, TRUE if value else FALSE)


class Cases:
    """The clauses of a model. The domains are those of the caller, who may narrow them."""

    def __init__(self, model: Model, domains: list[IntegerSet]) -> None:
        self.domains = domains
        self.users: dict[Term, list[Clause]] = defaultdict(list)
        self.work_left = WORK[0]
        for constraint in model.constraints:
            for clause in _clauses_of(constraint):
                self.work_left += WORK[1] * len(clause)
                for condition in clause:
                    self.users[condition.term].append(clause)

    def refutes(self, outcomes: list[tuple[Term, bool]]) -> bool:
        """Whether these Booleans cannot all have these values."""
        narrowed: dict[Term, IntegerSet] = {}

        def remainder(condition: Condition) -> Condition:
            term = condition.term
            domain = self.domains[term.index] if isinstance(term, Variable) else IntegerSet.between(term, term)
            return Condition(term, narrowed.get(term, domain) & condition.values)

        pending = [[_has_value(*outcome)] for outcome in outcomes]
        while pending and self.work_left > 0:
            clause = pending.pop()
            self.work_left -= len(clause)
            possible = [condition for condition in map(remainder, clause) if condition.values]
            if not possible:
                return True
            term = possible[0].term
            if isinstance(term, Variable) and all(condition.term is term for condition in possible):
                values = IntegerSet(sorted(span for condition in possible for span in condition.values.ranges))
                if values != narrowed.get(term, self.domains[term.index]):
                    narrowed[term] = values
                    pending += self.users[term]
        return False


def _clauses_of(constraint: Constraint) -> Iterator[Clause]:
    """Some clauses that follow from the constraint."""
    name, arguments = constraint.name, constraint.arguments
    is_gate = name in GATES or (name == "bool_xor" and len(arguments) == 3)
    control: Term = True
    if is_gate or name.endswith(("_reif", "_imp")):
        control, arguments = arguments[-1], arguments[:-1]
    plain = name.removesuffix("_reif").removesuffix("_imp")
    for holds in (True,) if name.endswith("_imp") else (True, False):
        if isinstance(control, Variable) or control == holds:
            for clause in _relation(plain, arguments, holds):
                yield [_has_value(control, not holds), *clause]


def _relation(name: str, operands: tuple[Any, ...], holds: bool) -> list[Clause]:
    """The clauses of a relation, or of its negation."""
    match name, operands:
        case "bool_clause", (list(positive), list(negative)):
            literals = [(term, True) for term in positive] + [(term, False) for term in negative]
            return _disjunction(literals, holds)
        case ("array_bool_or", (list(terms),)) | ("bool_or", (*terms,)):
            return _disjunction([(term, True) for term in terms], holds)
        case ("array_bool_and", (list(terms),)) | ("bool_and", (*terms,)):
            return _disjunction([(term, False) for term in terms], not holds)
        case "bool_le", (first, second):
            return _disjunction([(first, False), (second, True)], holds)
        case "bool_eq" | "bool2int" | "bool_not" | "bool_ne" | "bool_xor", (first, second):
            are_equal = (name in ("bool_eq", "bool2int")) == holds
            return [[_has_value(first, value), _has_value(second, value != are_equal)] for value in (False, True)]
        case "set_in", (term, IntegerSet() as values):
            return [[Condition(term, values if holds else values.complement(-UNBOUNDED, UNBOUNDED))]]
    form = form_of(OPPOSITES.get(name, name), operands) if name.startswith("int_") else None
    if form is None:
        return []
    summands = list(zip(form.coefficients, form.terms, strict=True))
    variables = [(factor, term) for factor, term in summands if isinstance(term, Variable) and factor]
    if len(variables) != 1:
        return []
    rest = form.constant - sum(factor * term for factor, term in summands if isinstance(term, int))
    (factor, variable), far = variables[0], abs(rest) + abs(variables[0][0]) * UNBOUNDED
    products = IntegerSet.between(rest if form.is_equation else -far, rest)
    if holds == (name in OPPOSITES):
        products = products.complement(-far, far)
    return [[Condition(variable, products.preimage(factor, 0))]]


def _disjunction(literals: list[tuple[Term, bool]], holds: bool) -> list[Clause]:
    if holds:
        return [[_has_value(term, value) for term, value in literals]]
    return [[_has_value(term, not value)] for term, value in literals]
