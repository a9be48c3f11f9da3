"""A neighbourhood of a solution: the decisions that are free, and the literals that keep the others as they are."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    Pair,
    Vector,
    index_of,
    opposite,
    random_natural,
    sort_pairs,
)


class Neighbourhood:
    """A decision is known by its place in the list of them."""

    variables: Vector[int]
    values: Vector[int]  # in the solution
    is_free: Vector[int]
    shuffled: Vector[int]  # all the places
    ranked: Vector[Pair]  # (value, rank in `shuffled`)

    def __init__(self, variables: list[int], seed: int) -> None:
        self.variables, self.seed = variables, seed
        self.values.resize(self.variables.size())
        self.is_free.resize(self.variables.size())
        self.shuffled = list(range(self.variables.size()))
        self.fixings: list[tuple[tuple[int, int], tuple[int, int]]] = []

    def centre_on(self, values: list[int]) -> None:
        """Make a solution the centre. It is given by the values of all variables."""
        self.fixings = []
        for place in range(self.variables.size()):
            variable = self.variables[place]
            self.values[place] = values[index_of(variable)]
            self.fixings.append(((variable, self.values[place]), (opposite(variable), -self.values[place])))

    def below(self, count: int) -> int:
        self.seed += 1
        return random_natural(self.seed) % count

    def begin(self) -> None:
        """Start on a new neighbourhood, in which nothing is free yet."""
        self.is_free.assign(self.variables.size(), 0)
        for rank in range(1, self.shuffled.size()):
            other = self.below(rank + 1)
            self.shuffled[rank], self.shuffled[other] = self.shuffled[other], self.shuffled[rank]

    def free(self, places: list[int]) -> None:
        for place in places:
            self.is_free[place] = 1

    def free_at_random(self, count: int) -> None:
        for rank in range(min(count, self.shuffled.size())):
            self.is_free[self.shuffled[rank]] = 1

    def free_in_order(self, count: int) -> None:
        self.free_windows(count, False)

    def free_by_value(self, count: int) -> None:
        """Free neighbours in value: the tasks of one period, say, or the items of a few bins."""
        self.free_windows(count, True)

    def free_windows(self, count: int, by_value: bool) -> None:
        """Free one stretch of the decisions in that order half the time, and otherwise two or three."""
        self.ranked.clear()
        for rank in range(self.shuffled.size()):
            self.ranked.push_back((self.values[self.shuffled[rank]] if by_value else self.shuffled[rank], rank))
        sort_pairs(self.ranked)
        pieces = max(self.below(4), 1)
        for _ in range(pieces):
            start = self.below(self.ranked.size())
            for step in range(count // pieces + 1):
                self.is_free[self.shuffled[self.ranked[(start + step) % self.ranked.size()][1]]] = 1

    def free_indices(self) -> set[int]:
        return {index_of(self.variables[place]) for place in range(self.variables.size()) if self.is_free[place]}

    def kept(self) -> list[tuple[int, int]]:
        """The literals that fix the decisions which are not free, in a random order."""
        return [literal for place in self.shuffled if not self.is_free[place] for literal in self.fixings[place]]
