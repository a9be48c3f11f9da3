"""The rounds of local search, each longer than the last.

A round sets out from the best solution, and cools down. The styles take turns, and one that finds a better
solution has its next round grow faster than the others'. One long round of annealing gains far more than several short
ones, so if there is a time limit, most of the time goes into one, which follows the clock.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import cycle
from math import inf
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.local_search.best import Best
from fzn_backend.specialists.local_search.walk import Walk

ROUND_GROWTH = 2.0  # After a round that finds a better solution, the next of its style is this many times as long.
FRUITLESS_ROUND_GROWTH = 1.3  # After a round that finds none, the next of its style is this many times as long.
LEAST_ROUND_PART = 0.15  # No round is shorter than this part of the longest so far.
OPENING_PART = 0.12  # Once this part of its time has gone, the next round is a hot one that lasts up to the time limit.
LEAST_LAST_HOPE = 0.3  # That takes this much hope in hot rounds.
LAST_ROUND_PART = 0.98  # It takes this part of the time that is left.
STRETCHES = 30  # A round cools down in this many steps.
HOT_RATE = 0.1  # A round of annealing starts by accepting this part of the moves uphill.
WARM_RATE = 0.005  # A round of weighting starts by accepting this part of the moves uphill.
COLD_RATE = 0.0007  # Every round ends by accepting this part of the moves uphill.
QUENCH = 0.03  # A round of annealing then multiplies that rate by this, so that it ends in a local minimum.
QUENCH_PART = 0.2  # That takes this part of the round.
HEAT_GROWTH = 1.6  # A hot round that comes back to the best cost multiplies the first rate of the next by this.
PLAN_COOLING = 5.0  # From an earlier plan, the first hot round cools only this many times, and each next one more.
KICK_GROWTH = 10.0  # It also multiplies a brief rise in temperature, since one easy move can make up the whole rate.
MOST_KICK = 1e4
FRUITLESS_HOPE = 0.8  # A hot round that ends above the best cost leaves this part of the hope.
EXPECTED_GAINS = 3  # Longer hot rounds are expected to gain this many times what the last one has.
MATCHED_HOPE = 0.4  # One that comes back to it leaves this part, as that cost may well be the least.
HOTTEST_RATE = 0.5  # No round accepts more than this part of the moves uphill.
REBUILDING_PART = 0.5  # A round of rebuilding spends this part of its work on ruin and recreate.
LEAST_WEIGHING_WORK = 2000  # At least this much work lies between two weighings of the violations.
WEIGHINGS = 1500  # The work between two weighings is longer by that of the round over this.
WEIGHING_MEMBER_WORK = 50  # The work between two weighings is longer by at most this for each decision.
WEIGHT_STEP = 0.07  # In a round of weighting, a weighing makes each violation heavier by this part.
ANNEALING_WEIGHT_STEP = 0.02  # In a round of annealing, a weighing makes each violation heavier by this part.
MENDING_SIZE = 100  # Until there is a solution, a larger model is colder in proportion, or its faults would stay.
TOLERANCE = 0.01  # A round starts by putting up with this many violations for each decision.
TOLERANT_PART = 0.7  # A round puts up with no violations once this part of it is over.


class Style(NamedTuple):
    first_rate: float  # the part of the moves uphill that it accepts at first
    weight_step: float
    last_rate: float = COLD_RATE
    fruitless_growth: float = FRUITLESS_ROUND_GROWTH
    rebuilding_part: float = 0.0  # the part of the work that goes into ruin and recreate
    bend: float = 1.0  # The logarithm of the rate falls with the progress to this power.
    quench: float = 1.0


ANNEALING = Style(HOT_RATE, ANNEALING_WEIGHT_STEP, quench=QUENCH)
WEIGHTING = Style(WARM_RATE, WEIGHT_STEP)
# For single decisions. It melts even the dearest terms of the cost, but spends little time so hot.
FREEZING = ANNEALING._replace(first_rate=0.2, last_rate=0.0003, bend=0.65)
REBUILDING = WEIGHTING._replace(rebuilding_part=REBUILDING_PART)


class Cooling:
    def __init__(self, walk: Walk, best: Best, styles: list[Style], size: int) -> None:
        """The last style is the *hot* one. The size is the number of decisions and items."""
        self.walk, self.balance, self.best, self.styles, self.size = walk, walk.balance, best, styles, size
        self.heat = 1.0  # The first rate of a hot round is multiplied by this.
        self.descent_work = 0  # Until there is a solution, this much more work lies between two weighings.
        self.successes = 0  # the stretches in which it has found a better solution
        self.hope = 0.0  # It is 1 after a hot round that promises a better solution.
        self.follows_clock = False  # whether it is in the long round that lasts up to the time limit
        self.hot_record = LIMIT + 1  # the least cost at which a hot round has ended
        self.seconds_left: Callable[[], float] = lambda: inf
        self.stretches = self._stretches()
        self.left = 0  # the work that is left of the present stretch

    def keep_cool(self) -> None:
        """The best solution comes from an earlier plan, which a hot round would undo."""
        self.heat, self.hope = PLAN_COOLING * self.styles[-1].last_rate / self.styles[-1].first_rate, 1.0

    def run(self, work: int) -> bool:
        """Returns whether it has found a better solution. It stops early when it finds the very first."""
        graph, walk = self.walk.graph, self.walk
        end, before = graph.work + work, self.successes
        while (start := graph.work) < end:
            if self.left <= 0:
                self.left = next(self.stretches)
            length = min(self.left, end - start)
            if walk.run(length):
                self.successes += 1
            self.left -= graph.work - start
            if graph.work < start + length:
                break
        return self.successes > before

    def _stretches(self) -> Iterator[int]:
        """Prepare the walk for one stretch after another, and yield the work of each."""
        lengths, kick = dict.fromkeys(self.styles, float(tuning.FIRST_ROUND_WORK)), 1.0
        hot, switch = self.styles[-1], (1 - OPENING_PART) * self.seconds_left()
        for style in cycle(self.styles):
            before, start, left = self.successes, self.best.cost, self.seconds_left()
            self.follows_clock = is_last = 0 < left < switch and self.hope >= LEAST_LAST_HOPE
            style = hot if is_last else style
            length = max(lengths[style], LEAST_ROUND_PART * max(lengths.values()))
            first_rate = min(style.first_rate * (self.heat if style is hot else 1), HOTTEST_RATE)
            if style is hot:
                self.walk.temperature *= kick
            progresses = self._by_the_clock(left) if is_last else (step / (STRETCHES - 1) for step in range(STRETCHES))
            yield from self._round(style._replace(first_rate=first_rate), length, progresses)
            is_promising = style is hot and self._judge_hot_round(start)
            if style is hot:
                is_stuck = self.best.reached == start
                self.heat = min(self.heat * HEAT_GROWTH, 1 / style.first_rate if is_stuck else max(self.heat, 1))
                kick = min(kick * KICK_GROWTH, MOST_KICK) if is_stuck else 1.0
            is_fruitful = is_promising or self.successes > before
            lengths[style] = length * (ROUND_GROWTH if is_fruitful else style.fruitless_growth)
            if is_last:
                lengths, switch = dict.fromkeys(self.styles, float(tuning.FIRST_ROUND_WORK)), 0

    def _judge_hot_round(self, start: int) -> bool:
        """Whether a longer one should beat the cost that it set out from, by the gain over the earlier ones."""
        reached, gain = self.best.reached, max(self.hot_record - self.best.reached, 0)
        is_promising = reached - EXPECTED_GAINS * gain < start and reached <= LIMIT
        self.hot_record = min(self.hot_record, reached)
        self.hope = 1.0 if is_promising else self.hope * (MATCHED_HOPE if reached == start else FRUITLESS_HOPE)
        return is_promising

    def _by_the_clock(self, seconds: float) -> Iterator[float]:
        while (progress := (1 - self.seconds_left() / seconds) / LAST_ROUND_PART) < 1:
            yield max(progress, 0)

    def _round(self, style: Style, length: float, progresses: Iterable[float]) -> Iterator[int]:
        """Yield the work of each stretch. Early ones put up with some violations, so that their price rises slowly."""
        walk, balance, best = self.walk, self.balance, self.best
        if best.exists():
            best.assume()
            walk.accept()
        balance.weight_step, walk.rebuilding_part = style.weight_step, style.rebuilding_part
        weighing_work = LEAST_WEIGHING_WORK + int(min(length / WEIGHINGS, WEIGHING_MEMBER_WORK * self.size))
        for progress in progresses:
            walk.rate = style.first_rate * (style.last_rate / style.first_rate) ** progress**style.bend
            walk.rate *= style.quench ** max(1 - (1 - progress) / QUENCH_PART, 0)
            walk.rate *= 1 if best.exists() else min(MENDING_SIZE / self.size, 1)
            walk.weighing_work = weighing_work + (0 if best.exists() else self.descent_work)
            leniency = max(1 - progress / TOLERANT_PART, 0) if best.exists() else 0
            balance.tolerance = TOLERANCE * self.size * leniency**2
            best.reached = best.reached if 2 * progress > 1 else LIMIT + 1
            yield int(length / STRETCHES) + 1
