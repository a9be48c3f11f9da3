"""Finds the times, loads and labels that are passed along a route, and proves how much each arc adds to them.

The model may state them with an implication or a big M for each arc, or with elements at the successors or the
predecessors. A permutation along which some number always grows is guessed to be a route.

Source: Miller, Tucker and Zemlin, "Integer programming formulation of traveling salesman problems", JACM 7(4), 1960.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import islice, permutations
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.cliques import components
from fzn_backend.posting.constraints.linears import negated_terms
from fzn_backend.posting.encoder import TRUE, Encoder, View
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.decoder import Assignment, Decoder
from fzn_backend.posting.recognition.lags import Inequality, Lags, posted_inequalities, without_big_m
from fzn_backend.posting.structures import Permutation, Quantity, Route, Square

SAMPLED_ARCS = 3  # The quantities of a route are sought along this many arcs from each place.
ARC_PATH_STEPS = 30  # The search for a path between the levels at the ends of an arc takes this many steps.
Arc = tuple[int, int]


class Growth(NamedTuple):
    """Of one quantity. A place that has no variable counts as having a constant."""

    levels: list[View]  # by place
    gaps: dict[Arc, int]  # how far the level at the head lies above that at the tail at least


def recognise_routes(encoder: Encoder) -> None:
    structures, guesses = encoder.structures, [Route(square, is_proved=False) for square in encoder.structures.squares]
    linked = [route.links for route in structures.routes if isinstance(route.links, Permutation)]
    stated = {constraint for links in linked for constraint in links.constraints}
    for permutation in structures.permutations:
        values = IntegerSet(sorted(map(encoder.bounds, encoder.views(permutation.terms))))
        is_aligned = not permutation.inverse or permutation.first == permutation.inverse_first
        if (
            3 < len(permutation.terms) == values.high - values.low + 1
            and is_aligned
            and stated.isdisjoint(permutation.constraints)
        ):
            guesses.append(Route(permutation._replace(first=values.low), is_proved=False))
    size = len(encoder.inequalities.linears) + encoder.inequalities.differences.count
    if not (structures.routes or guesses) or size > tuning.SCANNED_ORDERS:
        return
    links = _Links(encoder, structures.routes + guesses)
    for number, route in enumerate(structures.routes):
        structures.routes[number] = route._replace(quantities=[quantity for quantity, _ in links.quantities(route)])
    for route in guesses:
        found = list(links.quantities(route))
        if any(growing >= max(route.size() - 2, 2) for _, growing in found):  # the depot may have no number
            structures.routes.append(route._replace(quantities=[quantity for quantity, _ in found]))


def growth_along(encoder: Encoder, route: Route, is_reversed: bool) -> tuple[set[Arc], list[Growth]]:
    """The arcs that a better solution may take, turned round if so wished, and the growth of each quantity along them.

    It probes, so only at the root, after propagation.
    """
    links, arcs, growths = _Links(encoder, [route]), set(), []
    for quantity in route.quantities:
        views = {place: encoder.view(level) for place, level in quantity.levels.items()}
        floor = View(1, 0, min(encoder.bounds(view)[0] for view in views.values()))
        growths.append(Growth([views.get(place, floor) for place in range(route.size())], {}))
    base = Lags(encoder.engine, links.others)
    ends = [{opposite(level.variable) for level in levels} for levels, _ in growths]
    for arc in permutations(range(route.size()), 2):
        if (assignments := links.assignments(route, arc)) is None:
            continue
        literals = [encoder.equals(encoder.view(variable), value) for variable, value in assignments]
        lags = links.lags_with(assignments, base)
        with assuming(encoder.engine, literals[0] if literals else TRUE) as is_possible:
            if is_possible:
                tail, head = arc[::-1] if is_reversed else arc
                arcs.add((tail, head))
                for (levels, gaps), stops in zip(growths, ends, strict=True):
                    gap = encoder.bounds(levels[head])[0] - encoder.bounds(levels[tail])[1]
                    lag = _lag(lags, levels[tail].variable, levels[head].variable, stops)
                    gaps[tail, head] = gap if lag is None else max(gap, lag)
    return arcs, growths


def _lag(lags: Lags, tail: int, head: int, stops: set[int]) -> int | None:
    """It is sought backwards, as a level has few inequalities that push it, and may push in many."""
    return lags.beyond(opposite(head), stops, ARC_PATH_STEPS).get(opposite(tail)) if tail and head else None


class _Links:
    """The inequalities and the elements that depend on the successors and predecessors of some routes."""

    def __init__(self, encoder: Encoder, routes: list[Route]) -> None:
        self.encoder, self.decoder = encoder, Decoder(encoder)
        roots = {self._root(term) for route in routes for term in _terms(route)}
        self.elements: dict[Variable | None, list[Constraint]] = {}
        for element in encoder.named("array_var_int_element"):
            self.elements.setdefault(self._root(element.arguments[0]), []).append(element)
        self.guarded: dict[Assignment, list[Inequality]] = {}
        self.others: list[Inequality] = []
        for inequality in posted_inequalities(encoder, tuning.PRECEDENCE_TERMS):
            terms, limit, condition = without_big_m(encoder.engine, inequality)
            if (assignment := self.decoder.assignment(condition)) and assignment[0] in roots:
                self.guarded.setdefault(assignment, []).append((terms, limit, TRUE))
            else:
                self.others.append(inequality)

    def _root(self, term: Term) -> Variable | None:
        simplified = self.encoder.simplified
        return simplified.model.variables[simplified.resolve(term.index)[1]] if isinstance(term, Variable) else None

    def assignments(self, route: Route, arc: Arc) -> list[Assignment] | None:
        """The values that the arc gives to roots, or None if their domains rule it out."""
        links, (tail, head), simplified = route.links, arc, self.encoder.simplified
        if isinstance(links, Square):
            return [(links.rows[tail].options[head], 1)] if head in links.rows[tail].options else None
        found, sides = [], [(links.terms[tail], head), *([(links.inverse[head], tail)] if links.inverse else [])]
        for term, place in sides:
            if isinstance(term, Variable):
                scale, root, offset = simplified.resolve(term.index)
                value, rest = divmod(links.first + place - offset, scale)
                if rest or value not in simplified.domains[root]:
                    return None
                found.append((simplified.model.variables[root], value))
            elif term != links.first + place:
                return None
        return found

    def lags_with(self, assignments: list[Assignment], base: Lags) -> Lags:
        encoder = self.encoder
        inequalities: list[Inequality] = []
        for variable, value in assignments:
            inequalities += self.guarded.get((variable, value), ())
            for index, entries, result in (element.arguments for element in self.elements.get(variable, ())):
                scale, _, offset = encoder.simplified.resolve(index.index)
                if 1 <= (place := scale * value + offset) <= len(entries):
                    one, other = encoder.view(entries[place - 1]), encoder.view(result)
                    if one.variable and other.variable and plus_side(one.variable) != plus_side(other.variable):
                        terms, total = [one[:2], (other.scale, opposite(other.variable))], other.offset - one.offset
                        inequalities += (terms, total, TRUE), (negated_terms(terms), -total, TRUE)
        return Lags(encoder.engine, inequalities, base)

    def quantities(self, route: Route) -> Iterator[tuple[Quantity, int]]:
        """Each with the number of places from which it grows. Conditions other than the arc are taken to hold."""
        size = route.size()
        sample: dict[Arc, list[Assignment]] = {}
        for tail in range(size):
            spend(1 + size // 8)
            arcs = ((tail, (tail + step) % size) for step in range(1, size))
            possible = ((arc, found) for arc in arcs if (found := self.assignments(route, arc)) is not None)
            sample.update(islice(possible, SAMPLED_ARCS))
        for levels in self._levels(route, sample):
            stops = set(map(opposite, levels.values()))
            rises: dict[int, set[int]] = {1: set(), -1: set(), 0: set()}  # the tails, by the trend that they show
            for (tail, head), assignments in sample.items():
                lags, ends = self.lags_with(assignments, self.hopeful), (levels.get(tail, 0), levels.get(head, 0))
                for trend, lag in ((1, _lag(lags, *ends, stops)), (-1, _lag(lags, *ends[::-1], stops))):
                    if lag is not None:
                        rises[trend if lag > 0 else 0].add(tail)
            if any(rises.values()):
                along, against = len(rises[1]), len(rises[-1])
                variables = {place: self.decoder.variables[level] for place, level in sorted(levels.items())}
                yield Quantity(variables, (along > against) - (along < against)), max(along, against)

    @cached_property
    def hopeful(self) -> Lags:
        return Lags(self.encoder.engine, [(terms, limit, TRUE) for terms, limit, _ in self.others])

    def _levels(self, route: Route, sample: dict[Arc, list[Assignment]]) -> list[dict[int, int]]:
        """The kernel's variables by place: the entries of an element, or those that only one place's arcs mention."""
        found: list[dict[int, int]] = []
        elements = [
            element for term in _terms(route) if (root := self._root(term)) for element in self.elements.get(root, ())
        ]
        for entries in {id(element.arguments[1]): element.arguments[1] for element in elements}.values():
            found.append(
                {place: view.variable for place, view in enumerate(self.encoder.views(entries[: route.size()]))}
            )
        ends: dict[int, set[int]] = {}
        groups = []
        for arc, assignments in sample.items():
            for terms, _, _ in (item for assignment in assignments for item in self.guarded.get(assignment, ())):
                groups.append([plus_side(variable) for _, variable in terms])
                ends |= {variable: ends.get(variable, {*arc}) & {*arc} for variable in groups[-1]}
        owners = {variable: min(places) for variable, places in ends.items() if len(places) == 1}
        owned = {number: [variable for variable in group if variable in owners] for number, group in enumerate(groups)}
        found += [
            {owners[level]: level for number in numbers for level in owned[number]} for numbers in components(owned)
        ]
        found = [
            {place: level for place, level in levels.items() if level in self.decoder.variables} for levels in found
        ]
        return list({frozenset(levels.items()): levels for levels in found if len(levels) > 1}.values())


def _terms(route: Route) -> list[Term]:
    if isinstance(route.links, Square):
        return [cell for row in route.links.rows for cell in row.options.values()]
    return [*route.links.terms, *route.links.inverse]
