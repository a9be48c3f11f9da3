"""Gives inputs to the model's routes, permutations and exactly-one rows, which are then true by construction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.posting.recognition.permutations import fixed_value
from fzn_backend.posting.structures import PERMUTED_PART, ExactlyOne, Fleet, Permutation, Route, Square, Structures
from fzn_backend.specialists.forward.algebra import Guard
from fzn_backend.specialists.forward.arrays import Arrays, Place
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.translation import Translation

PERMUTED_VALUES = 4  # An all_different is an ordering if it has at most this many values for each variable.


class Claims:
    """These get their nodes before any other variable does. An entry is left out if it shares one with an earlier."""

    def __init__(self, translation: Translation, structures: Structures, may_guess: bool) -> None:
        self.translation, self.algebra, self.simplified = translation, translation.algebra, translation.simplified
        self.orderings: list[Ordering] = []
        self.terms: dict[Input, Term] = {}  # what the inputs stand for
        self.choices: dict[Input, dict[int, Term]] = {}  # for each value of an input, the option that is then 1
        self.places: dict[Input, Place] = {}  # of the choices that are lines of an array
        self.may_guess, self.permutations = may_guess, structures.permutations
        # Whether some all_different has values to spare. Those of a Latin square have none, and are orderings.
        self.is_loose = may_guess and any(
            translation.domain_of(term).size() > len(item.terms)
            for item in structures.permutations
            for term in item.terms[:4]
        )
        self.permuted = sum(len(permutation.terms) for permutation in structures.permutations)
        self.arrays = Arrays(self.simplified)
        routes = [route for route in structures.routes if route.is_proved or may_guess]
        for route in routes:
            if isinstance(route.links, Square):
                self._add_square(route.links, route)
            else:
                self._add_route(route, route.links)
        if may_guess and len(structures.fleets) == 1 and not (routes or structures.resources):
            self._add_fleet(structures.fleets[0])
        circuits = list(self.orderings)
        is_fleet = len({circuit.size() for circuit in circuits}) == 1 and all(item.has_loops for item in circuits)
        if may_guess and not structures.resources and (is_fleet or len(circuits) == 1):
            for circuit in circuits:
                translation.lists.add(circuit)
        # The positions along a route all differ, but they follow from it and are no ordering of their own.
        carried = [{level.index for level in item.levels.values()} for route in routes for item in route.quantities]
        for permutation in sorted(structures.permutations, key=lambda item: (not item.inverse, -len(item.terms))):
            if permutation.inverse and self._are_open([*permutation.terms, *permutation.inverse]):
                self._add_inverse(permutation)
                continue
            for terms in (permutation.terms, [*permutation.inverse]):
                roots = translation.directions.roots_in(terms)
                is_added = not any(roots <= levels for levels in carried) and self._add_all_different(terms)
                if is_added and not permutation.inverse:
                    translation.settled.update(permutation.constraints)
        for square in self._oriented(structures.squares):
            self._add_square(square, None)
        # Who serves whom follows from the loops of the subcircuits.
        if not (is_fleet and translation.lists.circuits):
            self._add_rows(structures.exactly_ones)
        if may_guess and not self.orderings:
            self._add_optional_rows()

    def _are_open(self, terms: Sequence[Term]) -> bool:
        """Whether those that are not fixed are different variables, and open."""
        open_terms = [term for term in terms if fixed_value(self.simplified, term) is None]
        is_distinct = len(self.translation.directions.roots_in([open_terms])) == len(open_terms)
        return len(open_terms) > 1 and is_distinct and all(map(self.translation.is_open, open_terms))

    def _inputs(self, ordering: Ordering, terms: Sequence[Term], labels: list[int]) -> list[Input]:
        nodes, all_values, side = [], IntegerSet.of(labels), object()
        for item, term in enumerate(terms):
            node, values = self.algebra.new_input(all_values.low, all_values.high), all_values
            node.side, self.terms[node] = side, term
            if ordering.is_cyclic and not ordering.has_loops:
                values = IntegerSet([(values.low, labels[item] - 1), (labels[item] + 1, values.high)])
            self.translation.equate(term, Operand(1, node), values)
            nodes.append(node)
        return nodes

    def _add_route(self, route: Route, links: Permutation) -> None:
        if not self._are_open(links.terms) or abs(links.first) > LIMIT // 2:
            return
        ordering = Ordering(list(range(links.first, links.first + len(links.terms))), route=route)
        ordering.successors = self._inputs(ordering, links.terms, ordering.labels)
        if self._are_open(links.inverse):
            ordering.predecessors = self._inputs(ordering, links.inverse, ordering.labels)
        if ordering.predecessors or not links.inverse:
            self.translation.settled.update(links.constraints)
        elif route.is_proved:
            self.translation.settled.add(links.constraints[0])  # the circuit itself
        self.orderings.append(ordering)

    def _add_inverse(self, permutation: Permutation) -> None:
        forth = dict(enumerate(permutation.terms, permutation.first))
        back = dict(enumerate(permutation.inverse, permutation.inverse_first))
        if max(map(abs, [*forth, *back])) > LIMIT // 2:
            return
        for one, other in ((forth, back), (back, forth)):
            for index, term in list(one.items()):
                if (value := fixed_value(self.simplified, term)) is not None and value in other and len(one) > 2:
                    self.translation.equate(other.pop(value), self.algebra.constant(index))
                    del one[index]
        ordering = Ordering(list(back), list(forth))
        ordering.slots = self._inputs(ordering, list(forth.values()), ordering.labels)
        ordering.places = self._inputs(ordering, list(back.values()), ordering.ranks)
        self.orderings.append(ordering)
        self.translation.settled.update(permutation.constraints)

    def _add_all_different(self, terms: list[Term]) -> bool:
        """Whether it has become an ordering."""
        if not self._are_open(terms):
            return False
        fixed = [value for term in terms if (value := fixed_value(self.simplified, term)) is not None]
        members = [term for term in terms if fixed_value(self.simplified, term) is None]
        values = IntegerSet(sorted({span for term in members for span in self.translation.domain_of(term).ranges}))
        if values.high - values.low >= PERMUTED_VALUES * len(terms) or max(values.high, -values.low) > LIMIT // 2:
            return False
        labels = sorted({*values} - {*fixed})
        if len(labels) < len(members) or len(set(fixed)) < len(fixed):
            return False
        if (self.is_loose and self._is_assignment(members)) or (self.may_guess and self._is_pairing(members)):
            return False
        self.orderings.append(ordering := Ordering(labels))
        ordering.slots = self._inputs(ordering, members, labels)
        return True

    def _is_assignment(self, terms: list[Term]) -> bool:
        """Whether it is only one rule among many, or the model takes its values apart. Then it is no sequence."""
        if len(terms) < PERMUTED_PART * self.permuted:
            return True
        dividends = [item.arguments[0] for item in self.simplified.constraints if item.name == "int_div"]
        roots_in = self.translation.directions.roots_in
        return not roots_in(dividends).isdisjoint(roots_in(terms))

    def _is_pairing(self, terms: list[Term]) -> bool:
        """Whether each is in two all_differents, and is looked up to find a given value, as a team's opponent is."""
        return self.translation.directions.roots_in([terms]) <= self._paired

    @cached_property
    def _paired(self) -> set[int]:
        roots_in = self.translation.directions.roots_in
        uses = Counter(root for item in self.permutations for root in roots_in([item.terms]))
        elements = [item.arguments for item in self.simplified.constraints if item.name == "array_var_int_element"]
        arrays = {id(entries): entries for _, entries, result in elements if not roots_in([result])}
        return {root for root in roots_in(arrays.values()) if uses[root] > 1}

    def _oriented(self, squares: list[Square]) -> list[Square]:
        """A sum along one row is a function of that row's input, so the rows are the side that more sums run along."""
        if not squares:
            return []
        rows = {cell: row.constraint for square in squares for row in square.rows for cell in row.options.values()}
        columns = {
            cell: line.constraint for square in squares for line in square.columns for cell in line.options.values()
        }
        sums: Counter[Constraint] = Counter()  # along each line
        for constraint in self.simplified.constraints:
            terms = constraint.arguments[1] if constraint.name.startswith("int_lin") else []
            spend(1 + len(terms) // 8)
            for line_of in (rows, columns):
                if len(lines := {line_of[term] for term in terms if term in line_of}) == 1:
                    sums.update(lines)
        return [
            _transposed(square)
            if sum(sums[row.constraint] - sums[column.constraint] for row, column in zip(*square, strict=True)) < 0
            else square
            for square in squares
        ]

    def _add_square(self, square: Square, route: Route | None) -> None:
        if self._are_open([cell for row in square.rows for cell in row.options.values()]):
            self.orderings.append(ordering := Ordering(list(range(len(square.rows))), route=route))
            for row in square.rows:
                node = self._add_row(row, len(square.rows))
                node.side = ordering
                (ordering.successors if route else ordering.slots).append(node)
            self.translation.settled.update(column.constraint for column in square.columns)

    def _add_fleet(self, fleet: Fleet) -> None:
        """The depot's own inputs mean nothing. The arcs out of it follow from the customers' predecessors."""
        algebra, depot = self.algebra, len(fleet.arcs) - 1
        self.orderings.append(ordering := Ordering(list(range(depot + 1))))
        ordering.vehicles = fleet.vehicles
        ordering.successors = [algebra.new_input(0, depot) for _ in fleet.arcs]
        ordering.predecessors = [algebra.new_input(0, depot) for _ in fleet.arcs]
        for place, (row, successor) in enumerate(zip(fleet.arcs[:depot], ordering.successors, strict=False)):
            options = {head: cell for head, cell in enumerate(row) if fixed_value(self.simplified, cell) != 0}
            self._add_choice(successor, options)
            successor.side = ordering
            departs = algebra.indicator(Guard(ordering.predecessors[place], depot))
            self.translation.equate(fleet.arcs[depot][place], departs)
        self.translation.settled.update(fleet.constraints)

    def _add_row(self, row: ExactlyOne, count: int) -> Input:
        self._add_choice(node := self.algebra.new_input(0, count - 1), {**row.options})
        self.translation.settled.add(row.constraint)
        return node

    def _add_rows(self, rows: list[ExactlyOne]) -> None:
        """On the lines of an array, the options are numbered so that a value means the same in each."""
        taken, used = [], set[Term]()
        for row in rows:
            if used.isdisjoint(row.options.values()) and self._are_open([*row.options.values()]):
                taken.append(row)
                used.update(row.options.values())
        aligned = [[*row.options.values()] for row in taken] if self.may_guess else []
        lines = {line.row: line for line in self.arrays.lines(aligned)}
        for number, row in enumerate(taken):
            line = lines.get(number)
            options: dict[int, Term] = line.options if line else {**row.options}
            self._add_choice(node := self.algebra.new_input(0, max(options)), options)
            self.translation.settled.add(row.constraint)
            if line:
                self.places[node] = line.place

    def _add_optional_rows(self) -> None:
        """The lines in which at most one variable is 1. The value -1 says that none is."""
        for _, place, options in self.arrays.lines(self.arrays.exclusive_rows()):
            if self._are_open([*options.values()]):
                self._add_choice(node := self.algebra.new_input(-1, max(options)), {-1: True} | options)
                self.places[node] = place

    def _add_choice(self, node: Input, options: dict[int, Term]) -> None:
        for value, variable in options.items():
            if value >= 0:
                self.translation.equate(variable, self.algebra.indicator(Guard(node, value)))
        self.algebra.within(self.algebra.membership(Operand(1, node), IntegerSet.of(options)), 1, 1)
        self.choices[node] = options


def _transposed(square: Square) -> Square:
    rows = [
        column._replace(
            options={number: row.options[label] for number, row in enumerate(square.rows) if label in row.options}
        )
        for label, column in enumerate(square.columns)
    ]
    return Square(rows, square.rows)
