"""Looks for a point that meets every constraint within the tolerance, once the integers are fixed.

It comes from the definitions, from the relaxation, or from a descent that starts there or anywhere in the box.
"""

from __future__ import annotations

from math import inf
from random import Random

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import plus_side, side_of
from fzn_backend.model.codes import code_of, float_of
from fzn_backend.posting.encoder import TRUE
from fzn_backend.posting.problem import Problem
from fzn_backend.reals.completion.descent import Descent
from fzn_backend.reals.completion.pieces import Piece, Point, Spans, confined, without_noise
from fzn_backend.reals.propagation.encoding import RealEncoding
from fzn_backend.reals.relaxation.propagator import RealRelaxation

DESCENT_PART = 0.25  # Descents to local optima take at most this part of the work.
DESCENT_WORK = 40_000_000  # One descent gets this much work.
DESCENT_VARIABLES = 400  # There are no descents over more free reals than this.
KEPT_PIECES = 50  # The definitions of the reals are kept in order for this many sets of conditions.
TIGHT = 1e-10  # the relative violation that is aimed for
EXACT = 1e-13  # a violation that rounding explains
NEAR = 1e-8  # a violation that tidier values may well mend


class PointFinder:
    def __init__(self, problem: Problem, reals: RealEncoding, relaxation: RealRelaxation | None, cost: int) -> None:
        """The cost is a signed variable."""
        self.reals, self.relaxation, self.cost = reals, relaxation, cost
        self.engine, self.box, self.system = reals.engine, reals.box, reals.system
        self.slots = {variable: slot for slot, variable in enumerate(reals.variables())}
        self.integers = list(self.slots)[len(reals.ranges) :]
        self.units = relaxation.program.units[: len(reals.ranges)] if relaxation else []
        self.cost_slot = self.slots.get(plus_side(cost), 0)
        self.sign = 0 if not self.box.is_real(cost) else -1 if side_of(cost) else 1
        self.conditions = list(dict.fromkeys(row.condition for row in reals.rows if row.condition != TRUE))
        self.keeps_to_box = not problem.optimises and (problem.enumerates or bool(problem.plan.phases))
        self.keeps_to_box |= problem.steers_restarts  # whose copies of reals only the assumptions hold in place
        self.hints = {self.slots[reals.variable(real)]: float_of(code) for real, code in problem.plan.real_hints}
        self.wants_vertex = not (reals.functions or self.keeps_to_box)
        if relaxation and self.wants_vertex:
            relaxation.ranges = list(reals.ranges.values())
        self.random = Random(problem.options.random_seed)
        self.pieces: dict[tuple[bool | None, ...], Piece] = {}  # by the truths of the conditions
        self.descents = self.descent_work = 0

    def piece(self) -> Piece:
        """The piece of the present branch."""
        key = tuple(map(self.engine.truth, self.conditions))
        if key not in self.pieces:
            if len(self.pieces) > KEPT_PIECES:
                self.pieces.clear()
            rows = [row for row in self.reals.rows if self.engine.truth(row.condition) and not row.is_implied]
            self.pieces[key] = Piece(self.reals, self.slots, rows, plus_side(self.cost))
            self._charge(self.pieces[key])
        return self.pieces[key]

    def _charge(self, piece: Piece, work: int = 0) -> int:
        """Count that work, and a pass over the piece in the interpreter. Returns their sum."""
        work += tuning.PIECE_TERM_WORK * (len(self.slots) + len(piece.rows))
        self.engine.add_effort(work)
        return work

    def spans(self, is_local: bool) -> Spans:
        """For each slot: its range, within the present bounds if it is local. Integers and lookups are fixed."""
        spans = list(self.reals.ranges.values())
        if is_local:
            pairs = zip(spans, map(self.box.span, self.reals.ranges), strict=True)
            spans = [(min(max(low, least), high), max(min(high, most), low)) for (low, high), (least, most) in pairs]
        for result, subscript, entries in self.reals.tables:
            spans[self.slots[result]] = (entries[self.reals.encoder.bounds(subscript)[0] - 1].value,) * 2
        return [*spans, *((float(self.engine.bounds(variable)[0]),) * 2 for variable in self.integers), (1.0, 1.0)]

    def is_descent_due(self) -> bool:
        return bool(self.hints) or self.descent_work <= DESCENT_PART * self.engine.work()

    def search(self, piece: Piece, is_close: bool, is_lenient: bool) -> Point | None:
        """It is close if the relaxation's solution nearly meets the functions."""
        assert self.relaxation
        spans, local = self.spans(self.keeps_to_box), self.spans(is_local=True)
        program = self.relaxation.program
        values = program.values()[: len(self.reals.ranges)] if program.is_optimal() else []
        point = confined(values + [0.0] * (len(spans) - len(values)), spans if values and self.wants_vertex else local)
        found = self._from_hints(piece, point, spans) if self.hints else None
        if not found and piece.is_linear:
            found = self.accepted(piece, point, spans, is_close or is_lenient)
        if not found and len(piece.free) <= DESCENT_VARIABLES:
            start = point if is_close else self._start(piece, point, local)
            found = self.accepted(piece, self._descend(piece, start, spans, self.sign), spans, is_lenient)
        found = found or self.accepted(piece, piece.evaluated(point, spans), spans, is_lenient)
        return found or self.accepted(piece, point, spans, is_lenient)

    def _from_hints(self, piece: Piece, point: Point, spans: Spans) -> Point | None:
        """The warm start, or a solution near it. It is tried once."""
        hints, self.hints = self.hints, {}
        start = confined([hints.get(slot, value) for slot, value in enumerate(point)], spans)
        found = self.accepted(piece, piece.evaluated(start, spans), spans, is_lenient=False)
        if found or len(piece.free) > DESCENT_VARIABLES:
            return found
        return self.accepted(piece, self._descend(piece, start, spans, sign=0), spans, is_lenient=False)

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

    def _descend(self, piece: Piece, start: Point, spans: Spans, sign: int) -> Point | None:
        """The sign is that of the cost, or 0 for the nearest solution."""
        network, effort = piece.network, piece.network.effort
        network.load(start, spans)
        Descent(network, self.cost_slot, sign).run(DESCENT_WORK)
        self.descents += 1
        self.descent_work += self._charge(piece, network.effort - effort)
        return piece.evaluated(network.values[: len(spans)], spans)

    def accepted(self, piece: Piece, point: Point | None, spans: Spans, is_lenient: bool) -> Point | None:
        """The point or a tidier one, if it is a good enough solution. Only a lenient check uses the tolerance."""
        if point is None or not all(abs(value) < inf for value in point):
            return None
        point = confined(point, spans)
        if not self._improves(point):
            return None
        self._charge(piece)
        allowed = self.system.tolerance / 2 if is_lenient else min(TIGHT, self.system.tolerance / 2)
        violation, is_tolerated = piece.violation(point)
        if violation > allowed and piece.free:
            point = confined(without_noise(point, self.units), spans)
            violation, is_tolerated = piece.violation(point)
        if violation > max(allowed, NEAR):
            return None
        if not is_tolerated and 0 < len(piece.free) <= DESCENT_VARIABLES:  # large terms need all their digits
            point = confined(self._descend(piece, point, spans, sign=0) or point, spans)
            violation, is_tolerated = piece.violation(point)
        is_solution = violation <= allowed and is_tolerated and self._improves(point) and not piece.has_tie(point)
        best, least = (point, max(violation, EXACT)) if is_solution else (None, allowed)
        # It may be better than the optimum by about as much as it is violated.
        worst = self._cost(point) + 100 * max(violation, 1e-15) * abs(self._cost(point)) + 1e-15
        for tidy in piece.tidied(point, spans, self.units):
            self._charge(piece)
            is_good = self._cost(tidy) <= worst and self._improves(tidy) and not piece.has_tie(tidy)
            violation, is_tolerated = piece.violation(tidy) if is_good else (inf, False)
            if is_tolerated and violation <= least:
                best, least = tidy, violation / 2
                if violation <= EXACT:
                    break
        return best

    def _cost(self, point: Point) -> float:
        return self.sign * point[self.cost_slot]

    def _improves(self, point: Point) -> bool:
        """By the root's bound, as the relaxation may suggest a point that lies just on that."""
        cost = self._cost(point)
        return not self.sign or code_of(cost - self.system.step(cost) / 2) <= self.box.root_ceiling(self.cost)
