"""Searches only the solutions that are no less than their images under the model's symmetries (lex-leaders).

The constraints for that hold under a literal that only some searches assume. So the others, an enumeration and the
first solution of an annotation lose nothing. But if there is no better solution under that literal, there is none.

Source: Crawford, Ginsberg, Luks and Roy, "Symmetry-breaking predicates for search problems", KR 1996.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import variable_of
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.constraints.linears import post_at_most
from fzn_backend.posting.encoder import Literal, View, negation
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.model.symmetry.model_graph import Entry

SYMMETRY_GRAPHS = 3  # The search for symmetries takes about this many times the work of the model's forward graph.
SYMMETRY_MISSES = 8  # That search ends when the swaps that have failed outnumber the symmetries by this.
BROKEN_ENTRY_WORK = 800  # This much work is charged for posting the comparison of each entry.


class SymmetryBreaking(Strategy):
    """Once it has found the symmetries, it seeks a solution at the bound, whose refutation raises the bound."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if self.problem.unbounded or self.problem.model.directives:
            raise UnsuitedError("the model has unbounded variables or directives")
        self.building_work = SYMMETRY_GRAPHS * self.problem.graph_work
        self.guard: Literal | None = None
        self.detection = self.detect()
        self.is_detecting = True

    def is_ready(self) -> bool:
        """A question's assumptions are not symmetric."""
        return not self.has_question() and self.loop.failures >= tuning.HARD_FAILURES

    def take_turn(self, work: int) -> None:
        search = self.search
        search.catch_up()
        end = self.engine.work() + work
        while self.is_detecting and self.engine.work() < end:
            self.is_detecting = next(self.detection, False)
        search.catch_up()
        if not (self.guard or self.is_detecting):
            raise UnsuitedError("it has found no symmetries")
        if (guard := self.guard) is None:
            return
        search.symmetry_guards = (guard,)
        while (left := end - self.engine.work()) > 0:
            most = search.cost_bounds()[0]
            assumptions = [guard, self.encoder.at_most(search.cost, most)]
            turn = Turn(
                restarts_by_lbd=True, follows_best=False, assumptions=assumptions, is_subproblem=True, work=left
            )
            if search.advance(turn) is Outcome.REFUTED:
                search.require([self.encoder.at_least(search.cost, most + 1)])
            search.catch_up()

    def detect(self) -> Iterator[bool]:
        """Each step tries one swap, at the root. It gives up when too many have failed."""
        from fzn_backend.model.symmetry.model_graph import ModelGraph

        encoder, skeleton = self.encoder, self.problem.skeleton
        model, work, misses = ModelGraph(self.problem.simplified), 0, 0
        for pairs in model.symmetries(skeleton.searched + skeleton.primary):
            spent, work = model.graph.work - work, model.graph.work
            self.engine.add_effort(spent + BROKEN_ENTRY_WORK * len(pairs))
            if pairs:
                self.guard = self.guard or self._new_literal()
                self._post_leader(self.guard, [(self._view(entry), self._view(image)) for entry, image in pairs])
                encoder.applied["broken symmetries"] += 1
            elif (misses := misses + 1) > SYMMETRY_MISSES + encoder.applied["broken symmetries"]:
                return
            yield True
        self.engine.add_effort(model.graph.work - work)

    def _new_literal(self) -> Literal:
        literal = self.encoder.new_boolean()
        self.encoder.unrelaxed.add(variable_of(literal))
        return literal

    def _view(self, entry: Entry) -> View:
        root, value = entry
        view = self.encoder.root_view(root)
        return view if value is None else self.encoder.indicator(self.encoder.equals(view, value))

    def _post_leader(self, guard: Literal, pairs: list[tuple[View, View]]) -> None:
        """A chain of literals, each of which holds if the guard does and the pairs before it are equal."""
        encoder, tied = self.encoder, guard
        for view, image in pairs:
            post_at_most(encoder, [-1, 1], [view, image], 0, tied)
            still_tied = self._new_literal()
            if encoder.bounds(view) == encoder.bounds(image) == (0, 1):
                encoder.clause([negation(tied), still_tied, encoder.at_least(view, 1)])
                encoder.clause([negation(tied), still_tied, encoder.at_most(image, 0)])
            else:
                is_greater = self._new_literal()
                post_at_most(encoder, [-1, 1], [view, image], -1, is_greater)
                encoder.clause([negation(tied), still_tied, is_greater])
            encoder.clause([tied, negation(still_tied)])
            tied = still_tied
