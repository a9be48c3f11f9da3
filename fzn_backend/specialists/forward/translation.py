"""Gives the variables and the constraints of a simplified model their nodes."""

from __future__ import annotations

from typing import Any

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.specialists.forward.algebra import Algebra, difference, sum_of
from fzn_backend.specialists.forward.catalogue import FUNCTIONS, element, table_function
from fzn_backend.specialists.forward.directions import Definition, Directions
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.lists import Lists
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.opaque import opaque_node
from fzn_backend.specialists.forward.relations import TESTS, Reified, Test, reified
from fzn_backend.specialists.forward.sums import Lookup, Table, UnknownFormError

REPRESENTABLE = IntegerSet.between(-LIMIT, LIMIT)


class Translation:
    def __init__(self, simplified: Simplified, directions: Directions) -> None:
        self.simplified = simplified
        self.directions = directions
        self.algebra = Algebra()
        self.lists = Lists(self.algebra)
        self.roots: dict[int, Operand] = {}  # those that are not fixed
        self.free: dict[Input, int] = {}  # the inputs that stand for a root by themselves, with that root
        self.settled: set[Constraint] = set()  # those that the nodes already answer for
        self.entry_sets: dict[Table, IntegerSet] = {}

    def operand(self, term: Term) -> Operand:
        if not isinstance(term, Variable):
            return self.algebra.constant(term)
        alias = self.simplified.aliases.get(term.index)
        root = term.index if alias is None else alias[1]
        operand = self.roots.get(root) or self.algebra.constant(self.simplified.domains[root].low)
        return operand if alias is None else self.algebra.storable(operand.scaled(alias[0], alias[2]))

    def operands(self, terms: list[Term]) -> list[Operand]:
        spend(len(terms))
        return [self.operand(term) for term in terms]

    def domain_of(self, term: Term) -> IntegerSet:
        if not isinstance(term, Variable):
            return IntegerSet.of([term])
        scale, root, offset = self.simplified.resolve(term.index)
        domain = self.simplified.domains[root]
        if domain.low == domain.high:
            return IntegerSet.of([scale * domain.low + offset])
        return domain.preimage(scale, -scale * offset)  # an input's scale is 1 or -1

    def is_open(self, term: Term) -> bool:
        """Whether it could stand for a new node: it is not fixed, and has neither a node nor a likely definition."""
        if not isinstance(term, Variable):
            return False
        scale, root, _ = self.simplified.resolve(term.index)
        is_paired = root in self.directions.pairs or root in self.directions.firsts
        is_free = root not in self.roots and root not in self.directions.results and not is_paired
        return is_free and abs(scale) == 1 and self.directions.roots[root] >= 0

    def equate(self, term: Term, operand: Operand, values: IntegerSet | None = None) -> None:
        """If the term has no node yet, it gets this one. The operand is known to keep to the values."""
        root = self.directions.roots[term.index] if isinstance(term, Variable) else -1
        if root < 0 or root in self.roots:
            self.algebra.require(difference(operand, self.operand(term)), is_equation=True)
            return
        assert isinstance(term, Variable)
        scale, _, offset = self.simplified.resolve(term.index)
        self.bind(root, operand.scaled(scale, -scale * offset), values and values.preimage(scale, offset))

    def bind(self, root: int, operand: Operand, values: IntegerSet | None = None) -> None:
        algebra, domain = self.algebra, self.simplified.domains[root] & REPRESENTABLE
        if values is not None:  # an input of an ordering stays itself, so that guards and lookups on it are known
            if (values & domain) != values:
                algebra.require(sum_of(((1, algebra.membership(operand, domain)),), -1))
        else:
            operand = algebra.within(operand, domain.low, domain.high)
            if len(domain.ranges) > 1 and not self._keeps_to(operand, domain):
                algebra.within(algebra.membership(operand, domain), 1, 1)
        self.roots[root] = algebra.storable(operand)

    def _keeps_to(self, operand: Operand, domain: IntegerSet) -> bool:
        scale, node, offset = operand
        if not isinstance(node, Lookup):
            return False
        if node.table not in self.entry_sets:
            self.entry_sets[node.table] = IntegerSet.of(node.table.entries)
        spend(len(domain.ranges) // 4)
        values = self.entry_sets[node.table] & IntegerSet.between(node.low, node.high)
        return (values & domain.preimage(scale, offset)) == values

    def define(self, definition: Definition) -> None:
        root, constraints = definition
        try:
            if constraints:
                self._compute(root, constraints)
                self.settled.update(constraints)
                return
        except UnknownFormError:
            pass  # the variable becomes an input, and the constraint a check
        for member in (root, self.directions.pairs.get(root, root)):
            if member not in self.roots:
                domain = self.simplified.domains[member] & REPRESENTABLE
                node = self.algebra.new_input(domain.low, domain.high)
                self.free[node] = member
                self.bind(member, Operand(1, node))

    def _compute(self, root: int, constraints: list[Constraint]) -> None:
        algebra, constraint = self.algebra, constraints[0]
        if form := linear_form(constraint):
            weights, constant = self.simplified.over_roots(form)
            sign, variables = weights.pop(root), self.simplified.model.variables
            second = self.directions.pairs.get(root)
            terms = [(-sign * weight, self.operand(variables[at])) for at, weight in weights.items() if at != second]
            total = algebra.linear(sum_of(terms, sign * constant))
            if second is not None:
                self.bind(second, algebra.maximum([total.scaled(-1), algebra.constant(0)]))
            self.bind(root, total if second is None else algebra.maximum([total, algebra.constant(0)]))
        elif relation := self.directions.relations.get(constraint):
            truths = [self._binding_test(self.directions.relations[member]).truth(algebra) for member in constraints]
            truth = (
                truths[0] if len(truths) == 1 else algebra.truth(sum_of([(1, part) for part in truths], -len(truths)))
            )
            self.equate(relation.control, truth.negation() if relation.way is False else truth)
        elif constraint.name == "sber_table_int":
            (*keys, result), cells = constraint.arguments
            self.equate(result, table_function(algebra, self.operands(keys), cells))
        else:
            self._apply(constraint)

    def _arguments(self, letters: str, arguments: tuple[Any, ...]) -> list[Any]:
        return [
            argument
            if letter == "-"
            else self.operands(argument)
            if isinstance(argument, list)
            else self.operand(argument)
            for letter, argument in zip(letters, arguments, strict=True)
            if letter != "r"
        ]

    def _test(self, relation: Reified) -> Test:
        letters, make = TESTS[relation.name]
        return make(self.algebra, *self._arguments(letters, relation.arguments))

    def _binding_test(self, relation: Reified) -> Test:
        return self._test(relation).opposite() if relation.way is False else self._test(relation)

    def _apply(self, constraint: Constraint) -> None:
        letters, compute = FUNCTIONS[constraint.name]
        result = self._link(*constraint.arguments[:2]) if compute is element else None
        result = result or compute(self.algebra, *self._arguments(letters, constraint.arguments))
        if "r" in letters:
            self.equate(constraint.arguments[letters.index("r")], result)
        else:
            self.algebra.within(result, 0, 0)

    def _link(self, index_term: Term, terms: list[Term]) -> Operand | None:
        index = self.operand(index_term)
        span = self.lists.span_of(index, terms)
        return span and self.lists.link(index.node, (id(terms), span.start), lambda: self.operands(terms[span]))

    def check(self, constraint: Constraint) -> None:
        """Once all the roots have nodes."""
        try:
            if relation := self.directions.relations.get(constraint) or reified(constraint, None):
                test, control = self._test(relation), self.operand(relation.control)
                if relation.way is not False:
                    test.require(self.algebra, control)
                if relation.way is not True:
                    test.opposite().require(self.algebra, control.negation())
                return
            if constraint.name in FUNCTIONS:
                self._apply(constraint)
                return
        except UnknownFormError:
            pass
        self.algebra.add(opaque_node(self.simplified, constraint, self.operand))
