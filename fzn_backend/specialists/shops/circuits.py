"""Guesses machines with set-ups from circuits along which a time grows.

A circuit is one machine, or several if a label is the same all along each stretch of it. Its arcs may be stated by
implications, or by lookups at the successors or the predecessors.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.linear_form import form_of
from fzn_backend.posting.constraints.linears import Terms, gather
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View, constant, negation
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.lags import Inequality, Lags
from fzn_backend.posting.structures import Permutation, Route
from fzn_backend.specialists.shops.uses import Facility, Use

END_PATH_STEPS = 100  # The search for the variables that lie beyond the start of a place takes this many steps.
LOOKUPS = "array_int_element", "array_var_int_element"
ROWS = "int_lin_eq", "int_lin_le", "int_le", "int_lin_le_imp", "int_le_imp", "int_lin_le_reif", "int_le_reif"
Form = tuple[dict[int, int], int]  # weights by root, and a constant
Push = tuple[int, Terms, int]  # a variable is at least the sum of some terms, less a limit


def circuit_facilities(encoder: Encoder, lags: Lags, inequalities: list[Inequality]) -> list[Facility]:
    routes = [(route, route.links) for route in encoder.structures.routes if isinstance(route.links, Permutation)]
    if not routes:
        return []
    arcs = Arcs(encoder, inequalities)
    return [facility for route, links in routes for facility in _machines(arcs, lags, route, links)]


class Arcs:
    """What the value of a link says about the times."""

    def __init__(self, encoder: Encoder, inequalities: list[Inequality]) -> None:
        self.encoder, self.simplified = encoder, encoder.simplified
        self.guarded: dict[Literal, list[Inequality]] = {}
        for inequality in inequalities:
            self.guarded.setdefault(inequality[2], []).append(inequality)
        self.guarded.pop(TRUE, None)
        # An inequality that several arcs imply has a condition of its own.
        nogoods = encoder.engine.nogoods.permanent(bytes(encoder.engine.variable_count())) if self.guarded else []
        spend(len(nogoods) // 4)
        pairs = [pair for nogood in nogoods if len(nogood) == 2 for pair in (nogood, nogood[::-1])]
        for premise, rows in [(premise, self.guarded.get(negation(other))) for premise, other in pairs]:
            if rows:
                self.guarded[premise] = [*self.guarded.get(premise, ()), *rows]
        self.readers: dict[int, list[Constraint]] = {}  # by root, the lookups at it and the short rows over it
        for item in encoder.named(*LOOKUPS):
            self.readers.setdefault(self.simplified.root_of(item.arguments[0]), []).append(item)
        if self.readers:
            for item in encoder.named(*ROWS):
                terms = item.arguments[1] if "lin" in item.name else item.arguments[:2]
                spend()
                if len(terms) <= tuning.PRECEDENCE_TERMS:
                    for root in map(self.simplified.root_of, terms):
                        self.readers.setdefault(root, []).append(item)
        self.readers.pop(-1, None)

    def _downstream(self, link: Term) -> tuple[list[Constraint], list[int]]:
        """The constraints that read the link or what it defines, and the roots that it defines, each in order."""
        found: dict[Constraint, None] = {}
        roots = [self.simplified.root_of(link)]
        for root in roots:
            if len(roots) >= 4 * tuning.PRECEDENCE_TERMS:
                break
            for item in self.readers.get(root, ()):
                result = self.simplified.root_of(item.arguments[2] if item.name in LOOKUPS else item.defines)
                is_new = item.name in (*LOOKUPS, "int_lin_eq") and item.defines is not None and result not in roots
                roots += [result] if is_new else []
                if result != root:
                    found.pop(item, None)  # it comes after all that it reads
                found[item] = None
        return [*found], [root for root in roots if root >= 0]

    def pushes(self, link: Term, values: list[int]) -> Iterator[tuple[int, list[Push]]]:
        """For each of the values that it may take."""
        encoder, (constraints, roots) = self.encoder, self._downstream(link)
        possible = set(encoder.values(encoder.view(link)))
        spend(len(possible) * (1 + 4 * len(constraints)))
        for value in filter(possible.__contains__, values):
            rows = [row[:2] for row in self.guarded.get(encoder.equals(encoder.view(link), value), ())]
            if isinstance(link, Variable) and len(roots) > 1:
                scale, root, offset = self.simplified.resolve(link.index)
                rows += self._rows(constraints, roots, {root: ({}, (value - offset) // scale)})
            yield value, [push for terms, limit in rows if (push := self._push(terms, limit))]

    def _rows(
        self, constraints: list[Constraint], roots: list[int], known: dict[int, Form]
    ) -> Iterator[tuple[Terms, int]]:
        """The inequalities, with all that is known written out. Those that have a condition are taken to hold."""
        for item in constraints:
            if item.name in LOOKUPS:
                index, entries, result = item.arguments
                weights, place = self._written_out([1], [index], known)
                if weights or not 1 <= place <= len(entries):
                    continue
                weights, total = self._written_out([1, -1], [result, entries[place - 1]], known)
            elif form := form_of(
                item.name.removesuffix("_imp").removesuffix("_reif"), item.arguments[: 3 if "lin" in item.name else 2]
            ):
                weights, total = self._written_out(form.coefficients, form.terms, known)
                total -= form.constant
            defined = next((root for root in weights if root in roots and abs(weights[root]) == 1), None)
            if defined is None:
                yield gather(self.encoder, [*weights.values()], [*map(self.encoder.root_view, weights)], -total)
            elif item.name in (*LOOKUPS, "int_lin_eq"):
                sign = weights.pop(defined)
                known[defined] = {root: -sign * weight for root, weight in weights.items()}, -sign * total

    def _written_out(self, coefficients: list[int], terms: list[Term], known: dict[int, Form]) -> Form:
        weights, total = Counter[int](), 0
        for coefficient, term in zip(coefficients, terms, strict=True):
            scale, root, offset = self.simplified.resolve(term.index) if isinstance(term, Variable) else (0, -1, term)
            inner, rest = known.get(root) or ({root: 1}, 0)
            total += coefficient * (scale * rest + offset)
            for other, weight in inner.items():
                weights[other] += coefficient * scale * weight
        return {root: weight for root, weight in weights.items() if weight}, total

    def _push(self, terms: Terms, limit: int) -> Push | None:
        width = self.encoder.engine.count_values
        later = max((variable for weight, variable in terms if weight == 1 and side_of(variable)), key=width, default=0)
        if not later or len(terms) < 2 or width(later) <= tuning.TIMED_VALUES:
            return None
        return opposite(later), [term for term in terms if term[1] != later], limit


def _machines(arcs: Arcs, lags: Lags, route: Route, links: Permutation) -> Iterator[Facility]:
    encoder, values = arcs.encoder, list(range(links.first, links.first + len(links.terms)))
    pushes = {
        (place, value - links.first): found[0]
        for place, link in enumerate(links.terms)
        for value, found in arcs.pushes(link, values)
        if found and value != values[place]
    }
    # The link is a predecessor if it is the place itself whose start is pushed.
    counts = [len({(arc[side], push[0]) for arc, push in pushes.items()}) for side in range(2)]
    is_reversed = counts[0] < counts[1]
    pushes = {arc[::-1] if is_reversed else arc: push for arc, push in pushes.items()}
    starts = {head: push[0] for (_, head), push in pushes.items()}
    tails = {tail for tail, _ in pushes}
    places = sorted(starts.keys() & tails)
    depots = [place for place in range(len(values)) if place not in places]
    for presence, depot in _presences(encoder, route, links, places, depots):
        uses, rows = [], []
        for place, literal in presence.items():
            with assuming(encoder.engine, literal) as is_possible:
                reached = lags.beyond(starts[place], (), END_PATH_STEPS) if is_possible else {}
                spend(len(presence))
                rows.append([_gap(encoder, pushes.get((place, other)), reached) for other in presence])
            tail, head = (place, depot) if is_reversed else (depot, place)
            with assuming(encoder.engine, encoder.equals(encoder.view(links.terms[tail]), values[head])) as may_lead:
                release = encoder.engine.bounds(starts[place])[0] if may_lead else None
            duration = min(filter(None, rows[-1]), default=1)
            rows[-1] = [max(gap - duration, 0) for gap in rows[-1]]
            uses.append(Use(View(1, starts[place]), constant(duration), encoder.indicator(literal), release))
        if len(uses) > 1:
            yield Facility(uses, 1, rows if any(map(any, rows)) else ())


def _presences(
    encoder: Encoder, route: Route, links: Permutation, places: list[int], depots: list[int]
) -> Iterator[tuple[dict[int, Literal], int]]:
    """For each machine, the literals that give it its places, and a place at which it is idle."""
    labels = next(
        (item.levels for item in route.quantities if not item.trend and item.levels.keys() >= {*places}), None
    )
    if labels and len(depots) > 1:
        views = {place: encoder.view(labels[place]) for place in places}
        for number, value in enumerate(sorted({value for view in views.values() for value in encoder.values(view)})):
            literals = {place: encoder.equals(view, value) for place, view in views.items()}
            possible = {
                place: literal for place, literal in literals.items() if encoder.engine.truth(literal) is not False
            }
            yield possible, depots[min(number, len(depots) - 1)]
    elif 1 <= len(depots) <= 2:
        loops = {place: encoder.equals(encoder.view(links.terms[place]), links.first + place) for place in places}
        yield {place: negation(literal) for place, literal in loops.items()}, depots[0]


def _gap(encoder: Encoder, push: Push | None, reached: dict[int, int]) -> int:
    """How far the push puts its variable beyond the start from which the lags are measured, or 0."""
    if push is None:
        return 0
    _, terms, limit = push
    timed = next((variable for weight, variable in terms if weight == 1 and reached.get(variable, -1) >= 0), None)
    rest = sum(weight * encoder.engine.bounds(variable)[0] for weight, variable in terms if variable != timed)
    return 0 if timed is None else max(reached[timed] + rest - limit, 0)
