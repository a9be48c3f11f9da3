"""Fills the bins of a tight packing one after another, each as full as it can be and with the heaviest items first.

Room that is wasted in one bin then counts at once against all the later ones. With precedences, one direction can be
far easier than the other, so the runs start from either end alternately.

Sources: Hoffmann, "Assembly line balancing with a precedence matrix", Management Science 9(4), 1963; Scholl and Klein,
"SALOME: a bidirectional branch-and-bound procedure for assembly line balancing", INFORMS J. on Computing 9(4), 1997.
Unlike there, a decision places one item and not a whole load, and nogoods take the place of the rules of dominance.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.branching.brancher import Preferences
from fzn_backend.engine.search.turn import Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.constraints.linears import post_at_most
from fzn_backend.posting.encoder import Literal, View
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Sums, UnsuitedError

TIGHT_PACKING = 0.95  # A packing is tight if its items fill this part of the bins that are left to them.
TIGHT_PROMISE = 0.7  # In a tight packing, this search has this much promise.
FILLING_LUBY_UNIT = 100  # The shortest run of that search has this many failures.
FILLING_NOISE = 0.6  # For the order of a run, each weight grows at random by up to this part.


class BinFilling(BranchAndBound):
    sums = Sums.PARTIAL

    def __init__(self, search: Search) -> None:
        super().__init__(search, Turn(), Restart("luby", FILLING_LUBY_UNIT))
        if not search.encoder.structures.packings:
            raise UnsuitedError("there are no bins")
        items, first, capacities = max(search.encoder.structures.packings, key=lambda packing: len(packing.items))
        self.items = [(weight, search.encoder.variables[item.index]) for weight, item in items]
        self.capacities = dict(enumerate(capacities, first))  # by the value that stands for the bin
        self.wastes: dict[int, list[Literal]] = {}  # for each bin: that it wastes no room, at most 1, at most 3, ...
        self.bins: list[int] = []  # those that are still in use
        self.is_backward = self.is_tight = True

    def is_ready(self) -> bool:
        return self.loop.failures >= tuning.HARD_FAILURES

    def promise(self) -> float:
        if not self.engine.trail.level:  # A better solution may have closed some bins since its last turn.
            self._count_bins()
        return TIGHT_PROMISE if self.is_tight else 0.0

    def _count_bins(self) -> None:
        lows, highs = zip(*(self.engine.bounds(variable) for _, variable in self.items), strict=True)
        self.bins = [value for value in self.capacities if min(lows) <= value <= max(highs)]
        room = sum(self.capacities[value] for value in self.bins)
        self.is_tight = sum(weight for weight, _ in self.items) >= TIGHT_PACKING * room

    def enter(self) -> None:
        super().enter()
        self._count_bins()
        for value in self.bins:
            if value not in self.wastes:
                self.wastes[value] = self._post_waste(value)
        self.search.catch_up()
        self._reorder()

    def restart(self) -> None:
        super().restart()
        self._reorder()

    def _post_waste(self, value: int) -> list[Literal]:
        """The waste is only at least the room that is left, so it rules out no solution."""
        encoder, capacity = self.encoder, self.capacities[value]
        waste = View(1, self.engine.add_extension(0, 0, max(capacity, 0)))
        encoder.unrelaxed.add(waste.variable)
        inside = [encoder.indicator(encoder.equals(View(1, variable), value)) for _, variable in self.items]
        post_at_most(encoder, [-1, *(-weight for weight, _ in self.items)], [waste, *inside], -capacity)
        return [encoder.at_most(waste, 2**power - 1) for power in range(capacity.bit_length())]

    def _reorder(self) -> None:
        """Noise in the weights keeps the runs from repeating each other."""
        noise = self.search.random.uniform
        items = sorted(self.items, key=lambda item: -item[0] * noise(1, 1 + FILLING_NOISE))
        self.is_backward = not self.is_backward
        place = self.encoder.at_least if self.is_backward else self.encoder.at_most
        literals: list[Literal] = []
        for value in sorted(self.bins, reverse=self.is_backward):
            literals += self.wastes[value]
            literals += [place(View(1, variable), value) for _, variable in items]
        self.style = Turn([Preferences(self.engine, literals)], bumps_activity=False)
        self.engine.add_effort(tuning.LITERAL_WORK * len(literals))
