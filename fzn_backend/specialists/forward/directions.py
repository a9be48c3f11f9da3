"""Finds the decisions of a model, and which variable each of its constraints defines.

A constraint defines a variable as soon as all its others have values. When none can, one more variable becomes an
input: the one that is least likely to have a definition. So the definitions never form a cycle.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.specialists.forward.catalogue import FUNCTIONS
from fzn_backend.specialists.forward.relations import Reified, reified
from fzn_backend.specialists.forward.slacks import slack_pairs


class Definition(NamedTuple):
    """Several constraints make one only if they are all that one Boolean implies."""

    root: int
    constraints: list[Constraint]  # none for an input


class Directions:
    def __init__(self, simplified: Simplified, visible: set[int], may_guess: bool) -> None:
        self.simplified = simplified
        self.relations: dict[Constraint, Reified] = {}
        self.scopes: dict[Constraint, set[int]] = {}  # the roots that are not fixed
        self.outputs: dict[Constraint, list[int]] = {}  # those that it may define
        self.companions: dict[Constraint, list[Constraint]] = {}  # that define a Boolean together with it
        self.results: set[int] = set()  # the roots that only one constraint, or its like, can well define
        self.functional_tables: dict[tuple[int, int], bool] = {}
        self.roots = [-1 if domain.low == domain.high else root for root, domain in enumerate(simplified.domains)]
        for index, (_, root, _) in simplified.aliases.items():
            self.roots[index] = self.roots[root]
        equations, implications = [], []
        for constraint in simplified.constraints:
            if constraint.name == "bool_clause" and len(constraint.arguments) == 2:  # Many, and they define nothing.
                continue
            spend()
            if relation := reified(constraint, simplified.one_way.get(constraint)):
                self.relations[constraint] = relation
            operands, result = self._sides(constraint)
            scope = self.scopes[constraint] = self.roots_in(operands)
            if linear_form(constraint):
                equations.append(constraint)
            elif isinstance(result, Variable) and (root := self.roots[result.index]) >= 0 and root not in scope:
                scope.add(root)
                if relation and relation.way is not None:
                    implications.append(constraint)
                elif abs(simplified.resolve(result.index)[0]) == 1:
                    self.outputs[constraint] = [root]
                    self.results.add(root)
        # The second of a pair gets its value together with the first, which stands for both in the scopes.
        self.pairs = slack_pairs(simplified, self.scopes) if may_guess else {}
        self.firsts = {second: first for first, second in self.pairs.items()}
        for constraint, scope in self.scopes.items():
            if self.pairs and not self.firsts.keys().isdisjoint(scope):
                self.scopes[constraint] = {self.firsts.get(root, root) for root in scope}
        solvable = {equation: self._solvable(equation) for equation in equations}
        self.outputs |= {equation: roots for equation, roots in solvable.items() if roots}
        self.results |= {roots[0] for roots in solvable.values() if len(roots) == 1}
        self._gather_implications(implications, visible)

    def roots_in(self, arguments: Iterable[object]) -> set[int]:
        found, roots = set(), self.roots
        for argument in arguments:
            if isinstance(argument, Variable):
                found.add(roots[argument.index])
            elif isinstance(argument, list):
                spend(len(argument) // 8)
                found.update([roots[term.index] for term in argument if isinstance(term, Variable)])
        found.discard(-1)
        return found

    def _sides(self, constraint: Constraint) -> tuple[Iterable[object], Term]:
        """The arguments that it reads, and the one that follows from them."""
        arguments = constraint.arguments
        if relation := self.relations.get(constraint):
            return relation.arguments, relation.control
        if constraint.name == "sber_table_int" and self._is_function(*arguments):
            return arguments[0][:-1], arguments[0][-1]
        if function := FUNCTIONS.get(constraint.name):
            place = function.letters.find("r")
            operands = [argument for letter, argument in zip(function.letters, arguments, strict=True) if letter == "o"]
            return operands, arguments[place] if place >= 0 else 0
        return arguments, 0

    def _is_function(self, terms: list[Term], cells: list[int]) -> bool:
        key, width = (id(cells), len(terms)), len(terms)
        if key not in self.functional_tables:
            keys = set(zip(*(cells[column::width] for column in range(width - 1)), strict=True))
            self.functional_tables[key] = bool(keys) and len(keys) * width == len(cells)
        return self.functional_tables[key]

    def _solvable(self, equation: Constraint) -> list[int]:
        """The roots that a linear equation may be solved for: those that the annotation names, or else the widest."""
        form, domains = linear_form(equation), self.simplified.domains
        if not form or not form.is_equation:
            return []
        weights = self.simplified.over_roots(form)[0]
        widths = {root: domains[root].high - domains[root].low for root in self.scopes[equation]}
        units = [root for root in widths if abs(weights.get(root, 0)) == 1 and root not in self.results]
        units = [root for root in units if root not in self.pairs or weights.get(self.pairs[root]) == -weights[root]]
        if equation.defines and (named := self.roots[equation.defines.index]) in units:
            return [named]
        widest = max(max(widths.values(), default=0), 2 if len(widths) > 2 else 1)
        return [root for root in units if widths[root] == widest or root in self.pairs]

    def _gather_implications(self, implications: list[Constraint], visible: set[int]) -> None:
        """A hidden Boolean that has no other definition is true when all that it implies holds."""
        implied: dict[int, tuple[bool, list[Constraint]]] = {}
        for constraint in implications:
            _, _, control, way = self.relations[constraint]
            assert isinstance(control, Variable)
            scale, root, _ = self.simplified.resolve(control.index)
            if root not in visible and root not in self.results:
                side, members = implied.setdefault(root, ((scale > 0) == way, []))
                if side == ((scale > 0) == way):
                    members.append(constraint)
        for root, (_, (first, *others)) in implied.items():
            self.outputs[first], self.companions[first] = [root], others
            self.scopes[first] = self.scopes[first].union(*(self.scopes[other] for other in others))
            self.results.add(root)

    def definitions(
        self, known: set[int], settled: set[Constraint], last: int, breaks_at_entries: bool
    ) -> Iterator[Definition]:
        """Of all the roots that are not yet known, each after those that it reads. The last to be an input is named."""
        known, domains = {*known, *self.firsts}, self.simplified.domains
        users: dict[int, list[Constraint]] = {}
        waiting: dict[Constraint, int] = {}
        for constraint in self.outputs:
            if constraint not in settled:
                unknown = self.scopes[constraint] - known
                waiting[constraint] = len(unknown)
                for root in unknown:
                    users.setdefault(root, []).append(constraint)
        definable = {root for constraint in waiting for root in self.outputs[constraint]}
        # A cycle through elements, such as `load[i] = load[previous[i]] + demand[i]`, is best broken at their entries.
        arrays = {id(item.arguments[1]): item.arguments[1] for item in waiting if item.name == "array_var_int_element"}
        entries = self.roots_in(arrays.values()) if breaks_at_entries else set()

        def reluctance(root: int) -> tuple[int, int]:
            if root in entries and root in definable and root != last:
                return 0, 1
            if root == last or root in self.results:
                return 3 if root == last else 2, 0
            return (1, domains[root].high - domains[root].low) if root in definable else (0, 0)

        ready = [constraint for constraint, count in waiting.items() if count == 1]
        inputs = iter(sorted([root for index, root in enumerate(self.roots) if root == index], key=reluctance))
        done = 0
        while True:
            if done < len(ready):
                constraint, done = ready[done], done + 1
                root = next((other for other in self.outputs[constraint] if other not in known), -1)
                constraints = [constraint, *self.companions.get(constraint, ())]
            else:
                root, constraints = next((other for other in inputs if other not in known), -1), []
                if root < 0:
                    return
            if root >= 0:
                yield Definition(root, constraints)
                known.add(root)
                for user in users.get(root, ()):
                    waiting[user] -= 1
                    if waiting[user] == 1:
                        ready.append(user)
