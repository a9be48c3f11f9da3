"""The floats that are not exact fractions, in a normal form. Each is a *real*: a variable whose values are codes.

The model's own constraints never mention a real, so they are a relaxation of the whole.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from fzn_backend.model.codes import code_of, float_of, least_of
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.decimals import ROUNDING
from fzn_backend.model.presolve.cliques import components

LEAST_GAP = 50 * ROUNDING  # relative to the objective; no bound could be that much closer


class Number(NamedTuple):
    """A constant that is known only to within an error."""

    value: float
    error: float = 0.0

    def __neg__(self) -> Number:
        return Number(-self.value, self.error)

    def is_noise(self) -> bool:
        """Whether it is zero, or what is left of numbers that cancel."""
        return abs(self.value) <= self.error


class Comparison(NamedTuple):
    terms: dict[Variable, Number]  # over reals and integers
    kind: str  # "eq", "ne", "le" or "lt"
    limit: Number
    control: Term = True
    source: Constraint | None = None  # if it is reified in the model; otherwise the control only implies it
    is_implied: bool = False  # by the others, so that only bounds and the relaxation need it
    doubt: float = 0.0  # the part of the limit's error that stands for another way to read it

    def signs(self) -> tuple[float, ...]:
        """Those by which it can be multiplied to give an upper limit."""
        return (1.0, -1.0) if self.kind == "eq" else (1.0,)


class Call(NamedTuple):
    """Its result differs from its operands. They are the same real if there is only one."""

    name: str  # as in FlatZinc, without `float_`
    result: Variable
    left: Variable
    right: Variable


class FloatTable(NamedTuple):
    result: Variable
    subscript: Variable
    entries: list[Number]
    first: int = 1  # the subscript of the first entry


Signed = tuple[int, Variable]  # 1 or -1, times a real


class FloatChoice(NamedTuple):
    """The result is the entry that the subscript picks, or without a subscript the greatest."""

    result: Signed
    entries: list[Signed]
    subscript: Variable | None = None


INCREASING: dict[str, Callable[[float], float]] = {"sqrt": math.sqrt, "ln": math.log, "log10": math.log10}
INCREASING |= {"log2": math.log2, "exp": math.exp, "atan": math.atan, "tanh": math.tanh}


class Link(NamedTuple):
    """One of those functions, or without a name a multiple plus a constant."""

    name: str
    factor: Number = Number(1.0)
    constant: Number = Number(0.0)


class Proxy(NamedTuple):
    """Says what an integer that is optimised in the place of a real means."""

    real: Variable
    links: list[Link]  # that lead from the integer to the real

    def value(self, integer: int, side: int) -> float:
        """For side -1 the least that the real may be, and for side 1 the greatest. NaN if there is none."""
        value, sign = float(integer), side * math.prod(1 if link.factor.value > 0 else -1 for link in self.links)
        for name, factor, constant in self.links:
            sign *= 1 if factor.value > 0 else -1
            try:
                term = INCREASING[name](value) if name else factor.value * value
            except (ValueError, OverflowError):
                return math.nan
            error = factor.error * abs(value) + constant.error + 4e-15 * (abs(term) + abs(constant.value))
            value = term + constant.value + sign * error
        return value


class RealSystem:
    def __init__(self, tolerance: float, gap: float) -> None:
        self.tolerance, self.gap = tolerance, gap
        self.gap_floor = 0.0  # the gap is relative to the objective, or to this if that is smaller
        self.gap_ceiling = math.inf  # or to the width of the objective's range, which no offset changes
        self.ranges: dict[Variable, tuple[float, float]] = {}  # of all the reals, as the model states them
        self.relations: list[Comparison] = []
        self.functions: list[Call] = []
        self.stand_ins: set[Variable] = set()  # right operands that are copies of the left, as in pow(x, x)
        self.tables: list[FloatTable] = []
        self.choices: list[FloatChoice] = []
        self.decided: set[Variable] = set()  # those that definitions give from the integers alone
        self.is_shadowed = False  # whether integer constraints say nearly all that the system does
        self.is_idle = False  # whether it only works out values, and so rules out no solution of the integers
        self.proxy: Proxy | None = None  # if an integer has taken the place of the objective

    def needs_relaxation(self) -> bool:
        return not (self.is_idle or self.is_shadowed)

    def step(self, cost: float) -> float:
        """By which the next solution must be better. It leaves half the gap for what search cannot decide."""
        return self.gap_at(cost, self.gap_floor) / 2

    def gap_at(self, cost: float, floor: float) -> float:
        return max(self.gap * max(min(abs(cost), self.gap_ceiling), floor), LEAST_GAP * abs(cost))

    def cutoff(self, cost: int) -> int:
        """The greatest cost that is still wanted, after a solution of this one. Both are codes."""
        return min(code_of(float_of(cost) - self.step(float_of(cost))), cost - 1)

    def is_within_gap(self, bound: int, cost: int) -> bool:
        return least_of(bound) >= float_of(cost) - self.gap_at(float_of(cost), 1)

    def tied_to_functions(self) -> set[Variable]:
        """The reals that stand in a function, or that equations lead to from those."""
        if not self.functions:
            return set()
        groups = [[real for _, *members in self.functions for real in members]]
        groups += [[term for term in row.terms if term in self.ranges] for row in self.relations if row.kind == "eq"]
        groups += [[real for _, real in (choice.result, *choice.entries)] for choice in self.choices]
        return {real for place in next(components(dict(enumerate(groups)))) for real in groups[place]}

    def integers(self) -> list[Term]:
        """Those that it reads, but for the controls of the model's own reified constraints."""
        terms: list[Term] = [term for relation in self.relations for term in relation.terms if term not in self.ranges]
        terms += [relation.control for relation in self.relations if relation.source is None]
        terms += [table.subscript for table in self.tables]
        return terms + [choice.subscript for choice in self.choices if choice.subscript]
