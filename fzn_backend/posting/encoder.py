"""How the model's variables live in the kernel, and the literals that speak of them.

An integer is a view, `scale * variable + offset`, with a positive scale and a signed variable;
a constant is a view of variable 0. A Boolean is any literal, which may be a bound of an integer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from cython.cimports.fzn_backend.engine.kernel.native import BROAD, VAST, index_of, opposite, side_of, variable_of

from fzn_backend.base import tuning
from fzn_backend.base.errors import UnsupportedError
from fzn_backend.engine.kernel.budget import Budget
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.presolve.tours import position_tours
from fzn_backend.posting.constraints.element_plan import ElementPlan
from fzn_backend.posting.constraints.inequalities import Inequalities
from fzn_backend.posting.structures import Structures, Task

if TYPE_CHECKING:
    from fzn_backend.engine.propagators.long_element import Entries

Literal = tuple[int, int]

TRUE: Literal = (0, 0)
FALSE: Literal = (0, 1)


class View(NamedTuple):
    scale: int
    variable: int
    offset: int = 0


class Extent(NamedTuple):
    """Of a task, or of a box along one axis."""

    start: View
    duration: View


class Diagram(NamedTuple):
    views: list[View]
    layers: list[list[tuple[tuple[int, int, int], ...]]]  # for each node, its arcs: value, next node, cost
    total: View | None


class Derived:
    """What posting has made once for all the constraints that ask for it."""

    def __init__(self) -> None:
        self.absolutes: dict[View, View] = {}
        self.plain_variables: dict[View, int] = {}
        self.ends: dict[Extent, View] = {}
        self.inequalities: dict[tuple[object, ...], Literal] = {}  # by their limit and terms
        self.entries: dict[int, Entries] = {}  # by the identity of a long array


def negation(literal: Literal) -> Literal:
    variable, bound = literal
    return opposite(variable) if variable else 0, 1 - bound


def fixing(pairs: Iterable[tuple[int, int]]) -> list[Literal]:
    """The bounds that give each variable its value."""
    return [bound for variable, value in pairs for bound in ((variable, value), (opposite(variable), -value))]


def constant(value: int) -> View:
    return View(1, 0, int(value))


def transformed(view: View, scale: int, offset: int = 0) -> View:
    """scale * view + offset, for a scale other than zero."""
    variable = opposite(view.variable) if scale < 0 and view.variable else view.variable
    return View(abs(scale) * view.scale, variable, scale * view.offset + offset)


def value_in(values: list[int], view: View) -> int:
    """In a solution, which is given as the values of the unsigned kernel variables."""
    scale, variable, offset = view
    return offset + (-scale if side_of(variable) else scale) * values[index_of(variable)]


def holds_in(values: list[int], literal: Literal) -> bool:
    return value_in(values, View(1, literal[0])) >= literal[1]


class Encoder:
    steps: int

    def __init__(self, simplified: Simplified, learning: str, checkpoint: Callable[[], None]) -> None:
        self.simplified = simplified
        self.aliases = simplified.aliases
        self.applied = simplified.applied.copy()  # and the constraints and cuts that this worker derives
        self.by_name: dict[str, list[Constraint]] = {}
        for constraint in simplified.constraints:
            self.by_name.setdefault(constraint.name, []).append(constraint)
        self.structures = Structures(list(position_tours(simplified, self.named)))
        self.learning = learning
        self.checkpoint = checkpoint
        self.engine = Engine()
        self.trail = self.engine.trail
        self.inequalities = Inequalities(self.engine)
        self.variables = [-1] * len(simplified.domains)  # for each root, its kernel variable
        self.literals: dict[int, Literal] = {}  # the Boolean roots that are literals of another variable
        self.booleans: dict[Literal, int] = {}  # 0..1 variables that equal such literals
        self.tasks: dict[Task, tuple[Extent, View]] = {}  # with their demands, which are 0 where they are absent
        self.lookups: list[tuple[list[Literal], list[View], View]] = []  # (choices, entries, result)
        self.switches: list[tuple[Literal, View, View]] = []  # (condition, amount, result): the amount, or else 0
        self.equalities: list[tuple[View, View, Literal]] = []  # conditional ones that could pass on holes
        # How the constraints were encoded, for the relaxation.
        self.unrelaxed: set[int] = set()  # variables whose literals would only be dead weight in the relaxation
        self.diagrams: list[Diagram] = []
        self.positive_parts: list[tuple[View, View]] = []  # an amount, and the greater of it and zero
        self.products: list[tuple[View, View, View]] = []  # two factors that are not negative, and their product
        self.value_counts: list[tuple[View, list[View]]] = []  # of the nvalues that have few values
        self.sameness: list[tuple[int, int, Literal]] = []  # two variables, and the literal for their being equal
        self.differing: list[tuple[View, View, Literal]] = []  # two views, and a literal under which they differ
        self.successors: list[list[View]] = []  # that the tours by position have been given, counting from 0
        self.sums: dict[int, list[tuple[int, int]]] = {}  # the variables that stand for sums, with their terms
        self.derived = Derived()
        self.cases: list[tuple[int, Callable[[], None]]] = []  # (pairs, poster), for when search creeps
        self.totals: list[View] = []  # of globals; to fix one first would make an optimisation of an easy search
        self.elements = ElementPlan(simplified, self.named("int_lin_eq"), self.structures.tours)
        self.posted_variables = 0  # of the kernel, before search added its own; all workers have the same
        self.paired_values = 0  # values, in the equalities that are stated value by value
        self.ranks_by_bounds = False  # whether the model's search picks variables by bounds, which must then be tight
        self.constraint: Constraint | None = None  # the one that is being posted
        self.strength = ""  # that it asks for

    def named(self, *names: str) -> list[Constraint]:
        return [constraint for name in names for constraint in self.by_name.get(name, ())]

    def extends(self, size: int, most: int) -> bool:
        """Whether a constraint gets extension literals, given how many it needs and how many `auto` affords."""
        return self.learning == "extended" or (self.learning == "auto" and size <= most)

    def new_integer(self, low: int, high: int) -> View:
        return View(1, self.new_variable(IntegerSet.between(max(low, -LIMIT), min(high, LIMIT))))

    def new_boolean(self) -> Literal:
        return self.engine.add_variable(0, 1), 1

    def new_variable(self, domain: IntegerSet) -> int:
        if domain.low < -LIMIT or domain.high > LIMIT:
            domain &= IntegerSet.between(-LIMIT, LIMIT)
            if not domain:
                raise UnsupportedError("a value lies beyond the integer range of -2^62..2^62")
        if domain.low > domain.high:
            self.clause([])
            return self.engine.add_variable(0, 0)
        variable = self.engine.add_variable(domain.low, domain.high)
        if len(domain.ranges) > 1:
            for low, high in domain.gaps():
                self.engine.add_gap(variable, low, high)
        return variable

    def count_step(self) -> None:
        """However large a single constraint is, posting it can be stopped."""
        self.steps += 1
        if self.steps & 1023 == 0:
            self.checkpoint()

    def budget(self) -> Budget:
        """For one set-up. It grows with the size of the model, and with the work that search has had."""
        steps = tuning.LEAST_SET_UP_STEPS + tuning.SET_UP_FACTOR * self.steps
        return Budget(steps + self.engine.work() // tuning.SET_UP_STEP_WORK, self.checkpoint)

    def clause(self, literals: list[Literal]) -> None:
        self.count_step()
        self.engine.add_clause(literals)

    def equate(self, first: Literal, second: Literal) -> None:
        self.engine.add_clause([negation(first), second])
        self.engine.add_clause([first, negation(second)])

    def view(self, term: Term) -> View:
        self.count_step()
        if not isinstance(term, Variable):
            return View(1, 0, int(term))
        alias = self.aliases.get(term.index)
        if alias is None:
            return self.root_view(term.index)
        return transformed(self.root_view(alias[1]), alias[0], alias[2])

    def views(self, terms: list[Term]) -> list[View]:
        return [self.view(term) for term in terms]

    def root_view(self, root: int) -> View:
        variable = self.variables[root]
        if variable < 0:
            if root in self.literals:
                return self.indicator(self.literals[root])
            variable = self.variables[root] = self.new_variable(self.simplified.domains[root])
        return View(1, variable)

    def literal(self, term: Term) -> Literal:
        if not isinstance(term, Variable):
            return TRUE if term else FALSE
        alias = self.aliases.get(term.index)
        if alias is None:
            literal = self.literals.get(term.index)
            return literal if literal is not None else (self.root_view(term.index).variable, 1)
        scale, root, offset = alias
        if root in self.literals and (scale, offset) in ((1, 0), (-1, 1)):
            return self.literals[root] if scale == 1 else negation(self.literals[root])
        return self.at_least(self.view(term), 1)

    def indicator(self, literal: Literal) -> View:
        """The literal as an integer, 0 or 1."""
        self.engine.require_root()
        variable, bound = literal
        low, high = self.engine.bounds(variable)
        if not low < bound <= high:
            return constant(bound <= low)
        if low + 1 == high:
            return View(1, variable, -low)
        if side_of(variable):
            return transformed(self.indicator(negation(literal)), -1, 1)
        if literal not in self.booleans:
            flag = self.new_boolean()
            self.equate(flag, literal)
            self.booleans[literal] = variable_of(flag)
        return View(1, self.booleans[literal])

    def bounds(self, view: View) -> tuple[int, int]:
        scale, variable, offset = view
        low, high = self.engine.bounds(variable)
        return scale * low + offset, scale * high + offset

    def span(self, terms: Iterable[tuple[int, int]]) -> tuple[int, int]:
        """The least and the greatest value of a sum of (weight, variable) terms."""
        least = most = 0
        for weight, variable in terms:
            low, high = self.engine.bounds(variable)
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return least, most

    def is_vast(self, view: View) -> bool:
        """Whether search could never try the values one by one, so that it needs cases to split on instead."""
        return self.trail.upper(view.variable) - VAST > self.trail.lower[view.variable]

    def offer_cases(self, views: list[View], poster: Callable[[], None]) -> None:
        """If search could creep over these, note how to post literals for the ways in which they can be ordered."""
        if len([view for view in views if self.trail.width(view.variable) >= BROAD]) > 1:
            self.cases.append((len(views) * (len(views) - 1) // 2, poster))

    def size(self, view: View) -> int:
        return self.engine.count_values(view.variable)

    def values(self, view: View) -> list[int]:
        scale, variable, offset = view
        return [scale * value + offset for value in self.engine.values(variable)]

    def at_least(self, view: View, value: int) -> Literal:
        scale, variable, offset = view
        bound = -((offset - value) // scale)
        low, high = self.engine.bounds(variable)
        if self.trail.level:  # the literal must mean the same once search has backtracked
            low, high = self.trail.root[variable], -self.trail.root[opposite(variable)]
        return TRUE if bound <= low else FALSE if bound > high else (variable, bound)

    def at_most(self, view: View, value: int) -> Literal:
        return negation(self.at_least(view, value + 1))

    def fixing(self, values: Iterable[tuple[Term, int]]) -> list[Literal]:
        """The bounds that give these terms their values."""
        views = [(self.view(term), value) for term, value in values]
        return [bound for view, value in views for bound in (self.at_least(view, value), self.at_most(view, value))]

    def each_equals(self, view: View, values: list[int]) -> list[Literal]:
        """For distinct values. Many at once are faster than one by one."""
        if len(values) > 64:
            scale, variable, offset = view
            unscaled = [(value - offset) // scale for value in values if (value - offset) % scale == 0]
            self.engine.make_flags(variable, [value for value in unscaled if -LIMIT <= value <= LIMIT])
        return [self.equals(view, value) for value in values]

    def equals(self, view: View, value: int) -> Literal:
        self.count_step()
        scale, variable, offset = view
        unscaled, remainder = (value - offset, 0) if scale == 1 else divmod(value - offset, scale)
        if remainder or not -LIMIT <= unscaled <= LIMIT:
            return FALSE
        literal = self.engine.equality(variable, unscaled)
        return literal if self.trail.is_open(literal) else TRUE if self.trail.holds(literal) else FALSE

    def value_of(self, term: Term, values: list[int]) -> int:
        if not isinstance(term, Variable):
            return int(term)
        scale, root, offset = self.aliases.get(term.index) or (1, term.index, 0)
        variable = self.variables[root]
        if variable >= 0:
            return scale * values[index_of(variable)] + offset
        return scale + offset if holds_in(values, self.literals[root]) else offset
