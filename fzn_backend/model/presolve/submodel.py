"""The small model that is left when all but some variables keep the values that they have in a solution.

It holds only the constraints on those variables, so the work of making it follows their number.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.presolve.simplify import Simplified

LONG_ROW = 32  # The weights of a linear constraint with more terms than this are looked up, and not run through.


class Submodels:
    """Makes one after another, from the same model."""

    def __init__(self, simplified: Simplified, constraints_of: Callable[[int], list[int]]) -> None:
        self.simplified, self.constraints_of = simplified, constraints_of
        self.rows: dict[int, tuple[dict[int, int], int]] = {}  # of the long linear constraints, over roots
        self.constants: set[int] = set()  # the identities of the arrays that hold no variables

    def make(self, roots: list[int], value_of: Callable[[int], int]) -> Model:
        """Its first variables stand for these roots. The values of all roots must be a solution."""
        whole, self.value_of, self.model = self.simplified.model, value_of, Model()
        self.terms: dict[int, Term] = {}  # by the index of a variable of the whole model
        touched: dict[int, list[int]] = {}
        for root in roots:
            self._add_variable(whole.variables[root], self.simplified.domains[root])
            for number in self.constraints_of(root):
                touched.setdefault(number, []).append(root)
        for number in sorted(touched):
            self.model.constraints.append(self._row(number, touched[number]) or self._copy(number))
        self.model.goal, self.model.objective = whole.goal, self.term(whole.objective)
        return self.model

    def _add_variable(self, original: Variable, domain: IntegerSet) -> Variable:
        variable = Variable(original.name, len(self.model.variables), domain, original.is_boolean)
        self.model.variables.append(variable)
        self.terms[original.index] = variable
        return variable

    def term(self, term: Term) -> Term:
        """What stands for it in the last of the small models."""
        if not isinstance(term, Variable):
            return term
        if term.index not in self.terms:
            scale, root, offset = self.simplified.resolve(term.index)
            if isinstance(source := self.terms.get(root), Variable):
                ends = sorted(scale * end + offset for end in (source.domain.low, source.domain.high))
                view = self._add_variable(term, IntegerSet.between(*ends))
                self.model.constraints.append(Constraint("int_lin_eq", ([1, -scale], [view, source], offset)))
            else:
                value = scale * self.value_of(root) + offset
                self.terms[term.index] = bool(value) if term.is_boolean else value
        return self.terms[term.index]

    def _argument(self, argument: Any) -> Any:
        if not isinstance(argument, list):
            return self.term(argument)
        if id(argument) in self.constants or not any(isinstance(item, Variable) for item in argument):
            self.constants.add(id(argument))
            return argument
        return list(map(self.term, argument))

    def _copy(self, number: int) -> Constraint:
        constraint = self.simplified.constraints[number]
        arguments = tuple(map(self._argument, constraint.arguments))
        return Constraint(constraint.name, arguments, constraint.line, self._defined(constraint), constraint.strength)

    def _defined(self, constraint: Constraint) -> Variable | None:
        defined = constraint.defines and self.term(constraint.defines)
        return defined if isinstance(defined, Variable) else None

    def _row(self, number: int, roots: list[int]) -> Constraint | None:
        """A long linear constraint, without its fixed terms. What those add to an equation follows from the others."""
        constraint = self.simplified.constraints[number]
        if constraint.name not in ("int_lin_eq", "int_lin_le") or len(constraint.arguments[0]) <= LONG_ROW:
            return None
        if number not in self.rows and (form := linear_form(constraint)):
            self.rows[number] = self.simplified.over_roots(form)
        weights, limit = self.rows[number]
        total = sum(weights[root] * self.value_of(root) for root in roots)
        if constraint.name == "int_lin_le":
            total += limit - sum(weight * self.value_of(root) for root, weight in weights.items())
        arguments = [weights[root] for root in roots], [self.terms[root] for root in roots], total
        return Constraint(constraint.name, arguments, constraint.line, self._defined(constraint))
