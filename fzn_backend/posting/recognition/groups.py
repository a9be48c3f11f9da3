"""Stronger bounds for long linears, from the groups of literals of which at most one is true.

On its own a linear counts each term at its least, though a group's terms cannot all be there.
Each such group becomes one variable, and the linear is posted a second time over those.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import index_of, opposite
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.constraints.booleans import conjunction
from fzn_backend.posting.constraints.linears import Terms, post_at_most
from fzn_backend.posting.constraints.supports import post_lookup
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View, negation

GROUPED_LENGTH = 6  # A linear of at least this many terms is posted again over its at-most-one groups.


def strengthen_linears(encoder: Encoder) -> None:
    linears = [linear for linear in encoder.inequalities.linears.values() if linear.length() >= GROUPED_LENGTH]
    if not linears or sum(linear.length() for linear in linears) > tuning.GROUPED_TERMS:
        return
    groups = _Groups(encoder)
    for linear in linears:
        spend(linear.length())
        terms, limit, condition = linear.inequality()
        if condition == TRUE:
            groups.strengthen(terms, limit)


class _Groups:
    """A group is keyed by its index among the at-most-ones, or by minus the variable whose values it lists."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        rows = [encoder.views([*choice.options.values()]) for choice in encoder.structures.exactly_ones]
        self.exact = {self._open([encoder.at_least(option, 1) for option in row]) for row in rows}
        self.keys: dict[int, list[int]] = {}  # by unsigned variable
        for key, literals in enumerate(encoder.inequalities.groups):
            for variable, _ in literals:
                self.keys.setdefault(index_of(variable), []).append(key)

    def _open(self, literals: list[Literal]) -> frozenset[Literal]:
        return frozenset(literal for literal in literals if self.encoder.engine.truth(literal) is not False)

    def choices(self, key: int) -> tuple[list[Literal], bool]:
        """The literals of a group, and whether one of them must be true."""
        encoder = self.encoder
        if key < 0:
            view = View(1, -key)
            return [encoder.equals(view, value) for value in encoder.values(view)], True
        literals = encoder.inequalities.groups[key]
        return literals, self._open(literals) in self.exact

    def strengthen(self, terms: Terms, limit: int) -> None:
        encoder, engine = self.encoder, self.encoder.engine
        members: dict[int, Terms] = {}
        for term in terms:
            low, high = engine.bounds(term[1])
            if low + 1 != high:
                continue
            owner = engine.owner(term[1])
            by_value = [-owner] if owner and engine.count_values(owner) <= tuning.SMALL_DOMAIN else []
            for key in by_value + self.keys.get(index_of(term[1]), []):
                members.setdefault(key, []).append(term)
        rest = set(terms)
        merged: list[View] = []
        for key in sorted(members, key=lambda key: -len(members[key])):
            grouped = [term for term in members[key] if term in rest]
            if 1 < len(grouped) < len(terms) - 1 and (view := self.merge(key, grouped)):
                merged.append(view)
                rest.difference_update(grouped)
        if merged:
            encoder.applied["grouped linears"] += 1
            views = merged + [View(*term) for term in terms if term in rest]
            post_at_most(encoder, [1] * len(views), views, limit)

    def merge(self, key: int, terms: Terms) -> View | None:
        """A view of the sum of the terms, if its least value is higher than theirs."""
        encoder = self.encoder
        choices, exact = self.choices(key)
        spend(1 + len(choices) // 4)
        steps = dict.fromkeys(choices, 0)  # what each adds to the sum when it is the true one
        least = base = 0
        for weight, variable in terms:
            low, high = encoder.engine.bounds(variable)
            least += weight * low
            if (variable, high) in steps:
                base += weight * low
                steps[variable, high] += weight
            elif (opposite(variable), -low) in steps:
                base += weight * high
                steps[opposite(variable), -low] -= weight
            else:
                return None
        choices, values = list(steps), [base + step for step in steps.values()]
        if min(values) <= least or (base <= least and not exact):
            return None
        if not exact:  # none of them may be true
            choices.append(conjunction(encoder, [negation(literal) for literal in steps]))
            values.append(base)
        view = View(1, encoder.new_variable(IntegerSet.of(values)))
        post_lookup(encoder, choices, values, view)
        return view
