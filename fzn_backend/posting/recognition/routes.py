"""Finds the times, loads and labels that are passed along a route, and proves how much each arc adds to them.

The model may state them with an implication or a big M for each arc, or with elements at the successors or the
predecessors. A permutation along which some number always grows is guessed to be a route.

Source: Miller, Tucker and Zemlin, "Integer programming formulation of traveling salesman problems", JACM 7(4), 1960.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice, permutations
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.model.presolve.cliques import components
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.posting.constraints.linears import negated_terms
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, View
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.decoder import Assignment, Decoder
from fzn_backend.posting.recognition.lags import Inequality, Lags, posted_inequalities, without_big_m
from fzn_backend.posting.structures import Quantity, Route, Square

SAMPLED_ARCS = 3  # The quantities of a route are sought along this many arcs from each place.
PROBED_PLACES = 8  # The trend of a quantity is probed on those arcs of at most this many places.
DEPOTS = 2  # A number need not grow from this many of those places.
ARC_PATH_STEPS = 30  # The search for a path between the levels at the ends of an arc takes this many steps.
Arc = tuple[int, int]


class Growth(NamedTuple):
    """Of one quantity. A place that has no variable counts as having a constant."""

    levels: list[View]  # by place
    gaps: dict[Arc, int]  # how far the level at the head lies above that at the tail at least


def recognise_routes(encoder: Encoder) -> None:
    """It gives the circuits their quantities, and adds the guesses."""
    structures, guesses = encoder.structures, list(_candidates(encoder))
    size = len(encoder.inequalities.linears) + encoder.inequalities.differences.count
    # Only local search has a use for what grows along a subcircuit, and it measures that itself.
    circuits = [route for route in structures.routes if not route.has_loops]
    if not (circuits or guesses) or size > tuning.SCANNED_ORDERS:
        return
    links = _Links(encoder, circuits + guesses)
    for number, route in enumerate(structures.routes):
        if not route.has_loops:
            structures.routes[number] = route._replace(quantities=links.quantities(route)[0])
    for route in guesses:
        quantities, is_numbered = links.quantities(route)
        if is_numbered:
            structures.routes.append(route._replace(quantities=quantities))


def _candidates(encoder: Encoder) -> Iterator[Route]:
    """The permutations that use all their values, unless they are circuits already."""
    structures = encoder.structures
    yield from (Route(square, is_proved=False) for square in structures.squares)
    stated = {term for route in structures.routes for term in _terms(route) if isinstance(term, Variable)}
    for permutation in structures.permutations:
        terms, _, first, inverse, inverse_first = permutation
        values = IntegerSet(sorted(map(encoder.bounds, encoder.views(terms))))
        is_aligned = not inverse or first == inverse_first == values.low
        if 3 < len(terms) == values.high - values.low + 1 and is_aligned and stated.isdisjoint(terms):
            yield Route(permutation._replace(first=values.low), is_proved=False)


def growth_along(encoder: Encoder, route: Route, is_reversed: bool) -> tuple[set[Arc], list[Growth]]:
    """The arcs that a solution may still take, turned round if so wished, and the growth of each quantity along them.

    It probes, so only at the root, after propagation.
    """
    links, arcs, growths = _Links(encoder, [route]), set(), []
    for quantity in route.quantities:
        views = {place: encoder.view(level) for place, level in quantity.levels.items()}
        floor = View(1, 0, min(encoder.bounds(view)[0] for view in views.values()))
        growths.append(Growth([views.get(place, floor) for place in range(route.size())], {}))
    ends = [{opposite(level.variable) for level in levels} for levels, _ in growths]
    for arc in permutations(range(route.size()), 2):
        with links.taking(arc_assignments(encoder.simplified, route, arc), probes=bool(growths)) as lags:
            if lags:
                tail, head = arc[::-1] if is_reversed else arc
                arcs.add((tail, head))
                for (levels, gaps), stops in zip(growths, ends, strict=True):
                    gap = encoder.bounds(levels[head])[0] - encoder.bounds(levels[tail])[1]
                    lag = _lag(lags, levels[tail].variable, levels[head].variable, stops)
                    gaps[tail, head] = gap if lag is None else max(gap, lag)
    return arcs, growths


def arc_assignments(simplified: Simplified, route: Route, arc: Arc) -> list[Assignment] | None:
    """The values that the arc gives to roots, or None if their domains rule it out."""
    links, (tail, head) = route.links, arc
    if isinstance(links, Square):
        return [(links.rows[tail].options[head], 1)] if head in links.rows[tail].options else None
    found, sides = [], [(links.terms[tail], head)]
    if links.inverse:
        sides.append((links.inverse[head], tail))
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
        others = []
        for inequality in posted_inequalities(encoder, tuning.PRECEDENCE_TERMS):
            terms, limit, condition = without_big_m(encoder.engine, inequality)
            if (assignment := self.decoder.assignment(condition)) and assignment[0] in roots:
                self.guarded.setdefault(assignment, []).append((terms, limit, TRUE))
            else:
                others.append(inequality)
        self.lags = Lags(encoder.engine, others)

    def _root(self, term: Term) -> Variable | None:
        simplified = self.encoder.simplified
        return simplified.model.variables[simplified.root_of(term)] if isinstance(term, Variable) else None

    @contextmanager
    def taking(self, assignments: list[Assignment] | None, probes: bool = True) -> Iterator[Lags | None]:
        """It gives the lags under an arc, or None if that is impossible. If it probes, the bounds follow too."""
        if assignments is None:
            yield None
            return
        encoder, literal = self.encoder, TRUE
        inequalities: list[Inequality] = []
        for variable, value in assignments:
            literal = encoder.equals(encoder.view(variable), value)  # either side of an inverse will do
            inequalities += self.guarded.get((variable, value), ())
            for index, entries, result in (element.arguments for element in self.elements.get(variable, ())):
                scale, _, offset = encoder.simplified.resolve(index.index)
                if 1 <= (place := scale * value + offset) <= len(entries):
                    one, other = encoder.view(entries[place - 1]), encoder.view(result)
                    if one.variable and other.variable and plus_side(one.variable) != plus_side(other.variable):
                        terms, total = [one[:2], (other.scale, opposite(other.variable))], other.offset - one.offset
                        inequalities += (terms, total, TRUE), (negated_terms(terms), -total, TRUE)
        with assuming(encoder.engine, literal if probes or literal == FALSE else TRUE) as is_possible:
            yield Lags(encoder.engine, inequalities, self.lags) if is_possible else None

    def quantities(self, route: Route) -> tuple[list[Quantity], bool]:
        """And whether one of them grows from all the places that were probed, but for a depot or two."""
        size = route.size()
        sample: dict[Arc, list[Assignment]] = {}
        for tail in range(size):
            spend()
            arcs = ((tail, head) for head in self._heads(route, tail) if head != tail and 0 <= head < size)
            possible = (
                (arc, given)
                for arc in arcs
                if (given := arc_assignments(self.encoder.simplified, route, arc)) is not None
            )
            sample.update(islice(possible, SAMPLED_ARCS))
        candidates, probed = self._levels(route, sample), set[int]()
        ends = [set(map(opposite, levels.values())) for levels in candidates]
        # For each quantity, the tails by the trend that they show.
        rises: list[dict[int, set[int]]] = [{1: set(), -1: set(), 0: set()} for _ in candidates]
        for tail, head in [arc for arc in sample if candidates and arc[0] % (1 + size // PROBED_PLACES) == 0]:
            if not route.is_proved and len(probed - {tail}) > DEPOTS and not any(row[1] or row[-1] for row in rises):
                break
            with self.taking(sample[tail, head]) as lags:
                if not lags:
                    continue
                probed.add(tail)
                for levels, stops, tails in zip(candidates, ends, rises, strict=True):
                    for trend, one, other in ((1, tail, head), (-1, head, tail)):
                        if (lag := _lag(lags, levels.get(one, 0), levels.get(other, 0), stops)) is not None:
                            tails[trend if lag > 0 else 0].add(tail)
        found, is_numbered = [], False
        for levels, tails in zip(candidates, rises, strict=True):
            if any(tails.values()):
                along, against = len(tails[1]), len(tails[-1])
                variables = {place: self.decoder.variables[level] for place, level in levels.items()}
                found.append(Quantity(variables, (along > against) - (along < against)))
                is_numbered |= max(along, against) >= max(len(probed) - DEPOTS, 2)
        return found, is_numbered

    def _heads(self, route: Route, tail: int) -> Iterable[int]:
        """The places that its domain lets follow the tail, beginning with the nearest, so that tails differ."""
        links, simplified = route.links, self.encoder.simplified
        if isinstance(links, Square):
            return sorted(links.rows[tail].options, key=lambda head: (head - tail) % route.size())
        if not isinstance(term := links.terms[tail], Variable):
            return [term - links.first]
        scale, root, offset = simplified.resolve(term.index)
        domain, itself = simplified.domains[root], (links.first + tail - offset) // scale
        values = chain(domain & IntegerSet.between(itself, LIMIT), domain & IntegerSet.between(-LIMIT, itself - 1))
        return (scale * value + offset - links.first for value in values)

    def _levels(self, route: Route, sample: dict[Arc, list[Assignment]]) -> list[dict[int, int]]:
        """For each quantity, the kernel's variables by place."""
        roots = filter(None, map(self._root, _terms(route)))
        arrays = {id(item.arguments[1]): item.arguments[1] for root in roots for item in self.elements.get(root, ())}
        found = [[view.variable for view in self.encoder.views(array[: route.size()])] for array in arrays.values()]
        distinct = {
            tuple((place, level) for place, level in sorted(levels.items()) if level in self.decoder.variables): None
            for levels in [*(dict(enumerate(entries)) for entries in found), *self._guarded_levels(sample)]
        }
        return [dict(levels) for levels in distinct if len(levels) > 1]

    def _guarded_levels(self, sample: dict[Arc, list[Assignment]]) -> Iterator[dict[int, int]]:
        """A variable belongs to the place whose arcs alone mention it, and to one quantity with those beside it."""
        ends: dict[int, set[int]] = {}
        scopes = []
        for arc, assignments in sample.items():
            for terms, _, _ in (item for assignment in assignments for item in self.guarded.get(assignment, ())):
                scopes.append([plus_side(variable) for _, variable in terms])
                ends |= {variable: ends.get(variable, {*arc}) & {*arc} for variable in scopes[-1]}
        groups = {number: [level for level in scope if len(ends[level]) == 1] for number, scope in enumerate(scopes)}
        for numbers in components(groups):
            yield {min(ends[level]): level for number in numbers for level in groups[number]}


def _terms(route: Route) -> list[Term]:
    if isinstance(route.links, Square):
        return [cell for row in route.links.rows for cell in row.options.values()]
    return [*route.links.terms, *route.links.inverse]
