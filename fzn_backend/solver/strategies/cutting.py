"""Rounds of cuts for a worker's relaxation, with those that the other workers have found."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.lp.cuts.cut import Cut, at_most
from fzn_backend.lp.rows.separators import cut_pool
from fzn_backend.lp.simplex.relaxation import Relaxation
from fzn_backend.solver.worker.interface import Search

if TYPE_CHECKING:
    from fzn_backend.solver.sharing.messenger import Messenger


class Cutting:
    """Every cut is derived from the root's bounds, so it holds all over the tree, wherever its point lies."""

    def __init__(self, search: Search, relaxation: Relaxation, messenger: Messenger | None) -> None:
        """At the root, after propagation."""
        self.search, self.relaxation, self.messenger = search, relaxation, messenger
        self.variables = relaxation.variables
        relaxation.is_paused = True
        self.pool = cut_pool(search.encoder, relaxation)
        relaxation.is_paused = False

    def separate(self, is_root: bool) -> int:
        """Cut off the relaxation's last solution. It returns to the root, and says how many cuts it has added."""
        self.relaxation.is_paused = True
        self.search.catch_up()
        offered = self._foreign_cuts()
        cuts, steps = self.pool.separate(self.relaxation.spans(), is_root, offered)
        self.relaxation.is_paused = False
        self.relaxation.wake()
        self.search.encoder.engine.add_effort(tuning.CUT_WORK * steps)
        for cut in set(cuts).difference(offered):
            if self.messenger and all(column < len(self.variables) for _, column in cut.terms):
                self.messenger.send_cut([(weight, self.variables[column]) for weight, column in cut.terms], cut.limit)
        return len(cuts)

    def _foreign_cuts(self) -> list[Cut]:
        """As far as the relaxation has their variables."""
        if not self.messenger:
            return []
        columns = {variable: column for column, variable in enumerate(self.variables)}
        return [
            at_most([(weight, (1, columns[own], 0)) for weight, own in terms], limit)
            for terms, limit in self.messenger.take_cuts()
            if all(own in columns for _, own in terms)
        ]
