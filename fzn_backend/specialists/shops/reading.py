"""Reads a shop: its operations from the record of structure, and their modes and precedences by probing.

Whatever else the model says is left out. That is safe, as the kernel checks every schedule.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import side_of
from fzn_backend.posting.encoder import Encoder, Extent, Literal, View, negation
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.lags import Lags, posted_inequalities
from fzn_backend.specialists.shops.shop import Mode, Operation, Shop

SHOP_READING_STEPS = 1000  # The reading of a shop is given up after this many steps for each task.
SHOP_PROBING_WORK = 40_000  # The reading is also given up when probing has taken this much work for each task.
SHOP_PROBING_CREDIT = 50  # Probing starts with the allowance of this many tasks, and earns the rest task by task.
LARGEST_TIME = 2**40  # so that sums over all operations fit a machine word
MAKESPAN = -1  # its number among the operations


class Use(NamedTuple):
    resource: int
    task: Extent
    demand: View


class ShopReading(NamedTuple):
    """A shop, and how the kernel speaks of it."""

    shop: Shop
    starts: list[View]  # of each operation
    choices: list[list[list[Literal]]]  # for each mode of each operation, the literals that choose it


class NoShopError(Exception):
    """The model is not one that the searches for shops could help with."""


def read_shop(encoder: Encoder, makespan: int) -> ShopReading | None:
    """Only at the root, after propagation."""
    try:
        return Reader(encoder, makespan).read()
    except (NoShopError, CycleError):
        return None


class Reader:
    def __init__(self, encoder: Encoder, makespan: int) -> None:
        self.encoder = encoder
        self.lags = Lags(encoder.engine, posted_inequalities(encoder, tuning.PRECEDENCE_TERMS))
        resources = [resource for resource in encoder.structures.resources if not resource.is_implied]
        self.capacities = [encoder.bounds(encoder.view(resource.capacity))[1] for resource in resources]
        uses = [
            Use(number, task, demand)
            for number, resource in enumerate(resources)
            for task, demand in map(encoder.tasks.__getitem__, resource.tasks)
            if encoder.bounds(demand)[1] > 0 and encoder.bounds(task.duration)[1] > 0
        ]
        self.last_step = SHOP_READING_STEPS * len(uses)
        self.last_work = encoder.engine.work() + SHOP_PROBING_WORK * SHOP_PROBING_CREDIT
        self.uses = self._by_start(uses)
        self.starts = list(self.uses)
        self.numbers = {start.variable: number for number, start in enumerate(self.starts)} | {makespan: MAKESPAN}

    def read(self) -> ShopReading:
        _require(len(self.numbers) - 1 == len(self.starts) > 1)
        _require(all(start.scale == 1 and start.variable for start in self.starts))
        operations, choices, tails = [], [], []
        for start, uses in self.uses.items():
            cases = list(self._cases(start, uses, []))
            _require(bool(cases))
            gaps = [by_later for _, _, by_later in cases]
            lags = {later: max(row[later] for row in gaps) for later in gaps[0] if all(later in row for row in gaps)}
            tails.append(lags.pop(MAKESPAN, None))
            lags = {later: lag for later, lag in lags.items() if lag >= 0}
            _require(bool(lags) or tails[-1] is not None)
            operations.append(Operation([mode for _, mode, _ in cases], self.encoder.bounds(start)[0], 0, lags))
            choices.append([literals for literals, _, _ in cases])
        Shop(operations, []).urgencies()  # which raises at a cycle
        least = min((tail for tail in tails if tail is not None), default=0)
        shop = Shop([], self.capacities)
        for operation, tail in zip(operations, tails, strict=True):
            lags = self._direct_lags(operation, operations)
            shop.operations.append(operation._replace(tail=least if tail is None else tail, lags=lags))
        _require(max(shop.length(), *self.capacities) < LARGEST_TIME)
        return ShopReading(shop, self.starts, choices)

    def _direct_lags(self, operation: Operation, operations: list[Operation]) -> dict[int, int]:
        """Without those that follow from two others."""
        lags = dict(operation.lags)
        for between, lag in operation.lags.items():
            modes, _, _, further = operations[between]
            shortest = min(mode.duration for mode in modes)
            self._spend(1 + len(further) // 8)
            for later, gap in further.items():
                if later in lags and lags[later] <= lag + shortest + gap:
                    del lags[later]
        return lags

    def _by_start(self, uses: list[Use]) -> dict[View, list[Use]]:
        """Optional tasks are alternatives if each, when it is there, starts at the same variable."""
        synonyms = [self._synonyms(use) for use in uses]
        counts = Counter(start for starts in synonyms for start in starts)
        groups: dict[View, list[Use]] = {}
        for use, starts in zip(uses, synonyms, strict=True):
            if starts:
                groups.setdefault(max(starts, key=counts.__getitem__), []).append(use)
        return groups

    def _synonyms(self, use: Use) -> list[View]:
        """The views that equal its start if it is there, the nearest first; none if it cannot be."""
        found = [use.task.start]
        self.last_work += SHOP_PROBING_WORK
        if self.encoder.bounds(use.demand)[0] > 0 or use.task.start.scale != 1:
            return found
        with assuming(self.encoder.engine, self.encoder.at_least(use.demand, 1)) as is_possible:
            if not is_possible:
                return []
            for _, variable, offset in found:
                self._spend(len(found))
                for later, gap in self.lags.after(variable):
                    same = View(1, later, offset - gap)
                    is_new = side_of(later) == side_of(variable) and same not in found
                    if is_new and (variable, -gap) in self.lags.after(later):
                        found.append(same)
        return found

    def _cases(
        self, start: View, uses: list[Use], literals: list[Literal]
    ) -> Iterator[tuple[list[Literal], Mode, dict[int, int]]]:
        """Each way to settle the demands and durations: the literals that do so, the mode, and its gaps."""
        bounds = self.encoder.bounds
        present = [use for use in uses if bounds(use.demand)[1] > 0]
        views = [use.demand for use in present] + [use.task.duration for use in present]
        self._spend(len(views))
        if undecided := next((view for view in views if len(set(bounds(view))) > 1), None):
            _require(len(literals) < tuning.MOST_MODES)
            greatest = self.encoder.at_least(undecided, bounds(undecided)[1])
            for literal in (greatest, negation(greatest)):
                with assuming(self.encoder.engine, literal) as is_possible:
                    if is_possible:
                        yield from self._cases(start, uses, [*literals, literal])
            return
        durations, demands = {bounds(use.task.duration)[0] for use in present} - {0}, Counter[int]()
        _require(len(durations) <= 1)
        for use in present:
            if bounds(use.task.duration)[0]:
                demands[use.resource] += bounds(use.demand)[0]
        if all(demand <= self.capacities[resource] for resource, demand in demands.items()):
            duration = max(durations, default=0)
            yield literals, Mode(duration, dict(demands)), self._gaps(start, duration)

    def _gaps(self, start: View, duration: int) -> dict[int, int]:
        """How far other operations start beyond its end, by paths that pass none, and likewise the makespan."""
        reached = self.lags.beyond(start.variable, self.numbers, self.last_step - self.lags.steps)
        gaps = {self.numbers[later]: gap for later, gap in reached.items() if later in self.numbers}
        del gaps[self.numbers[start.variable]]
        offsets = {number: self.starts[number].offset if number != MAKESPAN else 0 for number in gaps}
        return {number: gap + offsets[number] - start.offset - duration for number, gap in gaps.items()}

    def _spend(self, steps: int) -> None:
        spend(1 + steps // 8)
        self.lags.steps += steps
        _require(self.lags.steps < self.last_step and self.encoder.engine.work() < self.last_work)


def _require(condition: bool) -> None:
    if not condition:
        raise NoShopError
