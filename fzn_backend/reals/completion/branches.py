"""Completes a branch on which all integers are fixed: it finds values for the reals, or splits one, or gives up.

The kernel's bounds only ever enclose the reals, so its refutations hold for the real numbers. Only a solution rests on
the tolerance.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import inf

from fzn_backend.base.state import DOUBTFUL, HUGE, UNBOUNDED, UNDECIDED, Caveat, SharedState
from fzn_backend.engine.kernel.signs import index_of, opposite
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.engine.search.turn import NO_LIMIT, Outcome, Turn
from fzn_backend.model.codes import code_of, float_of
from fzn_backend.model.decimals import ROUNDING
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import Literal, View, negation
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS
from fzn_backend.reals.arithmetic.numbers import span_of
from fzn_backend.reals.completion.pieces import Piece, Point, confined
from fzn_backend.reals.completion.points import PointFinder
from fzn_backend.reals.completion.rays import Rays
from fzn_backend.reals.completion.splitting import SpatialSplitter
from fzn_backend.reals.propagation.encoding import RealRow

PATIENT_VISITS = 200  # After this many boxes, a first solution need only meet the tolerance, and no tighter aim.
MOST_CAVEATS = 300  # Search ends once it has given up on this many boxes that matter.
COMPLETION_WORK = 2000  # A branch with all its integers fixed costs this much work.
COMPLETION_SLOT_WORK = 10  # A branch with all its integers fixed costs this much more for each variable of the reals.
HUGE_COST = 1e60
POLES = frozenset(FUNCTION_KINDS[name] for name in ("div", "ln", "log2", "log10"))  # at zero


def outside(variables: Iterable[int], spans: Iterable[tuple[int, int]]) -> list[Literal]:
    """A clause that says that some variable does not lie in its span."""
    clause = []
    for variable, (low, high) in zip(variables, spans, strict=True):
        if variable:
            clause += [(opposite(variable), 1 - low), (variable, high + 1)]
    return clause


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
        """As `ConflictLoop.run`, but SOLVED means that the reals have values too."""
        loop, engine = self.loop, self.engine
        last_failure, deadline = loop.failures + turn.failures, engine.work() + turn.work
        while (outcome := loop.run(turn)) is Outcome.SOLVED and turn.completes:
            self.reals.encoder.checkpoint()
            engine.add_effort(COMPLETION_WORK + COMPLETION_SLOT_WORK * len(self.finder.slots))
            piece = self.finder.piece()
            if self._is_ruled_out(piece):
                outcome = Outcome.PAUSED
            elif piece.free and (outcome := self._relax(turn)) in (Outcome.REFUTED, Outcome.EXHAUSTED):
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
        return Outcome.PAUSED if outcome is Outcome.SOLVED and not self.relaxation.program.is_solved() else outcome

    def split(self) -> bool:
        """Halve the box, whatever the relaxation says. False if it is too small for that."""
        literal = self.splitter.split(False, self.finder.piece().sources) if self.splitter else None
        if literal:
            self.loop.decide(literal)
        return bool(literal)

    def _search(self, piece: Piece) -> Point | None:
        """Without a point, it splits the box or gives it up."""
        assert self.relaxation and self.splitter
        self.visits += 1
        split = self.splitter.split(self.relaxation.program.is_optimal(), piece.sources)
        is_close = self.relaxation.program.is_optimal() and self.splitter.violation < self.finder.system.tolerance
        if is_close or not split or self.finder.is_descent_due():
            is_lenient = not split or (self.visits > PATIENT_VISITS and not self.shared.best)
            if point := self.finder.search(piece, is_close or not split, is_lenient):
                return point
        if split:
            self.loop.decide(split)
        else:
            self._give_up(UNDECIDED)
        return None

    def _evaluate(self, piece: Piece) -> Point | None:
        """The integers decide every real. Where that gives no value, the branch counts as refuted."""
        spans = self.finder.spans(is_local=False)
        point = piece.evaluated(confined([0.0] * len(spans), spans), spans)
        is_at_pole = self._is_at_pole(piece, point or piece.network.values[: len(spans)])
        if not is_at_pole and (accepted := self.finder.accepted(piece, point, spans, is_lenient=True)):
            return accepted
        self._give_up(None if is_at_pole or (not point and self._has_no_value()) else UNDECIDED)
        return None

    def _is_ruled_out(self, piece: Piece) -> bool:
        """It gives up the branch if an inequality that the integers decide is a tie, or cannot be told."""
        open_rows = [row for row in piece.fixed if not self._holds(row)]
        if not open_rows:
            return False
        spans = self.finder.spans(is_local=True)
        point = piece.evaluated(confined([0.0] * len(spans), spans), spans) or piece.network.values[: len(spans)]
        sizes, slots = piece.network.sizes(point), self.finder.slots
        reasons: list[int | None] = []
        for row in open_rows:
            cells = [(slots[term], weight.value) for term, weight in row.terms.items()]
            size = abs(row.limit.value) + sum(abs(weight) * sizes[slot] for slot, weight in cells)
            excess = sum(weight * point[slot] for slot, weight in cells) - row.limit.value
            rounding = ROUNDING * size + row.limit.error - row.doubt
            low, high = self.reals.span(row.terms)
            may_tie = row.kind == "lt" and high >= span_of(row.limit)[0] + row.doubt
            if may_tie and max(abs(excess), (high - low) / 4) <= rounding < inf:
                reasons.append(None)
            elif row.kind == "le" or not excess < -row.doubt - row.limit.error:
                reasons.append(DOUBTFUL if row.doubt else UNDECIDED)
        if reasons:
            self._give_up(None if None in reasons else reasons[0])
        return bool(reasons)

    def _holds(self, row: RealRow) -> bool:
        """A strict row must hold for sure. Any other must hold with its limit as it is written, up to rounding."""
        if row.kind == "le" and not row.doubt:
            return True
        (low, high), (limit, error) = self.reals.span(row.terms), row.limit
        return high < span_of(row.limit)[0] if row.kind == "lt" else low - limit <= error - row.doubt

    def _is_at_pole(self, piece: Piece, point: Point) -> bool:
        """Whether a divisor, or the like, is zero but for the errors of what it was worked out from."""
        poles = [
            right if kind == FUNCTION_KINDS["div"] else left
            for kind, _, left, right in self.reals.functions
            if kind in POLES or (kind == FUNCTION_KINDS["pow"] and self.box.span(right)[1] < 0)
        ]
        sizes = piece.network.sizes(point) if poles else []
        spans = [(*self.box.span(pole), sizes[self.finder.slots[pole]]) for pole in poles]
        return any(low <= 0 <= high and 0 < high - low <= ROUNDING * size for low, high, size in spans)

    def _has_no_value(self) -> bool:
        """After an evaluation has failed. False if some value may only be too large for a double."""
        return not any(max(low, -high) > 1e300 for low, high in map(self.box.span, self.reals.ranges))

    def _stop_if_unbounded(self, piece: Piece) -> None:
        if self.rays and self.box.root_span(self.cost.variable)[0] == -inf:
            best, is_unbounded = self.shared.best, self.rays.exist(piece.holding)
            if is_unbounded or (self.finder.sign and best and float_of(best.cost) < -HUGE_COST):
                self.shared.add_caveat(Caveat(-LIMIT, UNBOUNDED if is_unbounded else HUGE))
                self.shared.conclude()

    def other_branches(self) -> list[Literal]:
        """A clause that says that the integers leave the reals other constraints than they do now."""
        clause = [negation(literal) if self.engine.truth(literal) else literal for literal in self.finder.conditions]
        integers = [*self.finder.integers, *(table.subscript.variable for table in self.reals.tables)]
        return clause + outside(integers, map(self.engine.bounds, integers))

    def _give_up(self, reason: int | None) -> None:
        """Rule out this box. It is refuted, or else the verdict has a caveat for that reason."""
        finder, bounds, best = self.finder, self.reals.encoder.bounds, self.shared.best
        clause = self.other_branches() + outside(self.reals.ranges, map(self.engine.bounds, self.reals.ranges))
        least = bounds(self.cost)[0]
        self.loop.return_to_root()
        if reason is not None:
            # The clause says nothing of the other integers, so with an integer cost it covers cheaper branches too.
            self.shared.add_caveat(Caveat(least if finder.sign else bounds(self.cost)[0], reason))
            self.caveats += not (finder.sign and best and finder.system.is_within_gap(least, best.cost))
        if self.caveats > MOST_CAVEATS:
            self.shared.add_caveat(Caveat(bounds(self.cost)[0], reason or UNDECIDED))
            self.shared.conclude()
        self.engine.add_clause(clause)
