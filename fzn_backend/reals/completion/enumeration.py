"""All solutions of a model with reals: each one rules out a box around it.

That box leaves nothing out if the integers decide the reals, if it is no wider than rounding, or if the solution is an
isolated root. Otherwise further solutions may crowd around it. They are then listed some way apart, with no verdict.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fzn_backend.base.state import CROWDED, Caveat
from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.model.codes import code_of
from fzn_backend.model.decimals import ROUNDING
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import Literal, View
from fzn_backend.reals.completion.branches import Completion, outside
from fzn_backend.reals.completion.isolation import isolating_box
from fzn_backend.reals.completion.pieces import Spans

SPACING = 100  # times the tolerance: so far apart are the solutions that are listed from a crowd
MOST_SPLITS = 200  # for each solution, to refute what lies beside it
ROOT_SPACING = 1e-10  # roots that are closer, relative to their size, may be one that two branches have found


class Seen(NamedTuple):
    boxes: list[tuple[Spans, Spans]]  # of each reported solution: its cores, and all that it may stand for
    clauses: list[list[Literal]]  # that rule out their surroundings


class RealEnumeration:
    def __init__(self, completion: Completion, shown: list[View]) -> None:
        self.completion, self.finder, self.engine = completion, completion.finder, completion.engine
        variables = list(dict.fromkeys(plus_side(view.variable) for view in shown if view.variable))
        self.integers = [variable for variable in variables if not completion.box.is_real(variable)]
        self.reals = [variable for variable in variables if completion.box.is_real(variable)]
        self.seen: dict[tuple[tuple[int, int], ...], Seen] = {}  # by the values of the integers
        self.is_crowded, self.splits = False, 0

    def run(self, turn: Turn, report: Callable[[], None]) -> Outcome:
        outcome = self.completion.run(turn)
        if outcome is not Outcome.SOLVED:
            return outcome
        integers = tuple(map(self.engine.bounds, self.integers))
        seen = self.seen.setdefault(integers, Seen([], [])) if self.reals else Seen([], [])
        if way := self._way_out(seen.clauses):
            self.completion.loop.decide(way)
            return Outcome.PAUSED
        cores, isolation = self._cores(), self._isolation() if self.reals else []
        reach = self._widened(cores, ROOT_SPACING if isolation else SPACING * self.finder.system.tolerance)
        twins = [other for other, wide in seen.boxes if _meet(reach, other) or _meet(cores, wide)]
        if not twins:
            seen.boxes.append((cores, reach))
            report()
        elif reach != cores and not (isolation and any(_meet(cores, twin) for twin in twins)):
            # The point may be no solution, and only within the tolerance of one. A smaller box can refute it.
            if not self.is_crowded and self.splits < MOST_SPLITS * len(seen.boxes) and self.completion.split():
                self.splits += 1
                return Outcome.PAUSED
            self.is_crowded = True
            self.completion.shared.add_caveat(Caveat(-LIMIT, CROWDED))
        self.completion.loop.return_to_root()
        clauses = [_clause(self.reals, reach if self.is_crowded else cores), *filter(None, [isolation])]
        seen.clauses.extend(clauses)
        for clause in clauses:
            self.engine.add_clause(outside(self.integers, integers) + clause)
        return Outcome.PAUSED if twins else outcome

    def _way_out(self, clauses: list[list[Literal]]) -> Literal | None:
        """An open literal of a clause that forbids the point. Search itself leaves the clauses over reals undecided."""
        codes = dict(zip(self.finder.reals.ranges, map(code_of, self.completion.point), strict=False))
        codes |= {opposite(real): -code for real, code in codes.items()}
        for clause in reversed(clauses):
            if not any(codes.get(variable, -LIMIT) >= bound for variable, bound in clause):
                truths = list(map(self.engine.truth, clause))
                if True not in truths and None in truths:
                    return clause[truths.index(None)]
        return None

    def _cores(self) -> Spans:
        """For each shown real, the values that rounding cannot tell from its own."""
        piece, point, cores = self.finder.piece(), self.completion.point, []
        for real in self.reals:
            value = point[slot := self.finder.slots[real]]
            if slot in piece.decided:
                low, high = self.completion.box.span(real)
                distance = ROUNDING / 4 * abs(value)
            else:
                low = high = value
                distance = ROUNDING * (abs(value) or min(self.finder.units[slot], 1))
            cores.append((min(value - distance, low), max(value + distance, high)))
        return cores

    def _widened(self, cores: Spans, part: float) -> Spans:
        """Widen the cores that the integers do not decide, by this part of their values or of their units."""
        decided, wide = self.finder.piece().decided, []
        for slot, (low, high) in zip(map(self.finder.slots.__getitem__, self.reals), cores, strict=True):
            distance = 0 if slot in decided else part * max(abs(low), min(self.finder.units[slot], 1))
            wide.append((low - distance, high + distance))
        return wide

    def _isolation(self) -> list[Literal]:
        """A clause against the other points of this branch near the solution, if none of those is another one."""
        finder, piece = self.finder, self.finder.piece()
        if not piece.free:
            return []
        shown = [finder.slots[real] for real in self.reals]
        box = isolating_box(piece, self.completion.point, finder.spans(is_local=False), shown, finder.units)
        if box is None:
            return []
        reals = list(finder.reals.ranges)
        return self.completion.other_branches() + _clause([reals[slot] for slot in piece.free], box)


def _clause(reals: list[int], spans: Spans) -> list[Literal]:
    return outside(reals, [(code_of(low), code_of(high)) for low, high in spans])


def _meet(first: Spans, second: Spans) -> bool:
    return all(low <= most and least <= high for (low, high), (least, most) in zip(first, second, strict=True))
