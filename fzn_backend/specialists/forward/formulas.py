"""Reads a node as a simple function of one sum, which is what fusion can work with."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.functions import Maximum
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Conditional, Equality, Linear, Lookup, Sum, Threshold

MOST_SWITCHED_TERMS = 4  # A guarded inequality of at most this many terms gets a big M in place of a Boolean guard.

# The functions: the sum itself, whether it is at least zero, whether it is zero, the greater of it and zero,
# its absolute value, and the entry of a table.
PLAIN, STEP, IS_ZERO, HINGE, ABSOLUTE, LOOKUP = range(6)


class Formula(NamedTuple):
    kind: int
    total: Sum
    offset: int = 0  # of a hinge
    entries: list[int] | None = None

    def results(self, totals: list[int]) -> list[int]:
        """For these values of the sum."""
        if self.entries is not None:
            return [self.entries[max(min(total, len(self.entries) - 1), 0)] for total in totals]
        if self.kind == STEP:
            return [int(total >= 0) for total in totals]
        if self.kind == IS_ZERO:
            return [int(total == 0) for total in totals]
        if self.kind == HINGE:
            return [max(total, 0) + self.offset for total in totals]
        return list(map(abs, totals)) if self.kind == ABSOLUTE else totals


def formula_of(node: Node) -> Formula | None:
    if isinstance(node, Conditional):
        return _guarded_formula(node)
    if isinstance(node, Lookup):
        return Formula(LOOKUP, node.as_sum(), 0, node.table.entries)
    if isinstance(node, Threshold | Equality):
        return Formula(STEP if isinstance(node, Threshold) else IS_ZERO, node.as_sum())
    if type(node) is Linear:
        return Formula(PLAIN, node.as_sum())
    if isinstance(node, Input) and node.operands:
        return Formula(PLAIN, sum_of([(1, node.operands[0])]))
    return _maximum_formula(node) if isinstance(node, Maximum) else None


def _guarded_formula(node: Conditional) -> Formula | None:
    guard = node.guard
    if node.is_indicator():
        return Formula(IS_ZERO, Sum({guard: 1}, -node.wanted))
    is_inequality = node.high > LIMIT and node.low == node.otherwise == 0
    is_switch = guard.low + 1 == guard.high and guard.low <= node.wanted <= guard.high
    if not (is_inequality and is_switch and len(node.operands) <= MOST_SWITCHED_TERMS):
        return None
    weights, constant = total = node.as_sum()
    big = max(-total.span()[0], 0) * (1 if node.wanted == guard.low else -1)
    weights[guard] = weights.get(guard, 0) + big
    return Formula(PLAIN, Sum(weights, constant - big * node.wanted))


def _maximum_formula(node: Maximum) -> Formula | None:
    floors = [value for operand in node.operands if (value := operand.value_if_fixed()) is not None]
    rising = [operand for operand in node.operands if operand.value_if_fixed() is None]
    if len(rising) == 1 and floors:
        return Formula(HINGE, sum_of([(1, rising[0])], -max(floors)), max(floors))
    if len(rising) == 2 and rising[0] == rising[1].scaled(-1) and max(floors, default=0) <= 0:
        return Formula(ABSOLUTE, sum_of([(1, rising[0])]))
    return None
