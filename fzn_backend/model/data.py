"""A FlatZinc model, with every name resolved. Constants stand as Python values where variables could."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from fzn_backend.model.codes import CODED, as_number
from fzn_backend.model.integer_set import IntegerSet

if TYPE_CHECKING:
    from fzn_backend.model.real_system import RealSystem


class Variable:
    def __init__(self, name: str, index: int, domain: IntegerSet, is_boolean: bool) -> None:
        self.name = name
        self.index = index
        self.domain = domain
        self.is_boolean = is_boolean

    def __repr__(self) -> str:
        return self.name


class FloatVariable:
    """Fractions or reals take the place of these. After that, only the check of a solution reads them."""

    def __init__(self, name: str, low: float, high: float) -> None:
        self.name = name
        self.low = low
        self.high = high

    def __repr__(self) -> str:
        return self.name


Term = Variable | int
Item = TypeVar("Item")


class Annotation:
    def __init__(self, name: str, arguments: list[Any]) -> None:
        self.name = name
        self.arguments = arguments

    def __repr__(self) -> str:
        return f"{self.name}({self.arguments})"


def occurrences(kind: type[Item], items: Iterable[object]) -> Iterator[Item]:
    """The items of that kind, in lists and in annotations at any depth, in the order in which they are written."""
    for item in items:
        if isinstance(item, kind):
            yield item
        if isinstance(item, (list, Annotation)):
            yield from occurrences(kind, item if isinstance(item, list) else item.arguments)


class Constraint:
    def __init__(
        self, name: str, arguments: tuple[Any, ...], line: int = 0, defines: Variable | None = None, strength: str = ""
    ) -> None:
        self.name = name
        self.arguments = arguments
        self.line = line
        self.defines = defines
        self.strength = strength  # "domain", "bounds" or "value", if an annotation asks for one

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(map(repr, self.arguments))})"


class Output:
    """A single variable, or an array if it has index sets."""

    def __init__(
        self, name: str, terms: list[Term], index_sets: list[tuple[int, int]] | None, is_boolean: bool
    ) -> None:
        self.name = name
        self.terms = terms
        self.index_sets = index_sets
        self.is_boolean = is_boolean
        self.denominators: list[int] = []  # if it is of floats: what each term is to be divided by, or CODED
        self.elements: list[list[int]] | None = None  # if it is of sets: the elements that each one's terms stand for


class Model:
    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        self.goal = ""  # "satisfy", "minimize" or "maximize"
        self.objective: Term = 0
        self.objective_name = ""  # as written, if it is a variable; a float's numerator has another
        self.goal_terms: list[Term] = []  # of all goals and the objective, whichever of them is being optimised
        self.search: list[Annotation] = []
        self.directives: list[Constraint] = []  # calls that speak to the search: assumptions, and on_restart's
        self.floats: list[FloatVariable] = []
        self.float_constraints: list[Constraint] = []
        self.fractions: dict[FloatVariable, tuple[Term, int, Term]] = {}  # numerator / denominator / divisor
        self.reals: RealSystem | None = None  # a real is among those fractions, with the denominator CODED
        self.has_flows = False  # whether some fractions stand for the continuous flows of a network
        self.has_floats = False  # anywhere, until variables have taken their place
        self.denominator = 0  # of the objective, if it is a float

    def as_written(self, objective: int, side: int = 0) -> float:
        """The objective in the model's units. Where that is not exact, side -1 rounds down and side 1 up."""
        if self.reals and self.reals.proxy:
            return self.reals.proxy.value(objective, side)
        if self.denominator == CODED:
            objective += side * (objective & 1)
        return as_number(objective, self.denominator)
