"""Finds the circuits, inverses and all_differents whose variables can be decided as an order."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.specialists.forward.algebra import value_if_fixed
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.translation import Translation

PERMUTED_VALUES = 4  # An all_different is a permutation if it has at most this many values for each variable.


class Inverse(NamedTuple):
    forth: list[Term]
    forth_first: int  # the index of its first term
    back: list[Term]
    back_first: int
    constraints: list[Constraint]

    def mirrored(self) -> Inverse:
        return Inverse(self.back, self.back_first, self.forth, self.forth_first, self.constraints)


class Permutations:
    """It claims its variables before any other gets a node."""

    def __init__(self, translation: Translation) -> None:
        self.translation = translation
        self.algebra = translation.algebra
        self.simplified = translation.simplified
        self.found: list[Ordering] = []
        self.terms: dict[Input, Term] = {}  # what the inputs stand for
        by_name: dict[str, list[Constraint]] = {}
        for constraint in self.simplified.constraints:
            by_name.setdefault(constraint.name, []).append(constraint)
        self.by_name = by_name
        self.inverses = self._inverses()
        for constraint in by_name.get("sber_circuit", []) + by_name.get("sber_subcircuit", []):
            self._add_circuit(constraint)
        for inverse in self.inverses.values():
            self._add_inverse(inverse)
        for constraint in sorted(by_name.get("sber_all_different", []), key=lambda own: -len(own.arguments[0])):
            self._add_all_different(constraint)

    def _fixed_value(self, term: Term) -> int | None:
        is_fixed = not isinstance(term, Variable) or self.translation.directions.roots[term.index] < 0
        return value_if_fixed(self.translation.operand(term)) if is_fixed else None

    def _key(self, terms: list[Term]) -> tuple[object, ...]:
        """The same for arrays that are equal in every solution."""
        spend(len(terms))
        return tuple(
            self.simplified.resolve(term.index) if isinstance(term, Variable) and value is None else value
            for term in terms
            for value in [self._fixed_value(term)]
        )

    def _are_open(self, terms: list[Term]) -> bool:
        """Whether those that are not fixed are different variables, and open."""
        open_terms = [term for term in terms if self._fixed_value(term) is None]
        is_distinct = len(self.translation.directions.roots_in(open_terms)) == len(open_terms)
        return len(open_terms) > 1 and is_distinct and all(map(self.translation.is_open, open_terms))

    def _inverses(self) -> dict[tuple[object, ...], Inverse]:
        """By the key of either side. Some are written as `back[forth[i]] = i`."""
        found = [Inverse._make([*own.arguments, [own]]) for own in self.by_name.get("sber_inverse", [])]
        elements: dict[int, dict[int, Constraint]] = {}
        for constraint in self.by_name.get("array_var_int_element", []):
            if (result := self._fixed_value(constraint.arguments[2])) is not None:
                elements.setdefault(id(constraint.arguments[1]), {})[result] = constraint
        for by_result in elements.values():
            constraints = [by_result[result] for result in sorted(by_result)]
            back = constraints[0].arguments[1]
            # Where one side is fixed, MiniZinc has dropped the element and fixed the other side.
            forth: dict[int, Term] = {
                own: place for place, term in enumerate(back, 1) if (own := self._fixed_value(term)) is not None
            }
            forth |= {result: own.arguments[0] for result, own in by_result.items()}
            if len(forth) == len(back) == max(forth) - min(forth) + 1:
                found.append(Inverse([forth[result] for result in sorted(forth)], min(forth), back, 1, constraints))
        inverses: dict[tuple[object, ...], Inverse] = {}
        for inverse in found:
            twin = inverses.get(self._key(inverse.back))
            if (
                twin
                and self._key(twin.back) == self._key(inverse.forth)
                and (twin.forth_first, twin.back_first) == (inverse.back_first, inverse.forth_first)
            ):
                twin.constraints.extend(inverse.constraints)  # the model says it both ways
            elif len(inverse.forth) == len(inverse.back):
                inverses[self._key(inverse.back)] = inverse.mirrored()
                inverses[self._key(inverse.forth)] = inverse
        return inverses

    def _inputs(self, ordering: Ordering, terms: list[Term], labels: list[int]) -> list[Input]:
        nodes, values, side = [], IntegerSet.of(labels), object()
        for item, term in enumerate(terms):
            node = self.algebra.new_input(values.low, values.high)
            node.side, self.terms[node] = side, term
            own = values
            if ordering.is_cyclic and not ordering.has_loops:
                own = IntegerSet([(values.low, labels[item] - 1), (labels[item] + 1, values.high)])
            self.translation.equate(term, Operand(1, node), own)
            nodes.append(node)
        return nodes

    def _add_circuit(self, constraint: Constraint) -> None:
        terms, first = constraint.arguments
        if not self._are_open(terms) or abs(first) > LIMIT // 2:
            return
        ordering = Ordering(list(range(first, first + len(terms))))
        ordering.is_cyclic, ordering.has_loops = True, constraint.name == "sber_subcircuit"
        ordering.successors = self._inputs(ordering, terms, ordering.labels)
        sides = {self._key(terms)}
        inverse = self.inverses.get(self._key(terms))
        if inverse and inverse.forth_first == inverse.back_first == first and self._are_open(inverse.back):
            ordering.predecessors = self._inputs(ordering, inverse.back, ordering.labels)
            self.translation.settled.update(inverse.constraints)
            sides.add(self._key(inverse.back))
        self.found.append(ordering)
        self._settle(sides, [constraint.name], first)

    def _settle(self, sides: set[tuple[object, ...]], circuits: list[str], first: int = 0) -> None:
        """The constraints on those arrays that the ordering implies."""
        spend(sum(len(self.by_name.get(name, ())) for name in ["sber_all_different", *circuits]) // 4)
        lengths = set(map(len, sides))
        for name in ["sber_all_different", *circuits]:
            for constraint in self.by_name.get(name, []):
                terms, *rest = constraint.arguments
                if len(terms) in lengths and rest in ([], [first]) and self._key(terms) in sides:
                    self.translation.settled.add(constraint)

    def _add_inverse(self, inverse: Inverse) -> None:
        forth = dict(enumerate(inverse.forth, inverse.forth_first))
        back = dict(enumerate(inverse.back, inverse.back_first))
        if not self._are_open(inverse.forth + inverse.back) or max(map(abs, [*forth, *back])) > LIMIT // 2:
            return
        for one, other in ((forth, back), (back, forth)):
            for index, term in list(one.items()):
                if (value := self._fixed_value(term)) is not None and value in other and len(one) > 2:
                    self.translation.equate(other.pop(value), self.algebra.constant(index))
                    del one[index]
        ordering = Ordering(list(back), list(forth))
        ordering.slots = self._inputs(ordering, list(forth.values()), ordering.labels)
        ordering.places = self._inputs(ordering, list(back.values()), ordering.ranks)
        self.found.append(ordering)
        self.translation.settled.update(inverse.constraints)
        self._settle({self._key(inverse.forth), self._key(inverse.back)}, [])

    def _follows_links(self, terms: list[Term]) -> bool:
        """Whether most of them are read at the values of an ordering, as the positions along a tour may be."""
        roots_in, claimed = self.translation.directions.roots_in, self.translation.roots.keys()
        spend(len(self.by_name.get("array_var_int_element", ())) // 8)
        roots = roots_in(terms)
        elements = [
            own.arguments
            for own in self.by_name.get("array_var_int_element", [])
            if len(own.arguments[1]) == len(terms)
        ]
        linked = [entries for index, entries, _ in elements if not claimed.isdisjoint(roots_in([index]))]
        return 2 * len(linked) > len(terms) and roots_in(linked[0]) == roots

    def _add_all_different(self, constraint: Constraint) -> None:
        (terms,) = constraint.arguments
        if not self._are_open(terms) or self._follows_links(terms):
            return
        fixed = [value for term in terms if (value := self._fixed_value(term)) is not None]
        members = [term for term in terms if self._fixed_value(term) is None]
        ranges: set[tuple[int, int]] = set()
        for term in members:
            scale, root, offset = self.simplified.resolve(term.index)
            ranges.update(self.simplified.domains[root].preimage(scale, -scale * offset).ranges)
        low, high = min(ranges)[0], max(high for _, high in ranges)
        if high - low >= PERMUTED_VALUES * len(terms) or max(high, -low) > LIMIT // 2:
            return
        labels = sorted({value for first, last in ranges for value in range(first, last + 1)} - set(fixed))
        if len(labels) >= len(members) and len(set(fixed)) == len(fixed):
            ordering = Ordering(labels)
            ordering.slots = self._inputs(ordering, members, labels)
            self.found.append(ordering)
            self.translation.settled.add(constraint)
