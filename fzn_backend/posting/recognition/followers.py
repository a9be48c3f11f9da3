"""Reads the model's short inequalities as precedences between two of their variables."""

from __future__ import annotations

from collections import deque
from collections.abc import Container
from math import inf

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import TRUE, Encoder, Literal

Inequality = tuple[Terms, int, Literal]  # terms, limit, condition


def posted_inequalities(encoder: Encoder, longest: float = inf) -> list[Inequality]:
    linears = [linear.inequality() for linear in encoder.inequalities.linears.values() if linear.length() <= longest]
    return [*linears, *encoder.inequalities.differences.listed()]


class Followers:
    def __init__(self, engine: Engine, inequalities: list[Inequality]) -> None:
        self.engine = engine
        self.steps = 0
        self.users: dict[int, list[Inequality]] = {}  # by the signed variables that have a weight of 1 in them
        for inequality in inequalities:
            for weight, variable in inequality[0] if len(inequality[0]) <= tuning.PRECEDENCE_TERMS else ():
                if weight == 1:
                    self.users.setdefault(variable, []).append(inequality)

    def of(self, variable: int) -> list[tuple[int, int]]:
        """The variables that lie beyond it, and by how much, as far as the present bounds show."""
        found = []
        spend(1 + len(self.users.get(variable, ())) // 2)
        self.steps += 1 + len(self.users.get(variable, ())) // 8
        for terms, limit, condition in self.users.get(variable, ()):
            if condition == TRUE or self.engine.truth(condition):
                lows = {own: weight * self.engine.bounds(own)[0] for weight, own in terms}
                gap = sum(lows.values()) - lows[variable] - limit
                found += [(opposite(own), gap - lows[own]) for weight, own in terms if weight == 1 and own != variable]
        return found

    def beyond(self, start: int, ends: Container[int], steps: int) -> dict[int, int]:
        """The same along paths, up to the ends. A variable of the other sign is no time, so it is left out."""
        gaps, pending, last_step = {start: 0}, deque([start]), self.steps + steps
        while pending and self.steps < last_step:
            variable = pending.popleft()
            for later, gap in self.of(variable):
                is_time = side_of(later) == side_of(start) or later in ends
                if is_time and (later not in gaps or gaps[variable] + gap > gaps[later]):
                    gaps[later] = gaps[variable] + gap
                    pending += [] if later in ends else [later]
                self.steps += 1
        return gaps
