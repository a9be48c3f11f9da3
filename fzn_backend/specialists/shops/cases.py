"""Finds the modes of an operation by probing: the ways to settle its demands and durations, and what follows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Generator
from contextlib import closing
from itertools import chain, islice
from random import Random
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.posting.encoder import Encoder, Literal, View, negation
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.lags import Lags
from fzn_backend.specialists.shops.shop import Need
from fzn_backend.specialists.shops.uses import Use

PATH_STEPS = 3000  # The search for the variables that lie beyond a start, or before it, takes this many steps.
SHOP_PROBING_WORK = 40_000  # The reading is given up when probing has taken this much work for each task.
SHOP_PROBING_CREDIT = 500  # Probing starts with the allowance of this many tasks, and earns the rest task by task.


class NoShopError(Exception):
    """The model is not one that the search for schedules could help with."""


class Case(NamedTuple):
    """A mode as the kernel sees it. Times count from the variable at which the operation starts."""

    literals: list[Literal]  # that choose it
    needs: list[Need]
    window: tuple[int, int]  # of that variable
    stretch: int  # how much longer than its needs it may last
    beyond: dict[int, int]  # by signed variable, how far that lies beyond at least
    within: dict[int, int]  # and how far at most
    lows: dict[int, int]  # the lower bounds that it raises


class Prober:
    def __init__(self, encoder: Encoder, lags: Lags, stops: Container[int]) -> None:
        """Paths of lags end at the stops."""
        self.encoder, self.engine, self.lags, self.stops = encoder, encoder.engine, lags, stops
        self.selectors, self.random = _selectors(encoder), Random(0)
        self.is_hasty = False  # Once half the credit is spent, it does without the dear propagators.
        self.last_work = self.engine.work() + SHOP_PROBING_WORK * SHOP_PROBING_CREDIT

    def cases(self, start: int, uses: list[Use]) -> list[Case]:
        """If there are too many, as there are teams for a task, then a sample of them."""
        self.last_work += SHOP_PROBING_WORK * len(uses)
        self.is_hasty = (
            self.is_hasty or self.engine.work() > self.last_work - SHOP_PROBING_WORK * SHOP_PROBING_CREDIT // 2
        )
        views = [view for use in uses for view in (use.demand, use.duration)]
        selectors = [item for view in views for item in self.selectors.get(plus_side(view.variable), ())]
        selectors = [view for view in dict.fromkeys(selectors) if view.variable not in self.stops]
        found = self._explore(start, uses, selectors, tuning.MOST_MODES + 1)
        if len(found) > tuning.MOST_MODES:
            dives = []
            for _ in range(tuning.MOST_MODES):
                dives += self._explore(start, self.random.sample(uses, len(uses)), selectors, 1)
            found = list({frozenset(case.needs): case for case in dives}.values())
        if not found:
            raise NoShopError
        return found

    def _explore(self, start: int, uses: list[Use], selectors: list[View], most: int) -> list[Case]:
        first = self.engine.entry_count()
        self.engine.set_hasty(self.is_hasty)
        try:
            with closing(self._settle(uses, selectors, [])) as ways:
                return [self._case(start, uses, literals, first) for literals in islice(ways, most)]
        finally:
            self.engine.set_hasty(False)

    def _settle(self, uses: list[Use], selectors: list[View], literals: list[Literal]) -> Generator[list[Literal]]:
        """It yields while the literals are assumed. A duration with many values and no selector is left open."""
        encoder, bounds = self.encoder, self.encoder.bounds
        present = [use for use in uses if bounds(use.demand)[1] > 0]
        durations = (use.duration for use in present if encoder.size(use.duration) <= tuning.TIMED_VALUES)
        spend(1 + len(present) // 2)
        views = chain((use.demand for use in present), selectors, durations)
        undecided = next((view for view in views if len(set(bounds(view))) > 1), None)
        if undecided is None:
            yield literals
            return
        if len(literals) >= tuning.MOST_MODES or self.engine.work() > self.last_work:
            raise NoShopError
        greatest = encoder.at_least(undecided, bounds(undecided)[1])
        for literal in (greatest, negation(greatest)):
            with assuming(self.engine, literal) as is_possible:
                if is_possible:
                    yield from self._settle(present, selectors, [*literals, literal])

    def _case(self, start: int, uses: list[Use], literals: list[Literal], first_entry: int) -> Case:
        bounds, demands, stretch = self.encoder.bounds, Counter[Need](), 0
        low, high = self.engine.bounds(start)
        for use in uses:
            if (demand := bounds(use.demand)[0]) and bounds(use.duration)[1] > 0:
                shortest, longest = bounds(use.duration)
                demands[Need(use.resource, shortest, 0, use.start.offset, use.kind)] += demand
                stretch = max(stretch, longest - shortest)
                low = low if use.release is None else max(low, use.release)
        entries = range(first_entry, self.engine.entry_count())
        spend(1 + len(entries) // 8)
        before = self.lags.beyond(opposite(start), self.stops, PATH_STEPS)
        return Case(
            literals,
            [need._replace(demand=demand) for need, demand in demands.items()],
            (low, high),
            stretch,
            self.lags.beyond(start, self.stops, PATH_STEPS),
            {opposite(variable): -lag for variable, lag in before.items()},
            dict(map(self.engine.literal_at, entries)),
        )


def _selectors(encoder: Encoder) -> dict[int, list[View]]:
    """For a variable that an index or an exactly-one row decides, those views. Modes may differ in nothing else."""
    found: dict[int, list[View]] = {}
    for row in encoder.structures.exactly_ones:
        options = encoder.views([*row.options.values()])
        found |= dict.fromkeys([plus_side(view.variable) for view in options], options)
    rows = dict(found)
    for equation in encoder.named("int_lin_eq"):
        if len(equation.arguments[1]) <= tuning.MOST_MODES:
            variables = [plus_side(view.variable) for view in encoder.views(equation.arguments[1])]
            others = [variable for variable in variables if variable not in rows]
            sources = {id(rows[variable]): rows[variable] for variable in variables if variable in rows}
            if len(others) == len(sources) == 1:
                found[others[0]] = next(iter(sources.values()))
    for index, _, result in (element.arguments for element in encoder.named("array_int_element")):
        if encoder.size(encoder.view(index)) <= tuning.MOST_MODES:
            found[plus_side(encoder.view(result).variable)] = [encoder.view(index)]
    found.pop(0, None)
    return found
