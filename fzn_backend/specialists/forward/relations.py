"""The relations of FlatZinc, each as a test of one sum."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from typing import Any, NamedTuple

from fzn_backend.model.data import Constraint, Term
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.meaning import REIFIED_BY_ARITY
from fzn_backend.specialists.forward.algebra import Algebra, Guard, Relation, difference, sum_of
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.sums import Conditional, Equality, Sum, Threshold

MOST_CONJUNCTS = 4  # A guarded conjunction of at most this many comparisons is taken apart.


class Test(NamedTuple):
    """It passes if the sum is at least zero, or is zero, or is not."""

    total: Sum
    is_equation: bool = False
    is_negated: bool = False  # only an equation

    def opposite(self) -> Test:
        return Test(self.total, True, not self.is_negated) if self.is_equation else Test(self.total.scaled(-1, -1))

    def truth(self, algebra: Algebra) -> Operand:
        truth = algebra.truth(self.total, self.is_equation)
        return truth.negation() if self.is_negated else truth

    def require(self, algebra: Algebra, premise: Operand | None = None) -> None:
        if premise is not None and (value := premise.value_if_fixed()) is not None:
            if value:
                self.require(algebra)
        elif premise is not None and self.is_negated:
            algebra.require(difference(self.truth(algebra), premise))
        elif premise is not None:
            for relation in _conjuncts(Relation(self.total, self.is_equation, algebra.guard_of(premise))):
                algebra.require(*relation)
        elif self.is_negated:
            algebra.within(self.truth(algebra), 1, 1)
        elif not self.is_equation and (guarded := _implication(algebra, self.total) or _switched(algebra, self.total)):
            for relation in _conjuncts(guarded):
                algebra.require(*relation)
        else:
            algebra.require(self.total, self.is_equation)


def _implication(algebra: Algebra, total: Sum) -> Relation | None:
    """A clause of two literals, as an equation under any guard or as a comparison under `x = v`."""
    are_literals = all(abs(weight) == 1 and (node.low, node.high) == (0, 1) for node, weight in total.weights.items())
    if len(total.weights) != 2 or not are_literals or total.span()[0] != -1:
        return None
    for premise, other in permutations(total.weights):
        guard = algebra.guard_of(algebra.indicator(Guard(premise, int(total.weights[premise] < 0))))
        is_on_value, is_positive = guard.node is not premise, total.weights[other] > 0
        if isinstance(other, Threshold) and is_on_value:
            return Relation(other.as_sum() if is_positive else other.as_sum().scaled(-1, -1), False, guard)
        if isinstance(other, Equality) and is_positive:
            return Relation(other.as_sum(), True, guard)
        if (
            isinstance(other, Conditional)
            and other.is_indicator()
            and is_positive
            and (is_on_value or isinstance(other.guard, Element))
        ):
            return Relation(Sum({other.guard: 1}, -other.wanted), True, guard)
    return None


def _conjuncts(relation: Relation) -> list[Relation]:
    """A conjunction of comparisons as one relation for each, which then sleeps until the guard holds."""
    total, is_equation, guard = relation
    if is_equation or total.span()[1] or not 1 < len(total.weights) <= MOST_CONJUNCTS:
        return [relation]
    parts = []
    for node, weight in total.weights.items():
        if isinstance(node, Threshold) and node.low < node.high:
            parts.append(Relation(node.as_sum() if weight > 0 else node.as_sum().scaled(-1, -1), False, guard))
        elif isinstance(node, Equality) and weight > 0 and node.low < node.high:
            parts.append(Relation(node.as_sum(), True, guard))
        elif isinstance(node, Conditional) and node.is_indicator() and weight > 0:
            parts.append(Relation(Sum({node.guard: 1}, -node.wanted), True, guard))
        else:
            return [relation]
    return parts


def _switched(algebra: Algebra, total: Sum) -> Relation | None:
    """An inequality that a defined Boolean switches off, as a big M does."""
    switches = [node for node in total.weights if node.low + 1 == node.high]
    if len(switches) != 1 or len(total.weights) == 1 or isinstance(switches[0], Input):
        return None
    (switch,) = switches
    weight, rest = total.weights[switch], total.without(switch)
    on, off = (switch.low, switch.high) if weight > 0 else (switch.high, switch.low)
    if rest.span()[0] + weight * off < 0:
        return None
    return Relation(rest.scaled(1, weight * on), False, algebra.guard_of(algebra.indicator(Guard(switch, on))))


def _slack(coefficients: list[int], operands: list[Operand], limit: Operand) -> Sum:
    return sum_of([(1, limit), *zip([-weight for weight in coefficients], operands, strict=True)])


def _at_least(count: int, truths: list[Operand]) -> Test:
    return Test(sum_of([(1, truth) for truth in truths], -count))


def _parity(algebra: Algebra, truths: list[Operand]) -> Test:
    return _at_least(1, [algebra.remainder(algebra.linear(_at_least(0, truths).total), algebra.constant(2))])


def _membership(algebra: Algebra, operand: Operand, members: IntegerSet) -> Test:
    return _at_least(1, [algebra.membership(operand, members)])


# For each relation, a letter for each argument (o operands, - constants), and its test.
TESTS: dict[str, tuple[str, Callable[..., Test]]] = {
    **dict.fromkeys(["int_eq", "bool_eq", "bool2int"], ("oo", lambda _, a, b: Test(difference(a, b), True))),
    **dict.fromkeys(
        ["int_ne", "bool_ne", "bool_not", "bool_xor"], ("oo", lambda _, a, b: Test(difference(a, b), True, True))
    ),
    **dict.fromkeys(["int_le", "bool_le"], ("oo", lambda _, a, b: Test(difference(b, a)))),
    **dict.fromkeys(["int_lt", "bool_lt"], ("oo", lambda _, a, b: Test(difference(b, a, -1)))),
    **dict.fromkeys(["int_lin_eq", "bool_lin_eq"], ("-oo", lambda _, *parts: Test(_slack(*parts), True))),
    **dict.fromkeys(["int_lin_le", "bool_lin_le"], ("-oo", lambda _, *parts: Test(_slack(*parts)))),
    "int_lin_ne": ("-oo", lambda _, *parts: Test(_slack(*parts), True, True)),
    "int_plus": ("ooo", lambda _, a, b, result: Test(_slack([1, 1], [a, b], result), True)),
    "set_in": ("o-", _membership),
    "bool_and": ("oo", lambda _, *truths: _at_least(2, list(truths))),
    "bool_or": ("oo", lambda _, *truths: _at_least(1, list(truths))),
    "bool_clause": ("oo", lambda _, positive, negative: _at_least(1, [*positive, *map(Operand.negation, negative)])),
    "array_bool_and": ("o", lambda _, truths: _at_least(len(truths), truths)),
    "array_bool_or": ("o", lambda _, truths: _at_least(1, truths)),
    "array_bool_xor": ("o", _parity),
}


class Reified(NamedTuple):
    """A relation with its control, which is just true if it has none."""

    name: str
    arguments: tuple[Any, ...]
    control: Term
    way: bool | None  # the only value of the control that binds, if there is one


def reified(constraint: Constraint, way: bool | None) -> Reified | None:
    name, arguments = constraint.name, constraint.arguments
    if name.endswith("_imp"):
        return Reified(name.removesuffix("_imp"), arguments[:-1], arguments[-1], True)
    if name.endswith("_reif") or len(arguments) > REIFIED_BY_ARITY.get(name, len(arguments)):
        return Reified(name.removesuffix("_reif"), arguments[:-1], arguments[-1], way)
    return Reified(name, arguments, True, True) if name in TESTS else None
