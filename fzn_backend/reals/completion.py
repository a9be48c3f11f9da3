"""Completes a branch on which all integers are fixed: it finds values for the reals, or splits one, or gives up.

The kernel's bounds only ever enclose the reals, so its refutations hold for the real numbers. A solution needs a point
that meets every constraint within the tolerance. That comes from the definitions, from the relaxation, or from a
descent.
"""

from __future__ import annotations

from math import inf
from random import Random

from fzn_backend import tuning
from fzn_backend.kernel.signs import index_of, opposite, plus_side, side_of
from fzn_backend.model.codes import code_of, float_of
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import TRUE, View, negation
from fzn_backend.problem import Problem
from fzn_backend.reals.descent import Descent
from fzn_backend.reals.encoding import RealEncoding, RealRow
from fzn_backend.reals.numbers import span_of
from fzn_backend.reals.pieces import Piece, Point, Spans, confined
from fzn_backend.reals.rays import Rays
from fzn_backend.reals.relaxation import RealRelaxation
from fzn_backend.reals.splitting import SpatialSplitter
from fzn_backend.search.conflict_loop import ConflictLoop
from fzn_backend.search.turn import NO_LIMIT, Outcome, Turn
from fzn_backend.sharing.state import HUGE, UNBOUNDED, UNDECIDED, Caveat, SharedState

TIGHT, TIGHT_FLOOR = 1e-10, 1e-3  # the violation that it aims for, and the least size of a constraint for that
HUGE_COST = 1e60
DECIDED_TIE = 1e-9  # sides that the integers decide count as equal if they may be, and are known this closely
DISTINCT = 100  # times the tolerance: so far apart are solutions that the integers do not decide


class Completion:
    def __init__(
        self,
        problem: Problem,
        reals: RealEncoding,
        relaxation: RealRelaxation | None,
        loop: ConflictLoop,
        shared: SharedState,
        cost: View,
    ) -> None:
        self.problem, self.reals, self.relaxation, self.loop, self.shared = problem, reals, relaxation, loop, shared
        self.encoder, self.engine, self.box, self.system = reals.encoder, reals.engine, reals.box, reals.system
        self.cost = cost
        self.slots = {variable: slot for slot, variable in enumerate(reals.variables())}
        self.integers = list(self.slots)[len(reals.ranges) :]
        self.cost_slot = self.slots[plus_side(cost.variable)] if self.box.is_real(cost.variable) else -1
        self.conditions = list(dict.fromkeys(row.condition for row in reals.rows if row.condition != TRUE))
        self.splitter = SpatialSplitter(relaxation.envelopes) if relaxation else None
        self.rays = Rays(reals, cost.variable) if self.box.least(cost.variable) == -inf else None
        self.keeps_to_box = not problem.optimises and (problem.enumerates or bool(problem.plan.phases))
        self.random = Random(problem.options.random_seed)
        self.pieces: dict[tuple[bool | None, ...], Piece] = {}  # by the truths of the conditions
        self.point: Point = []  # of the last solution
        self.visits = self.descents = self.descent_work = self.caveats = 0
        loop.activity.ignore(list(reals.ranges))

    def run(self, turn: Turn) -> Outcome:
        """As the conflict loop's, but SOLVED means that the reals have values too."""
        loop, engine = self.loop, self.engine
        last_failure, deadline = loop.failures + turn.failures, engine.work() + turn.work
        while (outcome := loop.run(turn)) is Outcome.SOLVED and turn.completes:
            self.problem.stop.check()
            self.engine.add_effort(tuning.COMPLETION_WORK + tuning.COMPLETION_SLOT_WORK * len(self.slots))
            piece = self._piece()
            if piece.free and (outcome := self._relax(turn)) in (Outcome.REFUTED, Outcome.EXHAUSTED):
                break
            if outcome is Outcome.SOLVED and (self._find_point(piece) if piece.free else self._evaluate(piece)):
                break
            turn = turn._replace(failures=last_failure - loop.failures, work=deadline - engine.work())
        return outcome

    def _relax(self, turn: Turn) -> Outcome:
        """SOLVED if the relaxation has a verdict here that refutes nothing. A short turn must not cut this off."""
        assert self.relaxation
        self.relaxation.insist()
        outcome = self.loop.run(turn._replace(failures=1, work=NO_LIMIT))
        self.relaxation.is_insisted = False
        return Outcome.PAUSED if outcome is Outcome.SOLVED and self.relaxation.is_unfinished() else outcome

    def fill(self, values: list[int]) -> None:
        for variable, value in zip(self.reals.ranges, self.point, strict=False):
            values[index_of(variable)] = code_of(value)

    def _find_point(self, piece: Piece) -> bool:
        """False if it has left the kernel something to do."""
        relaxation = self.relaxation
        assert relaxation and self.splitter
        self.visits += 1
        split = self.splitter.split(relaxation.is_optimal())
        is_close = relaxation.is_optimal() and self.splitter.violation < self.system.tolerance
        is_due = self.descent_work <= tuning.DESCENT_PART * self.engine.work()
        if (is_close or is_due or not split) and self._try_points(piece, split is None, is_close):
            return True
        if split:
            self.loop.branch(split)
        else:
            self._give_up(is_refuted=False)
        return False

    def _piece(self) -> Piece:
        key = tuple(map(self.engine.truth, self.conditions))
        if key not in self.pieces:
            if len(self.pieces) > tuning.KEPT_PIECES:
                self.pieces.clear()
            rows = [row for row in self.reals.rows if self.engine.truth(row.condition) and not row.is_implied]
            self.pieces[key] = Piece(self.reals, self.slots, rows, plus_side(self.cost.variable))
            self.engine.add_effort(tuning.PIECE_TERM_WORK * sum(len(row.terms) + 2 for row in rows))
        return self.pieces[key]

    def _spans(self, is_local: bool) -> Spans:
        """For each slot: its range, within the present bounds if it is local. Integers and lookups are fixed."""
        spans = list(self.reals.ranges.values())
        for slot, variable in enumerate(self.reals.ranges if is_local else ()):
            (low, high), (least, most) = spans[slot], self.box.span(variable)
            spans[slot] = min(max(low, least), high), max(min(high, most), low)
        for result, subscript, entries in self.reals.tables:
            spans[self.slots[result]] = (entries[self.encoder.bounds(subscript)[0] - 1].value,) * 2
        return [*spans, *((float(self.engine.bounds(variable)[0]),) * 2 for variable in self.integers), (1.0, 1.0)]

    def _evaluate(self, piece: Piece) -> bool:
        """The integers decide every real. Where that gives a tie or no value, the branch counts as refuted."""
        if any(map(self._is_tied, piece.holding)):
            self._give_up(is_refuted=True)
            return False
        spans = self._spans(is_local=False)
        point = piece.evaluated(confined([0.0] * len(spans), spans), spans)
        if point and self._accept(piece, point, spans, is_lenient=True):
            return True
        self._give_up(is_refuted=piece.has_tie(point) if point else self._has_no_value())
        return False

    def _is_tied(self, row: RealRow) -> bool:
        """Only the errors of the constants are left in the spans, but cancellation may have magnified those."""
        if row.kind != "lt":
            return False
        (low, high), limit = self.reals.span(row.terms), span_of(row.limit)[0]
        size = sum(abs(weight.value * self.box.least(variable)) for variable, weight in row.terms.items())
        return high >= limit and high - low <= DECIDED_TIE * (size + abs(limit)) < inf

    def _has_no_value(self) -> bool:
        """Or whether a value is only too large for a double."""
        return not any(max(low, -high) > 1e300 for low, high in map(self.box.span, self.reals.ranges))

    def _try_points(self, piece: Piece, is_last: bool, is_close: bool) -> bool:
        assert self.relaxation
        spans, local = self._spans(self.keeps_to_box), self._spans(is_local=True)
        values = self.relaxation.values()[: len(self.reals.ranges)] if self.relaxation.is_optimal() else []
        point = confined(values + [0.0] * (len(spans) - len(values)), local)
        is_lenient = is_last or self.visits > tuning.PATIENT_VISITS
        if piece.is_linear and self._accept(piece, point, spans, is_lenient=is_close or is_lenient):
            return True
        if len(piece.free) <= tuning.DESCENT_VARIABLES:
            start = point if is_close or is_last else self._start(piece, point, local)
            if (found := self._descend(piece, start, spans)) and self._accept(piece, found, spans, is_lenient):
                return True
        return any(
            own and self._accept(piece, own, spans, is_lenient) for own in (piece.evaluated(point, spans), point)
        )

    def _start(self, piece: Piece, point: Point, local: Spans) -> Point:
        """The relaxation's solution may lie far out, or on a saddle. Every other start is random."""
        start = list(point)
        for slot in piece.free:
            low, high = local[slot]
            centre = min(max(0.0, low), high)
            reach = (1 + abs(centre)) * (10 if high - low > 1e6 else 1e6)
            other = self.random.uniform(max(low, centre - reach), min(high, centre + reach))
            is_kept = self.descents % 2 == 0 and abs(start[slot] - centre) < 1e4 * reach
            start[slot] = start[slot] + 1e-3 * (other - start[slot]) if is_kept else other
        return start

    def _descend(self, piece: Piece, start: Point, spans: Spans) -> Point | None:
        network, effort = piece.network, piece.network.effort
        network.load(start, spans)
        sign = 0.0 if self.cost_slot < 0 else -1.0 if side_of(self.cost.variable) else 1.0
        Descent(network, max(self.cost_slot, 0), sign).run(tuning.DESCENT_WORK)
        work = network.effort - effort + tuning.PIECE_TERM_WORK * (len(spans) + len(piece.rows))
        self.engine.add_effort(work)
        self.descents, self.descent_work = self.descents + 1, self.descent_work + work
        return piece.evaluated(network.values[: len(spans)], spans)

    def _accept(self, piece: Piece, point: Point, spans: Spans, is_lenient: bool) -> bool:
        """If it is a solution, and good enough, it becomes `point`."""
        point = confined(point, spans)
        floor, allowed = (1.0, self.system.tolerance / 2) if is_lenient else (TIGHT_FLOOR, TIGHT)
        if not (all(abs(value) < inf for value in point) and self._improves(point)):
            return False
        if not piece.violation(point, floor) <= allowed or piece.has_tie(point):
            return False
        tidy = piece.tidied(point, spans, TIGHT_FLOOR)
        self.point = tidy if self._improves(tidy) and piece.violation(tidy, floor) <= allowed else point
        self.engine.add_effort(tuning.PIECE_TERM_WORK * (len(spans) + len(piece.rows)))
        if self.rays and self.box.root_span(self.cost.variable)[0] == -inf:
            is_unbounded = self.rays.exist(piece.holding)
            if is_unbounded or (
                self.cost_slot >= 0 and self.shared.best and float_of(self.shared.best.cost) < -HUGE_COST
            ):
                self.shared.add_caveat(Caveat(-LIMIT, UNBOUNDED if is_unbounded else HUGE))
                self.shared.conclude()
        return True

    def _improves(self, point: Point) -> bool:
        if self.cost_slot < 0:
            return True
        cost = point[self.cost_slot] * (-1 if side_of(self.cost.variable) else 1)
        return code_of(cost - self.system.step(cost) / 2) <= self.box.root_ceiling(self.cost.variable)

    def _give_up(self, is_refuted: bool) -> None:
        """Rule out this box. Unless it is refuted, the verdict then has a caveat."""
        least = self.encoder.bounds(self.cost)[0]
        variables = [*self.slots, *(table.subscript.variable for table in self.reals.tables)]
        clause = [negation(own) if self.engine.truth(own) else own for own in self.conditions]
        for variable in variables:
            low, high = self.engine.bounds(variable)
            clause += (opposite(variable), 1 - low), (variable, high + 1)
        self.loop.return_to_root()
        self.engine.add_clause([literal for literal in clause if literal[0] > 1])
        if not is_refuted:
            caveat = Caveat(least if self.cost_slot >= 0 else self._least_cost(), UNDECIDED)
            best = self.shared.best
            self.caveats += not (self.cost_slot >= 0 and best and self.system.is_within_gap(caveat.bound, best.cost))
            self.shared.add_caveat(caveat)
            if self.caveats > tuning.MOST_CAVEATS:
                self.shared.add_caveat(Caveat(self._least_cost(), UNDECIDED))
                self.shared.conclude()

    def _least_cost(self) -> int:
        """The root's bound may already rest on boxes that were given up, but their caveats say so."""
        return self.encoder.bounds(self.cost)[0]

    def neighbourhood(self, variable: int) -> tuple[int, int]:
        """The values that count as the last solution's. Only on its branch."""
        low, high = self.engine.bounds(variable)
        if not self.box.is_real(variable):
            return low, high
        value, is_decided = self.point[self.slots[variable]], self.slots[variable] in self._piece().decided
        distance = 1e-13 * abs(value) if is_decided else DISTINCT * self.system.tolerance * max(abs(value), 1)
        least, most = code_of(value - distance), code_of(value + distance)
        return (min(least, low), max(most, high)) if is_decided else (least, most)

    def is_decided(self) -> bool:
        """Whether the integers of the present branch leave no real free."""
        return not self._piece().free
