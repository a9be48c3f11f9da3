"""For neighbourhoods that keep the order of tasks and positions, and let their times slide.

A resource keeps its chains (engine/search/partial_order.py). A permutation counts as a resource
whose tasks take one unit of time.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import index_of, opposite, variable_of
from fzn_backend.engine.propagators.differences import Differences
from fzn_backend.engine.search.partial_order import PartialOrder
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View, constant, holds_in, value_in

ORDERED_DIFFERENCES = 20_000  # Conditional differences are kept only in a model with fewer differences than this.
PRECEDENCE_WORK = 200  # This much work is charged for each precedence that a neighbourhood keeps.
LONGEST = LIMIT >> 6  # of an offset or a duration in a chain, so that their sums fit a machine word


class KeptOrders:
    """Its precedences hold under a literal, `epoch <= n`, which is made false before the next ones come."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        differences = encoder.inequalities.differences
        listed = differences.listed() if differences.count < ORDERED_DIFFERENCES else []
        self.conditions = [
            (index_of(terms[0][1]), index_of(terms[1][1]), condition)
            for terms, _, condition in listed
            if condition != TRUE
            and index_of(variable_of(condition)) < encoder.posted_variables
            and self._are_wide(terms)
        ]
        structures = encoder.structures
        members = [map(encoder.tasks.__getitem__, item.tasks) for item in structures.resources if not item.is_implied]
        self.resources = [[(*extent, demand) for extent, demand in tasks] for tasks in members]
        sides = [[*side] for item in structures.permutations for side in (item.terms, item.inverse)]
        self.resources += [[(view, constant(1), constant(1)) for view in encoder.views(side)] for side in sides]
        self.timed = {index_of(start.variable) for tasks in self.resources for start, _, _ in tasks}
        self.timed.update(index for item in self.conditions for index in item[:2])
        self.differences: Differences | None = None
        self.centre: list[int] = []
        self.epoch = 0

    def _are_wide(self, terms: list[tuple[int, int]]) -> bool:
        return all(self.encoder.size(View(*term)) > tuning.TIMED_VALUES for term in terms)

    def drop(self) -> None:
        """Only at the root, after propagation."""
        if self.differences and self.differences.count:
            self.differences.clear()
            self.encoder.clause([(self.epoch, self.encoder.engine.bounds(self.epoch)[0] + 1)])

    def keep(self, values: list[int], free: set[int]) -> list[Literal]:
        """The assumptions that keep the order that these values give to all variables but those of the free indices."""
        engine = self.encoder.engine
        if self.differences is None:
            self.differences, self.epoch = Differences(engine), engine.add_extension(0, 0, LIMIT)
            engine.install(self.differences)
        if values is not self.centre:
            self._centre_on(values, self.differences)
        switch = opposite(self.epoch), -engine.bounds(self.epoch)[0]
        self.chains.post(free, switch)
        engine.add_effort(PRECEDENCE_WORK * self.differences.count + tuning.LITERAL_WORK * len(self.conditions))
        held = [condition for first, second, condition in self.held if first not in free and second not in free]
        return [switch, *held]

    def _centre_on(self, values: list[int], differences: Differences) -> None:
        self.centre, self.chains = values, PartialOrder(differences)
        self.held = [item for item in self.conditions if holds_in(values, item[2])]
        for tasks in self.resources:
            placed = [
                (value_in(values, start), value_in(values, duration), value_in(values, demand), *start[1:])
                for start, duration, demand in tasks
                if start.scale == 1 and start.variable and abs(start.offset) < LONGEST
            ]
            self.chains.add_resource([task for task in placed if 0 < task[1] < LONGEST and 0 < task[2] <= LIMIT])
