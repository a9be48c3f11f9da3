"""For neighbourhoods that keep the order of tasks and positions, and let their times slide.

A resource keeps a partial order schedule: each task follows those that it took its units from.

Source: Godard, Laborie and Nuijten, "Randomized large neighborhood search for cumulative scheduling", ICAPS 2005.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from fzn_backend.kernel.signs import index_of, opposite, plus_side, side_of
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View
from fzn_backend.posting.scheduling import Resource
from fzn_backend.propagators.differences import Differences

Precedence = tuple[View, int, View]  # the first, plus the gap, is at most the second


def value_in(values: list[int], view: View) -> int:
    scale, variable, offset = view
    return offset + scale * values[index_of(variable)] * (-1 if side_of(variable) else 1)


class KeptOrders:
    """Its precedences hold under a literal, `epoch <= n`, which is made false before the next ones come."""

    def __init__(self, encoder: Encoder, posted_variables: int) -> None:
        self.encoder = encoder
        differences = encoder.inequalities.differences
        self.conditions = [
            (plus_side(terms[0][1]), plus_side(terms[1][1]), condition)
            for terms, _, condition in (differences.listed() if differences.count < 20_000 else ())
            if condition != TRUE and index_of(condition[0]) < posted_variables and self._are_wide(terms)
        ]
        views = [task.start for resource in encoder.resources for task, _ in resource.members]
        views += [view for members in encoder.permutations for view in members]
        self.timed = {plus_side(view[1]) for view in views} | {own for item in self.conditions for own in item[:2]}
        self.differences: Differences | None = None
        self.epoch = 0

    def _are_wide(self, terms: list[tuple[int, int]]) -> bool:
        return all(self.encoder.size((*term, 0)) > 8 for term in terms)

    def drop(self) -> None:
        """Only at the root, after propagation."""
        if self.differences and self.differences.count:
            self.differences.clear()
            self.encoder.clause([(self.epoch, self.encoder.engine.bounds(self.epoch)[0] + 1)])

    def keep(self, values: list[int], free: set[int]) -> list[Literal]:
        """The assumptions that keep all but the free variables in the order that they have in these values."""
        engine = self.encoder.engine
        if self.differences is None:
            self.differences, self.epoch = Differences(engine), engine.add_extension(0, 0, LIMIT)
            engine.install(self.differences)
        switch = opposite(self.epoch), -engine.bounds(self.epoch)[0]
        for first, gap, second in self._precedences(values, free):
            offset = first[2] + gap - second[2]
            fits = self.encoder.bounds(first)[0] + gap <= self.encoder.bounds(second)[1] and abs(offset) < LIMIT >> 4
            if (
                first[0] == second[0] == 1
                and fits
                and first[1]
                and second[1]
                and index_of(first[1]) != index_of(second[1])
            ):
                self.differences.add(first[1], second[1], offset, switch)
        engine.add_effort(500 * self.differences.count + 20 * len(self.conditions))
        held = [
            condition
            for first, second, condition in self.conditions
            if first not in free and second not in free and value_in(values, (1, condition[0], 0)) >= condition[1]
        ]
        return [switch, *held]

    def _precedences(self, values: list[int], free: set[int]) -> Iterator[Precedence]:
        for views in self.encoder.permutations:
            ordered = sorted(
                (view for view in views if plus_side(view[1]) not in free), key=lambda own: value_in(values, own)
            )
            yield from ((first, 1, second) for first, second in pairwise(ordered))
        for resource in self.encoder.resources:
            yield from self._chains(resource, values, free)

    def _chains(self, resource: Resource, values: list[int], free: set[int]) -> Iterator[Precedence]:
        tasks = sorted(
            (value_in(values, task.start), value_in(values, task.duration), value_in(values, demand), task.start)
            for task, demand in resource.members
            if plus_side(task.start[1]) not in free
        )
        holders: list[tuple[int, int, int, View]] = []  # (end, units, duration, start)
        for time, duration, demand, start in tasks:
            wanted = demand if duration > 0 else 0
            for holder in sorted((own for own in holders if own[0] <= time), reverse=True):
                if wanted > 0:
                    end, units, length, other = holder
                    holders.remove(holder)
                    holders += [(end, units - wanted, length, other)] * (units > wanted)
                    wanted -= units
                    yield other, length, start
            holders += [(time + duration, demand, duration, start)] * (duration > 0 < demand)
