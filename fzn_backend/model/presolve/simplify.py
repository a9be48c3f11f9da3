"""Simplification before posting: domains from unary constraints, aliases and affine views."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.bounds import infer_bounds, is_bounded
from fzn_backend.model.presolve.linear_form import LinearForm, linear_form

if TYPE_CHECKING:
    from fzn_backend.engine.propagators.long_element import Entries
    from fzn_backend.engine.propagators.table_rows import TableRows

Alias = tuple[int, int, int]  # scale, index of another variable, offset

EQUATIONS = frozenset(["bool2int", "bool_eq", "bool_not", "int_eq", "int_lin_eq"])
LARGEST_FACTOR = 2**30  # for the scale and the offset of an alias
MOST_GAPS = 200_000  # The results of all elements together get at most this many gaps from their arrays.


def complement(literal: Alias) -> Alias:
    return -literal[0], literal[1], 1 - literal[2]


class Simplified:
    """A variable is a root, with a domain, or an affine view of a root. The model itself is left as it is."""

    def __init__(self, model: Model, checkpoint: Callable[[], None]) -> None:
        self.model = model
        self.domains = [variable.domain for variable in model.variables]
        self.aliases: dict[int, Alias] = {}
        self.constraints: list[Constraint] = []  # those that are still to be posted
        self.one_way: dict[Constraint, bool] = {}  # reified ones that bind only while their control has this value
        # The same for reals, by the identity of the arguments. None stands for both ways.
        self.float_ways: dict[int, bool | None] = {}
        # Large tables and arrays, by their identity, as posting prepares them for all workers.
        self.shared_tables: dict[tuple[int, int], tuple[list[list[int]], TableRows]] = {}
        self.shared_entries: dict[int, Entries] = {}
        self.applied: Counter[str] = Counter()  # how often each reduction was made, for the log
        self.checkpoint = checkpoint
        self.gaps = 0
        self.entry_sets: dict[int, IntegerSet] = {}  # by the identity of a long array
        infer_bounds(model, self.domains, checkpoint)
        for count, constraint in enumerate(model.constraints):
            if count & 1023 == 0:
                checkpoint()
            name = constraint.name
            if name in EQUATIONS and self._absorb_equation(constraint):
                continue
            if name == "set_in" and self._restrict(*constraint.arguments):
                continue
            if name == "array_int_element":
                index, entries, result = constraint.arguments
                self._restrict(index, IntegerSet.between(1, len(entries)))
                self._restrict(result, self._values_of(entries))
                if len(entries) == 2 and self._absorb_choice(index, entries, result):
                    continue
            self.constraints.append(constraint)
        self.flatten_aliases()

    def flatten_aliases(self) -> None:
        for index in self.aliases:
            self.resolve(index)

    def resolve(self, index: int) -> Alias:
        """The variable in terms of its root."""
        path = []
        while index in self.aliases:
            path.append(index)
            index = self.aliases[index][1]
        scale, offset = 1, 0
        for member in reversed(path):
            step_scale, _, step_offset = self.aliases[member]
            scale, offset = step_scale * scale, step_scale * offset + step_offset
            self.aliases[member] = scale, index, offset
        return scale, index, offset

    def root_of(self, term: Term | None) -> int:
        """It is -1 for anything but a variable."""
        return self.resolve(term.index)[1] if isinstance(term, Variable) else -1

    def over_roots(self, form: LinearForm) -> tuple[dict[int, int], int]:
        """A linear form over roots: the weight of each, and the constant."""
        weights: dict[int, int] = {}
        constant = form.constant
        for coefficient, term in zip(form.coefficients, form.terms, strict=True):
            if isinstance(term, Variable):
                scale, root, offset = self.resolve(term.index)
                weights[root] = weights.get(root, 0) + coefficient * scale
                constant -= coefficient * offset
            else:
                constant -= coefficient * term
        return weights, constant

    def unify(self, first: Alias, second: Alias) -> bool:
        """Make two views of roots equal, if an alias can say that."""
        if first[1] == second[1]:
            return first == second
        earlier, later = (first, second) if first[1] < second[1] else (second, first)
        return self._alias((later[1], later[0]), (earlier[1], -earlier[0]), earlier[2] - later[2])

    def _absorb_choice(self, index: Term, entries: list[int], result: Term) -> bool:
        """A choice between two constants is a linear equation."""
        step = entries[1] - entries[0]
        return self._absorb_equation(Constraint("int_lin_eq", ([1, -step], [result, index], entries[0] - step)))

    def _values_of(self, entries: list[int]) -> IntegerSet:
        if len(entries) <= 100:
            return IntegerSet.of(entries)
        if id(entries) not in self.entry_sets:
            self.entry_sets[id(entries)] = IntegerSet.of(entries)
        values = self.entry_sets[id(entries)]
        self.gaps += len(values.ranges) - 1
        return values if self.gaps <= MOST_GAPS else IntegerSet.between(values.low, values.high)

    def _restrict(self, term: Term, values: IntegerSet) -> bool:
        if not isinstance(term, Variable):
            return False
        scale, root, offset = self.resolve(term.index)
        self.domains[root] &= values.preimage(scale, offset)
        return True

    def _absorb_equation(self, constraint: Constraint) -> bool:
        if constraint.name == "int_lin_eq" and len(constraint.arguments[1]) != 2:
            return False
        form = linear_form(constraint)
        assert form
        weights, constant = self.over_roots(form)
        if len(weights) != 2:
            return False
        # The later declaration gives way, as it is the likelier to have been introduced.
        earlier, later = sorted(weights.items())
        return self._alias(later, earlier, constant) or self._alias(earlier, later, constant)

    def _alias(self, term: tuple[int, int], other: tuple[int, int], constant: int) -> bool:
        """Solve `term + other = constant` for the root of `term`, if that gives a modest affine view."""
        (index, divisor), (root, coefficient) = term, other
        if divisor == 0 or coefficient == 0 or coefficient % divisor or constant % divisor:
            return False
        scale, offset = -coefficient // divisor, constant // divisor
        if max(abs(scale), abs(offset)) > LARGEST_FACTOR:
            return False
        if (abs(scale), offset) != (1, 0) and not is_bounded(self.domains[index]):
            return False
        self.aliases[index] = scale, root, offset
        self.domains[root] &= self.domains[index].preimage(scale, offset)
        return True
