"""All solutions of a model with reals: each one rules out those that would be shown alike, or nearly so."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.kernel.signs import plus_side
from fzn_backend.model.codes import code_of
from fzn_backend.posting.encoder import Literal, View
from fzn_backend.reals.completion import Completion, outside
from fzn_backend.search.turn import Outcome, Turn

DISTINCT = 100  # times the tolerance: so far apart are solutions that the integers do not decide

Spans = list[tuple[int, int]]


class RealEnumeration:
    def __init__(self, completion: Completion, shown: list[View]) -> None:
        self.completion, self.finder, self.engine = completion, completion.finder, completion.engine
        variables = list(dict.fromkeys(plus_side(view.variable) for view in shown if view.variable))
        self.integers = [variable for variable in variables if not completion.box.is_real(variable)]
        self.reals = [variable for variable in variables if completion.box.is_real(variable)]
        # The boxes around the reals of the solutions so far, by the values of the integers.
        self.seen: dict[tuple[tuple[int, int], ...], list[Spans]] = {}

    def run(self, turn: Turn, report: Callable[[], None]) -> Outcome:
        """A point may lie where an earlier clause forbids it, as search leaves the clauses over reals undecided."""
        outcome = self.completion.run(turn)
        if outcome is not Outcome.SOLVED:
            return outcome
        integers = list(map(self.engine.bounds, self.integers))
        cores, spans = zip(*map(self._surroundings, self.reals), strict=True) if self.reals else ((), ())
        earlier = self.seen.setdefault(tuple(integers), []) if self.reals else []
        twin = next((other for other in reversed(earlier) if all(map(_overlap, cores, other))), None)
        if twin is None:
            earlier.append(list(spans))
            report()
        elif ways := [own for own in _clause(self.reals, twin) if self.engine.truth(own) is None]:
            self.completion.loop.branch(ways[0])
            return Outcome.PAUSED
        self.completion.loop.return_to_root()
        self.engine.add_clause(_clause(self.integers + self.reals, [*integers, *spans]))
        return Outcome.PAUSED if twin else outcome

    def _surroundings(self, real: int) -> tuple[tuple[int, int], tuple[int, int]]:
        """The codes that its value may have, and those that count as the same."""
        slot = self.finder.slots[real]
        value, (low, high) = self.completion.point[slot], self.engine.bounds(real)
        if slot in self.finder.piece().decided:
            distance = 1e-13 * abs(value)
            span = min(code_of(value - distance), low) - 1, max(code_of(value + distance), high) + 1
            return span, span
        distance = DISTINCT * self.finder.system.tolerance * max(abs(value), 1)
        return (code_of(value),) * 2, (code_of(value - distance), code_of(value + distance))


def _clause(variables: list[int], spans: Spans) -> list[Literal]:
    return [literal for variable, span in zip(variables, spans, strict=True) for literal in outside(variable, *span)]


def _overlap(first: tuple[int, int], second: tuple[int, int]) -> bool:
    return first[0] < second[1] and second[0] < first[1]
