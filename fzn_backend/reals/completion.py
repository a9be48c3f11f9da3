"""Completes a branch on which all integers are fixed: it finds values for the reals, or splits one, or gives up.

The kernel's bounds only ever enclose the reals, so its refutations hold for the real numbers. Only a solution rests on
the tolerance.
"""

from __future__ import annotations

from math import inf

from fzn_backend import tuning
from fzn_backend.kernel.signs import index_of, opposite
from fzn_backend.model.codes import code_of, float_of
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import Literal, View, negation
from fzn_backend.reals.elementary import FUNCTION_KINDS
from fzn_backend.reals.encoding import RealRow
from fzn_backend.reals.numbers import span_of
from fzn_backend.reals.pieces import Piece, Point, confined
from fzn_backend.reals.points import PointFinder
from fzn_backend.reals.rays import Rays
from fzn_backend.reals.splitting import SpatialSplitter
from fzn_backend.search.conflict_loop import ConflictLoop
from fzn_backend.search.turn import NO_LIMIT, Outcome, Turn
from fzn_backend.sharing.state import HUGE, UNBOUNDED, UNDECIDED, Caveat, SharedState

HUGE_COST = 1e60
POLES = frozenset(FUNCTION_KINDS[name] for name in ("div", "ln", "log2", "log10"))  # at zero
DECIDED_TIE = 1e-9  # sides that the integers decide count as equal if they may be, and are known this closely


def outside(variable: int, low: int, high: int) -> list[Literal]:
    """A clause that says that the variable does not lie in this span."""
    return [(opposite(variable), 1 - low), (variable, high + 1)] if variable else []


class Completion:
    def __init__(self, finder: PointFinder, loop: ConflictLoop, shared: SharedState, cost: View) -> None:
        self.finder, self.loop, self.shared, self.cost = finder, loop, shared, cost
        self.reals, self.relaxation, self.engine, self.box = finder.reals, finder.relaxation, finder.engine, finder.box
        self.splitter = SpatialSplitter(self.relaxation.envelopes) if self.relaxation else None
        self.rays = Rays(self.reals, cost.variable) if self.box.least(cost.variable) == -inf else None
        self.point: Point = []  # of the last solution
        self.visits = self.caveats = 0
        loop.activity.ignore(list(self.reals.ranges))

    def run(self, turn: Turn) -> Outcome:
        """As the conflict loop's, but SOLVED means that the reals have values too."""
        loop, engine = self.loop, self.engine
        last_failure, deadline = loop.failures + turn.failures, engine.work() + turn.work
        while (outcome := loop.run(turn)) is Outcome.SOLVED and turn.completes:
            self.reals.encoder.checkpoint()
            engine.add_effort(tuning.COMPLETION_WORK + tuning.COMPLETION_SLOT_WORK * len(self.finder.slots))
            piece = self.finder.piece()
            if piece.free and (outcome := self._relax(turn)) in (Outcome.REFUTED, Outcome.EXHAUSTED):
                break
            if outcome is Outcome.SOLVED and (point := self._search(piece) if piece.free else self._evaluate(piece)):
                self.point = point
                self._stop_if_unbounded(piece)
                break
            turn = turn._replace(failures=last_failure - loop.failures, work=deadline - engine.work())
        return outcome

    def fill(self, values: list[int]) -> None:
        for variable, value in zip(self.reals.ranges, self.point, strict=False):
            values[index_of(variable)] = code_of(value)

    def _relax(self, turn: Turn) -> Outcome:
        """SOLVED if the relaxation has a verdict here that refutes nothing. A short turn must not cut this off."""
        assert self.relaxation
        self.relaxation.insist()
        outcome = self.loop.run(turn._replace(failures=1, work=NO_LIMIT))
        self.relaxation.is_insisted = False
        return Outcome.PAUSED if outcome is Outcome.SOLVED and self.relaxation.is_unfinished() else outcome

    def _search(self, piece: Piece) -> Point | None:
        """Without a point, it splits the box or gives it up."""
        assert self.relaxation and self.splitter
        self.visits += 1
        split = self.splitter.split(self.relaxation.is_optimal(), piece.sources)
        is_close = self.relaxation.is_optimal() and self.splitter.violation < self.finder.system.tolerance
        if is_close or not split or self.finder.is_descent_due():
            is_lenient = not split or (self.visits > tuning.PATIENT_VISITS and not self.shared.best)
            if point := self.finder.search(piece, is_close or not split, is_lenient):
                return point
        if split:
            self.loop.branch(split)
        else:
            self._give_up(is_refuted=False)
        return None

    def _evaluate(self, piece: Piece) -> Point | None:
        """The integers decide every real. Where that gives a tie or no value, the branch counts as refuted."""
        if any(map(self._is_tied, piece.holding)):
            self._give_up(is_refuted=True)
            return None
        spans = self.finder.spans(is_local=False)
        point = piece.evaluated(confined([0.0] * len(spans), spans), spans)
        is_at_pole = self._is_at_pole(piece, point or piece.network.values[: len(spans)])
        if not is_at_pole and (accepted := self.finder.accepted(piece, point, spans, is_lenient=True)):
            return accepted
        self._give_up(is_refuted=is_at_pole or (piece.has_tie(point) if point else self._has_no_value()))
        return None

    def _is_tied(self, row: RealRow) -> bool:
        """Only the errors of the constants are left in the spans, but cancellation may have magnified those."""
        if row.kind != "lt":
            return False
        (low, high), limit = self.reals.span(row.terms), span_of(row.limit)[0]
        size = sum(abs(weight.value * self.box.least(variable)) for variable, weight in row.terms.items())
        return high >= limit and high - low <= DECIDED_TIE * (size + abs(limit)) < inf

    def _is_at_pole(self, piece: Piece, point: Point) -> bool:
        """Whether a divisor, or the like, is zero but for the errors of what it was worked out from."""
        poles = [
            right if kind == FUNCTION_KINDS["div"] else left
            for kind, _, left, right in self.reals.functions
            if kind in POLES or (kind == FUNCTION_KINDS["pow"] and self.box.span(right)[1] < 0)
        ]
        sizes = piece.network.sizes(point) if poles else []
        spans = [(*self.box.span(pole), sizes[self.finder.slots[pole]]) for pole in poles]
        return any(low <= 0 <= high and 0 < high - low <= DECIDED_TIE * size for low, high, size in spans)

    def _has_no_value(self) -> bool:
        """Or whether a value is only too large for a double."""
        return not any(max(low, -high) > 1e300 for low, high in map(self.box.span, self.reals.ranges))

    def _stop_if_unbounded(self, piece: Piece) -> None:
        if self.rays and self.box.root_span(self.cost.variable)[0] == -inf:
            best, is_unbounded = self.shared.best, self.rays.exist(piece.holding)
            if is_unbounded or (self.finder.sign and best and float_of(best.cost) < -HUGE_COST):
                self.shared.add_caveat(Caveat(-LIMIT, UNBOUNDED if is_unbounded else HUGE))
                self.shared.conclude()

    def _give_up(self, is_refuted: bool) -> None:
        """Rule out this box. Unless it is refuted, the verdict then has a caveat."""
        finder, bounds, best = self.finder, self.reals.encoder.bounds, self.shared.best
        clause = [negation(own) if self.engine.truth(own) else own for own in finder.conditions]
        for variable in [*finder.slots, *(table.subscript.variable for table in self.reals.tables)]:
            clause += outside(variable, *self.engine.bounds(variable))
        least = bounds(self.cost)[0]
        self.loop.return_to_root()
        if not is_refuted:
            # The clause says nothing of the other integers, so with an integer cost it covers cheaper branches too.
            self.shared.add_caveat(Caveat(least if finder.sign else bounds(self.cost)[0], UNDECIDED))
            self.caveats += not (finder.sign and best and finder.system.is_within_gap(least, best.cost))
        if self.caveats > tuning.MOST_CAVEATS:
            self.shared.add_caveat(Caveat(bounds(self.cost)[0], UNDECIDED))
            self.shared.conclude()
        self.engine.add_clause(clause)
