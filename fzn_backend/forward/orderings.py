"""The permutations among a model's decisions, which local search keeps true by its moves.

Each has a hidden order of its items. Its inputs say what that order is, in the ways that the model speaks of it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from fzn_backend import tuning
from fzn_backend.forward.algebra import Guard, value_if_fixed
from fzn_backend.forward.inputs import Input
from fzn_backend.forward.node import Node, Operand
from fzn_backend.forward.translation import Translation
from fzn_backend.light_typing import NamedTuple
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.presolve.linear_form import linear_form

Values = Callable[[Node], int]


class Ordering:
    """An input that names an item holds its label, and one that names a position holds its rank."""

    def __init__(self, labels: list[int], ranks: list[int] | None = None) -> None:
        self.labels = labels
        self.ranks = ranks or list(range(len(labels)))
        self.slots: list[Input] = []  # the item at each of the first positions
        self.places: list[Input] = []  # the position of each item
        self.successors: list[Input] = []  # the next item after each
        self.predecessors: list[Input] = []
        self.is_cyclic = False
        self.has_loops = False  # whether the items after a further, last item are their own successors
        self.starts: list[Operand] = []  # if the items are tasks

    def size(self) -> int:
        return len(self.labels) + (1 if self.has_loops else 0)

    def order_in(self, value: Values) -> list[int]:
        """The items by position, given the values of the inputs that the model has."""
        items = {label: item for item, label in enumerate(self.labels)}
        if self.starts:
            times = [scale * value(node) + offset for scale, node, offset in self.starts]
            return sorted(items.values(), key=times.__getitem__)
        order = [items[value(slot)] for slot in self.slots]
        if self.is_cyclic:
            following = {item: items[value(node)] for item, node in enumerate(self.successors)}
            item = next((item for item, other in following.items() if item != other), -1)
            while item in following:
                order.append(item)
                item = following.pop(item)
            order += [len(self.labels)] if self.has_loops else []
        return order + sorted(set(items.values()) - set(order))


class Choice(NamedTuple):
    """An input that says which Boolean of an exactly-one row is true."""

    node: Input
    options: dict[int, Variable]


class Orderings:
    """It claims its variables before any other gets a node, and leaves the checks that they need for afterwards."""

    def __init__(self, translation: Translation) -> None:
        self.translation = translation
        self.algebra = translation.algebra
        self.simplified = translation.simplified
        self.found: list[Ordering] = []
        self.terms: dict[Input, Term] = {}  # what the inputs stand for
        self.choices: list[Choice] = []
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
        self._add_rows(by_name.get("int_lin_eq", []) + by_name.get("bool_lin_eq", []))

    def _fixed_value(self, term: Term) -> int | None:
        is_fixed = not isinstance(term, Variable) or self.translation.directions.roots[term.index] < 0
        return value_if_fixed(self.translation.operand(term)) if is_fixed else None

    def _key(self, terms: Iterable[Term]) -> tuple[object, ...]:
        """The same for arrays that are equal in every solution."""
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
        found = [Inverse(*own.arguments, [own]) for own in self.by_name.get("sber_inverse", [])]
        elements: dict[int, dict[int, Constraint]] = {}
        for constraint in self.by_name.get("array_var_int_element", []):
            if (result := self._fixed_value(constraint.arguments[2])) is not None:
                elements.setdefault(id(constraint.arguments[1]), {})[result] = constraint
        for by_result in elements.values():
            constraints = [by_result[result] for result in sorted(by_result)]
            back = constraints[0].arguments[1]
            # Where one side is fixed, MiniZinc has dropped the element and fixed the other side.
            forth: dict[int, Term] = {result: own.arguments[0] for result, own in by_result.items()}
            forth |= {own: place for place, term in enumerate(back, 1) if (own := self._fixed_value(term)) is not None}
            if len(forth) == len(back) == max(forth) - min(forth) + 1:
                found.append(Inverse([forth[result] for result in sorted(forth)], min(forth), back, 1, []))
        inverses = {}
        for inverse in found:
            if len(inverse.forth) == len(inverse.back):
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
        lengths = set(map(len, sides))
        for name in ["sber_all_different", *circuits]:
            for constraint in self.by_name.get(name, []):
                terms, *rest = constraint.arguments
                if len(terms) in lengths and rest in ([], [first]) and self._key(terms) in sides:
                    self.translation.settled.add(constraint)

    def _add_inverse(self, inverse: Inverse) -> None:
        forth = {rank: own for rank, own in enumerate(inverse.forth, inverse.forth_first)}
        back = {label: own for label, own in enumerate(inverse.back, inverse.back_first)}
        if not self._are_open(inverse.forth + inverse.back) or max(map(abs, [*forth, *back])) > LIMIT // 2:
            return
        for rank, term in list(forth.items()):
            label = self._fixed_value(term)
            if label is not None and label in back and self._fixed_value(back[label]) == rank:
                del forth[rank], back[label]
        ordering = Ordering(list(back), list(forth))
        ordering.slots = self._inputs(ordering, list(forth.values()), ordering.labels)
        ordering.places = self._inputs(ordering, list(back.values()), ordering.ranks)
        self.found.append(ordering)
        self.translation.settled.update(inverse.constraints)
        self._settle({self._key(inverse.forth), self._key(inverse.back)}, [])

    def _add_all_different(self, constraint: Constraint) -> None:
        (terms,) = constraint.arguments
        if not self._are_open(terms):
            return
        fixed = [value for term in terms if (value := self._fixed_value(term)) is not None]
        members = [term for term in terms if self._fixed_value(term) is None]
        ranges = set()
        for term in members:
            scale, root, offset = self.simplified.resolve(term.index)
            ranges.update(self.simplified.domains[root].preimage(scale, -scale * offset).ranges)
        low, high = min(ranges)[0], max(high for _, high in ranges)
        if high - low >= tuning.PERMUTED_VALUES * len(terms) or max(high, -low) > LIMIT // 2:
            return
        labels = sorted({value for first, last in ranges for value in range(first, last + 1)} - set(fixed))
        if len(labels) >= len(members) and len(set(fixed)) == len(fixed):
            ordering = Ordering(labels)
            ordering.slots = self._inputs(ordering, members, labels)
            self.found.append(ordering)
            self.translation.settled.add(constraint)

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

    def _add_rows(self, equations: list[Constraint]) -> None:
        """Disjoint exactly-one rows become choices. If other such rows are their columns, the choices are a permutation."""
        candidates = {own: roots for own in equations if (roots := self._exactly_one(own))}
        row_of: dict[int, Constraint] = {}
        column_of: dict[int, Constraint] = {}
        for equation, roots in candidates.items():
            for taken in (row_of, column_of):
                if not any(root in taken for root in roots):
                    taken.update(dict.fromkeys(roots, equation))
                    break
        for row in dict.fromkeys(row_of.values()):
            if row in self.translation.settled:
                continue
            rows, columns = _block(row, candidates, row_of, column_of)
            ordering = Ordering(list(range(len(columns)))) if len(columns) == len(rows) else None
            labels = {column: label for label, column in enumerate(columns)}
            for member in rows if ordering else [row]:
                options = {
                    labels[column_of[root]] if ordering else place: self.simplified.model.variables[root]
                    for place, root in enumerate(candidates[member])
                }
                self._add_choice(options, ordering)
            self.translation.settled.update([*rows, *columns] if ordering else [row])
            self.found += [ordering] if ordering else []

    def _add_choice(self, options: dict[int, Variable], ordering: Ordering | None) -> None:
        algebra = self.algebra
        node = algebra.new_input(0, (len(ordering.labels) if ordering else len(options)) - 1)
        if ordering:
            node.side = ordering
            ordering.slots.append(node)
        for value, variable in options.items():
            self.translation.equate(variable, algebra.indicator(Guard(node, value)))
        algebra.within(algebra.membership(Operand(1, node), IntegerSet.of(options)), 1, 1)
        self.choices.append(Choice(node, options))


class Inverse(NamedTuple):
    forth: list[Term]
    forth_first: int  # the index of its first term
    back: list[Term]
    back_first: int
    constraints: list[Constraint]

    def mirrored(self) -> Inverse:
        return Inverse(self.back, self.back_first, self.forth, self.forth_first, self.constraints)


def _block(
    row: Constraint,
    members: dict[Constraint, list[int]],
    row_of: dict[int, Constraint],
    column_of: dict[int, Constraint],
) -> tuple[list[Constraint], list[Constraint]]:
    """The rows and columns of the matrix that the row lies in. No columns, unless each cell has its own pair of them."""
    rows, columns = [row], {}
    seen = {row}
    for own in rows:
        crossed = [column_of[root] for root in members[own] if root in column_of]
        if len(set(crossed)) < len(members[own]):
            return [row], []
        for column in crossed:
            if column not in columns:
                columns[column] = None
                if not all(root in row_of for root in members[column]):
                    return [row], []
                reached = [row_of[root] for root in members[column] if row_of[root] not in seen]
                seen.update(reached)
                rows += dict.fromkeys(reached)
    places = {constraint: place for place, constraint in enumerate(members)}
    return sorted(rows, key=places.__getitem__), sorted(columns, key=places.__getitem__)
