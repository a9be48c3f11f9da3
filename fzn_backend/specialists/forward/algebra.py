"""Makes the nodes for expressions, and records the relations that must hold between them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.specialists.forward.functions import Maximum, Product, Quotient
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import (
    Conditional,
    Equality,
    Linear,
    Lookup,
    Sum,
    Table,
    Threshold,
    UnknownFormError,
)

PRICED_TERMS = 20  # A violated row of at least this many terms is mended by its cheaper ones more often.


class Guard(NamedTuple):
    node: Node
    value: int


class Relation(NamedTuple):
    """The sum is at least zero, or is zero, whenever the guard's node has the guard's value."""

    total: Sum
    is_equation: bool = False
    guard: Guard | None = None


def sum_of(terms: Iterable[tuple[int, Operand]], constant: int = 0) -> Sum:
    weights: dict[Node, int] = {}
    for coefficient, (scale, node, offset) in terms:
        constant += coefficient * offset
        if node.low == node.high:
            constant += coefficient * scale * node.low
        elif weight := weights.pop(node, 0) + coefficient * scale:
            weights[node] = weight
    return Sum(weights, constant)


def difference(first: Operand, second: Operand, constant: int = 0) -> Sum:
    return sum_of(((1, first), (-1, second)), constant)


class DenseTable(NamedTuple):
    """By the subscript of the keys."""

    rows: list[int]  # that it was made of, to keep them alive
    misses: Table  # 1 where no row has those keys
    results: Table  # the last column, if that is no key


class Algebra:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.relations: list[Relation] = []
        self.zero = self.add(Node([], 0, 0)).node
        self.indicators: dict[Guard, Operand] = {}
        self.tables: dict[int, tuple[list[int], Table]] = {}  # by the identity of a list, which is kept alive
        self.distinct_tables: dict[tuple[int, ...], Table] = {}  # MiniZinc often writes one array several times
        # For the rows of a table constraint, by their identity, their width and the bounds of their keys.
        self.dense_tables: dict[tuple[object, ...], DenseTable] = {}

    def add(self, node: Node) -> Operand:
        node.number = len(self.nodes)
        self.nodes.append(node)
        spend(1 + len(node.operands))
        return Operand(1, node)

    def new_input(self, low: int, high: int) -> Input:
        node = Input(low, high)
        self.add(node)
        return node

    def constant(self, value: int) -> Operand:
        if abs(value) > LIMIT:
            raise UnknownFormError
        return Operand(1, self.zero, int(value))

    def linear(self, total: Sum) -> Operand:
        if not total.weights:
            return self.constant(total.constant)
        if len(total.weights) == 1:
            ((node, weight),) = total.weights.items()
            if abs(weight) * max(node.high, -node.low) + abs(total.constant) <= LIMIT:
                return Operand(weight, node, total.constant)
        return self.add(Linear(total))

    def storable(self, operand: Operand) -> Operand:
        """The same, in a form that can be read in 64 bits."""
        return operand if (operand.scale, operand.offset) == (1, 0) else self.linear(sum_of(((1, operand),)))

    def truth(self, total: Sum, is_equation: bool = False) -> Operand:
        """Whether the sum is at least zero, or is zero."""
        least, most = total.span()
        if most < 0 or (is_equation and least > 0):
            return self.constant(0)
        if least >= 0 and (most == 0 or not is_equation):
            return self.constant(1)
        if len(total.weights) == 1:
            ((node, weight),) = total.weights.items()
            if is_equation:
                value, rest = divmod(-total.constant, weight)
                return self.constant(0) if rest else self.indicator(Guard(node, value))
            if node.low + 1 == node.high:
                return self.indicator(Guard(node, node.high if weight > 0 else node.low))
        return self.add(Equality(total) if is_equation else Threshold(total))

    def indicator(self, guard: Guard) -> Operand:
        node, value = guard
        if node.low == node.high or not node.low <= value <= node.high:
            return self.constant(value == node.low)
        if node.low + 1 == node.high and abs(value) < LIMIT // 2:
            return Operand(1, node, -node.low) if value == node.high else Operand(-1, node, node.high)
        if guard not in self.indicators:
            self.indicators[guard] = self.add(Conditional(node, value, Sum({}, 1), 0))
        return self.indicators[guard]

    def guard_of(self, truth: Operand) -> Guard:
        """For a Boolean that is not fixed."""
        scale, node, offset = truth
        value = (1 - offset) // scale
        if value == 1 and isinstance(node, Conditional) and node.is_indicator():
            return Guard(node.guard, node.wanted)
        return Guard(node, value)

    def conditional(self, guard: Guard, total: Sum, otherwise: int) -> Operand:
        if not total.weights and abs(total.constant) + 2 * abs(otherwise) < LIMIT // 2:
            step = total.constant - otherwise
            return self.indicator(guard).scaled(step, otherwise) if step else self.constant(otherwise)
        return self.add(Conditional(guard.node, guard.value, total, otherwise))

    def membership(self, operand: Operand, members: IntegerSet) -> Operand:
        low, high = operand.bounds()
        spend(1 + len(members.ranges))
        inside = members & IntegerSet.between(low, high)
        outside = inside.complement(low, high)
        if not inside or not outside:
            return self.constant(bool(inside))
        if len(outside.ranges) < len(inside.ranges):
            return self.membership(operand, outside).negation()
        if inside.low == inside.high:
            return self.truth(sum_of(((1, operand),), -inside.low), is_equation=True)
        if high - low < min(tuning.LOOKUP_ENTRIES, tuning.ENTRIES_FOR_A_RANGE * len(inside.ranges)):
            spend((high - low) // 32)
            entries = [0] * (high - low + 1)
            for first, last in inside.ranges:
                entries[first - low : last - low + 1] = [1] * (last - first + 1)
            return self.add(Lookup(sum_of(((1, operand),), -low), Table(entries)))
        steps = [step for first, last in inside.ranges for step in ((1, first), (-1, last + 1))]
        return self.truth(sum_of([(sign, self.truth(sum_of(((1, operand),), -bound))) for sign, bound in steps], -1))

    def maximum(self, operands: list[Operand]) -> Operand:
        if not operands:
            raise UnknownFormError
        bounds = list(map(Operand.bounds, operands))
        floor = max(low for low, _ in bounds)
        rising = [operand for operand, (_, high) in zip(operands, bounds, strict=True) if high > floor]
        if not rising:
            return self.constant(floor)
        if all(operand.bounds() == (floor, floor + 1) for operand in rising):
            return self.truth(sum_of([(1, operand) for operand in rising], -floor * len(rising) - 1)).scaled(1, floor)
        if all(operand.bounds()[0] < floor for operand in rising):
            rising.append(self.constant(floor))
        return rising[0] if len(rising) == 1 else self.add(Maximum(list(map(self.storable, rising))))

    def minimum(self, operands: list[Operand]) -> Operand:
        return self.maximum([operand.scaled(-1) for operand in operands]).scaled(-1)

    def product(self, first: Operand, second: Operand) -> Operand:
        for factor, other in ((first, second), (second, first)):
            if (value := factor.value_if_fixed()) is not None:
                return self.linear(sum_of(((value, other),)))
        return self.add(Product(first, second))

    def quotient(self, dividend: Operand, divisor: Operand) -> Operand:
        self.within(self.truth(sum_of(((1, divisor),)), is_equation=True), 0, 0)
        return self.add(Quotient(dividend, divisor))

    def remainder(self, dividend: Operand, divisor: Operand) -> Operand:
        return self.linear(difference(dividend, self.product(self.quotient(dividend, divisor), divisor)))

    def table(self, entries: list[int]) -> Table:
        if id(entries) not in self.tables:
            spend(len(entries) // 16)
            self.tables[id(entries)] = entries, self.distinct_tables.setdefault(tuple(entries), Table(entries))
        return self.tables[id(entries)][1]

    def lookup(self, index: Operand, entries: list[int]) -> Operand:
        """The index counts from one. If it is a sum that cannot fail, the lookup adds that up itself."""
        if not entries:
            raise UnknownFormError
        scale, node, offset = index = self.within(index, 1, len(entries))
        table = self.table(entries)
        if type(node) is Linear and not node.can_fail():
            return self.add(Lookup(node.as_sum().scaled(scale, offset - 1), table))
        return self.add(Lookup(sum_of(((1, index),), -1), table))

    def within(self, operand: Operand, low: int, high: int) -> Operand:
        """Require that, and return an operand that keeps within the bounds even while it is violated."""
        least, most = operand.bounds()
        if low <= least and most <= high:
            return operand
        scale, node, offset = operand
        if node is not self.zero and not isinstance(node, Input):
            allowed = IntegerSet.between(low, high).preimage(scale, offset)
            if max(node.low, allowed.low) <= min(node.high, allowed.high):
                node.low, node.high = max(node.low, allowed.low), min(node.high, allowed.high)
                return operand
        return self.clamped(Linear(sum_of(((1, operand),))), low, high)

    def clamped(self, node: Node, low: int, high: int) -> Operand:
        """Add a node with these bounds, which must leave it a value within the integers of the solver."""
        if low > LIMIT or high < -LIMIT:
            raise UnknownFormError
        node.low, node.high = max(min(node.low, high), low), min(max(node.high, low), high)
        return self.add(node)

    def require(self, total: Sum, is_equation: bool = False, guard: Guard | None = None) -> None:
        least, most = total.span()
        if guard and len(total.weights) == 1 and guard.node in total.weights:  # It may only repeat its guard.
            least = most = total.weights[guard.node] * guard.value + total.constant
        if least < 0 or (is_equation and most > 0):
            total.magnitude()
            self.relations.append(Relation(total, is_equation, guard))

    def enforce(self, relation: Relation, costs: dict[Node, int] | None = None) -> None:
        """Give it a node, which is violated when it is. Of many terms with costs, the cheapest come first."""
        total, is_equation, guard = relation
        is_long = len(total.weights) >= PRICED_TERMS
        is_priced = is_long and costs is not None and total.weights.keys() <= costs.keys()
        if costs and is_priced:
            terms = sorted(total.weights.items(), key=lambda term: abs(costs[term[0]] / term[1]))
            total = Sum(dict(terms), total.constant)
        node = Linear(total) if guard is None else Conditional(guard.node, guard.value, total, 0)
        node.is_priced = is_priced
        self.clamped(node, 0, 0 if is_equation else LIMIT)
        if not is_equation:
            node.high = LIMIT + 1  # nothing reads it, and no sum is too large
