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
from fzn_backend.solver.worker.strategy import Strategy

if TYPE_CHECKING:
    from fzn_backend.model.symmetry.model_graph import Entry

SYMMETRY_PATIENCE = 12.0  # The search for symmetries waits for this many times the work of the model's forward graph.
SYMMETRY_MISSES = 8  # That search ends when the swaps that have failed outnumber the symmetries by this.
BROKEN_ENTRY_WORK = 800  # This much work is charged for posting the comparison of each entry.
BOUNDING_WEIGHT = 0.25  # Once the symmetries are found, their own search keeps this part of its share.


class SymmetryBreaking(Strategy):
    """Once it has found the symmetries, it seeks a solution at the bound, whose refutation raises the bound."""

    def __init__(self, search: Search, share: float) -> None:
        super().__init__(search, share)
        self.guard: Literal | None = None
        self.detection: Iterator[bool] | None = None
        self.is_detecting = True

    @staticmethod
    def applies(search: Search) -> bool:
        return not search.problem.unbounded and not search.problem.model.directives

    def is_ready(self) -> bool:
        if self.has_question() or not (self.guard or self.is_detecting):  # a question's assumptions are not symmetric
            return False
        if self.loop.failures < tuning.SYMMETRY_FAILURES:
            return False
        return self.detection is not None or self.has_waited(SYMMETRY_PATIENCE * self.problem.graph_work)

    def urgency(self) -> float:
        """The other searches break the symmetries too, unless they are busy with subproblems."""
        return 1.0 if self.is_detecting or self.search.standing_assumptions() else BOUNDING_WEIGHT

    def take_turn(self, work: int) -> None:
        search = self.search
        search.catch_up()
        end = self.engine.work() + work
        self.detection = self.detection or self.detect()
        while self.is_detecting and self.engine.work() < end:
            self.is_detecting = next(self.detection, False)
        search.catch_up()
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
                self._post_leader(self.guard, [(self._view(own), self._view(image)) for own, image in pairs])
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
        for own, image in pairs:
            post_at_most(encoder, [-1, 1], [own, image], 0, tied)
            still_tied = self._new_literal()
            if encoder.bounds(own) == encoder.bounds(image) == (0, 1):
                encoder.clause([negation(tied), still_tied, encoder.at_least(own, 1)])
                encoder.clause([negation(tied), still_tied, encoder.at_most(image, 0)])
            else:
                is_greater = self._new_literal()
                post_at_most(encoder, [-1, 1], [own, image], -1, is_greater)
                encoder.clause([negation(tied), still_tied, is_greater])
            encoder.clause([tied, negation(still_tied)])
            tied = still_tied
