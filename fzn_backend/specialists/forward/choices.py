"""Exactly-one rows of Booleans, each as one input that chooses among them.

If other such rows are the columns of their matrix, the choices are a permutation.
"""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.specialists.forward.algebra import Guard
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.translation import Translation


class Choice(NamedTuple):
    """An input that says which Boolean of an exactly-one row is true."""

    node: Input
    options: dict[int, Variable]


class Choices:
    """It claims its variables after the permutations have, and before any other gets a node."""

    def __init__(self, translation: Translation) -> None:
        self.translation = translation
        self.simplified = translation.simplified
        self.found: list[Choice] = []
        self.orderings: list[Ordering] = []
        equations = [own for own in self.simplified.constraints if own.name in ("int_lin_eq", "bool_lin_eq")]
        self.members = {own: roots for own in equations if (roots := self._exactly_one(own))}
        self.places = {equation: place for place, equation in enumerate(self.members)}
        self.row_of: dict[int, Constraint] = {}
        self.column_of: dict[int, Constraint] = {}
        for equation in self._by_crossings():
            roots = self.members[equation]
            for taken in (self.row_of, self.column_of):
                if taken.keys().isdisjoint(roots):
                    taken.update(dict.fromkeys(roots, equation))
                    break
        self.seen: set[Constraint] = set()  # the rows whose matrix has been sought
        for row in sorted(set(self.row_of.values()), key=self.places.__getitem__):
            if row not in self.seen:
                self._add_matrix(row)
            if row not in translation.settled:
                self._add_choice(dict(enumerate(self.members[row])), None)
                translation.settled.add(row)

    def _by_crossings(self) -> list[Constraint]:
        """Breadth first, so that a row never looks like a column just because the two do not cross."""
        users: dict[int, list[Constraint]] = {}
        for equation, roots in self.members.items():
            for root in roots:
                users.setdefault(root, []).append(equation)
        reached: dict[Constraint, None] = {}
        for first in self.members:
            queue = [] if first in reached else [first]
            reached[first] = None
            for equation in queue:
                spend(sum(len(users[root]) for root in self.members[equation]) // 8)
                crossed = {own: None for root in self.members[equation] for own in users[root] if own not in reached}
                reached |= crossed
                queue += crossed
        return list(reached)

    def _exactly_one(self, equation: Constraint) -> list[int]:
        """The roots of the row, if it is one."""
        form, domains = linear_form(equation), self.simplified.domains
        assert form
        weights, constant = self.simplified.over_roots(form)
        constant -= sum(weight * domains[root].low for root, weight in weights.items())
        roots = sorted(root for root, weight in weights.items() if weight and domains[root].low < domains[root].high)
        variables = self.simplified.model.variables
        is_row = all(
            weights[root] == constant
            and domains[root].ranges == ((0, 1),)
            and self.translation.is_open(variables[root])
            for root in roots
        )
        return roots if is_row and len(roots) > 1 else []

    def _add_matrix(self, first: Constraint) -> None:
        """The one that this row lies in, if it is square and each of its Booleans has a cell of its own."""
        rows, columns = [first], dict[Constraint, None]()
        self.seen.add(first)
        for row in rows:
            crossed = {self.column_of[root]: None for root in self.members[row] if root in self.column_of}
            roots = [root for column in crossed if column not in columns for root in self.members[column]]
            spend(1 + len(roots) // 4)
            if len(crossed) < len(self.members[row]) or not all(root in self.row_of for root in roots):
                return
            columns |= crossed
            reached = dict.fromkeys(self.row_of[root] for root in roots if self.row_of[root] not in self.seen)
            self.seen.update(reached)
            rows += reached
        if len(rows) != len(columns) or {self.row_of[root] for own in columns for root in self.members[own]} != set(
            rows
        ):
            return
        ordering = Ordering(list(range(len(rows))))
        labels = {column: label for label, column in enumerate(sorted(columns, key=self.places.__getitem__))}
        for row in sorted(rows, key=self.places.__getitem__):
            self._add_choice({labels[self.column_of[root]]: root for root in self.members[row]}, ordering)
        self.orderings.append(ordering)
        self.translation.settled.update(rows, columns)

    def _add_choice(self, roots: dict[int, int], ordering: Ordering | None) -> None:
        algebra = self.translation.algebra
        node = algebra.new_input(0, (ordering.size() if ordering else len(roots)) - 1)
        if ordering:
            node.side = ordering
            ordering.slots.append(node)
        options = {value: self.simplified.model.variables[root] for value, root in roots.items()}
        for value, variable in options.items():
            self.translation.equate(variable, algebra.indicator(Guard(node, value)))
        algebra.within(algebra.membership(Operand(1, node), IntegerSet.of(options)), 1, 1)
        self.found.append(Choice(node, options))
