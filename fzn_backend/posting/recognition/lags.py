"""Reads the model's short inequalities as lags: how far one variable lies beyond another at least."""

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


def without_big_m(engine: Engine, inequality: Inequality) -> Inequality:
    """A difference that a Boolean switches on becomes a conditional one. Any other inequality stays as it is."""
    terms, limit, condition = inequality
    if len(terms) == 3 and condition == TRUE:
        *difference, (weight, switch) = sorted(terms)
        low, high = engine.bounds(switch)
        if difference[1][0] == 1 < weight and low + 1 == high and limit > weight * low:
            return difference, limit - weight * high, (switch, high)
    return inequality


class Lags:
    """It goes by the present bounds, so under an assumption it also finds the lags that follow from that."""

    def __init__(self, engine: Engine, inequalities: list[Inequality], base: Lags | None = None) -> None:
        """It also has the inequalities of the base."""
        self.engine = engine
        self.steps = 0
        self.shared: dict[int, list[Inequality]] = base.users if base else {}
        self.users: dict[int, list[Inequality]] = {}  # by the signed variables that have a weight of 1 in them
        for inequality in inequalities:
            for weight, variable in inequality[0]:
                if weight == 1 and len(inequality[0]) <= tuning.PRECEDENCE_TERMS:
                    self.users.setdefault(variable, []).append(inequality)

    def after(self, variable: int) -> list[tuple[int, int]]:
        """The variables that one inequality puts beyond it, each with its lag."""
        found, users = [], self.users.get(variable, []) + self.shared.get(variable, [])
        spend(1 + len(users) // 2)
        self.steps += 1 + len(users) // 8
        for terms, limit, condition in users:
            if condition == TRUE or self.engine.truth(condition):
                lows = {term: weight * self.engine.bounds(term)[0] for weight, term in terms}
                lag = sum(lows.values()) - lows[variable] - limit
                found += [
                    (opposite(term), lag - lows[term]) for weight, term in terms if weight == 1 and term != variable
                ]
        return found

    def beyond(self, start: int, ends: Container[int], steps: int) -> dict[int, int]:
        """The same along paths, up to the ends. A variable of the other sign is no time, so it is left out."""
        lags, pending, last_step = {start: 0}, deque([start]), self.steps + steps
        while pending and self.steps < last_step:
            variable = pending.popleft()
            for later, lag in self.after(variable):
                is_time = side_of(later) == side_of(start) or later in ends
                if is_time and (later not in lags or lags[variable] + lag > lags[later]):
                    lags[later] = lags[variable] + lag
                    if later not in ends:
                        pending.append(later)
                self.steps += 1
        return lags
