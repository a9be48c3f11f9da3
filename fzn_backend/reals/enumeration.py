"""All solutions of a model with reals: each one rules out those that would be shown alike, or nearly so."""

from __future__ import annotations

from fzn_backend.kernel.signs import opposite, plus_side
from fzn_backend.posting.encoder import Literal, View
from fzn_backend.reals.completion import Completion

Spans = list[tuple[int, int]]


class RealEnumeration:
    def __init__(self, completion: Completion, shown: list[View]) -> None:
        self.completion = completion
        variables = list(dict.fromkeys(plus_side(view.variable) for view in shown if view.variable))
        self.integers = [variable for variable in variables if not completion.box.is_real(variable)]
        self.reals = [variable for variable in variables if completion.box.is_real(variable)]
        self.seen: dict[tuple[tuple[int, int], ...], list[Spans]] = {}  # the reals of solutions, by their integers

    def exclude_solution(self) -> tuple[list[Literal], bool]:
        """A clause against the last solution, and whether that is new.

        Another branch may give the same values in wider spans, which the earlier clause did not rule out.
        """
        integers, reals = (list(map(self.completion.neighbourhood, own)) for own in (self.integers, self.reals))
        is_new = True
        if reals and self.completion.is_decided():
            earlier = self.seen.setdefault(tuple(integers), [])
            is_new = not any(all(map(_overlap, reals, other)) for other in earlier)
            earlier.append(reals)
        members = zip(self.integers + self.reals, integers + reals, strict=True)
        return [
            own for variable, (low, high) in members for own in ((opposite(variable), 1 - low), (variable, high + 1))
        ], is_new


def _overlap(first: tuple[int, int], second: tuple[int, int]) -> bool:
    return first[0] <= second[1] and second[0] <= first[1]
