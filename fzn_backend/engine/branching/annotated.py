"""The branching of `int_search`: a selector picks the variable, and a chooser splits its domain."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.branching.annotated import Chooser, Selector
from cython.cimports.fzn_backend.engine.kernel.native import (
    BROAD,
    Vector,
    halved,
    index_of,
    midpoint,
    negated,
    opposite,
    random_natural,
    scramble,
    variable_of,
    widen,
)

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.brancher import Brancher

IMPACT_RATE = 0.25  # The latest decision makes up this part of a variable's impact.
SELECTORS = {selector.name.lower(): selector for selector in list(Selector)}
# With each chooser, whether its opposite is tried first.
CHOOSERS = {
    "indomain": (Chooser.MINIMUM, False),
    "indomain_min": (Chooser.MINIMUM, False),
    "indomain_max": (Chooser.MAXIMUM, False),
    "indomain_median": (Chooser.MEDIAN, False),
    "indomain_middle": (Chooser.MIDDLE, False),
    "indomain_random": (Chooser.RANDOM, False),
    "indomain_split": (Chooser.SPLIT, False),
    "indomain_reverse_split": (Chooser.SPLIT, True),
    "indomain_split_random": (Chooser.SPLIT_RANDOM, False),
    "indomain_interval": (Chooser.INTERVAL, False),
    "outdomain_min": (Chooser.MINIMUM, True),
    "outdomain_max": (Chooser.MAXIMUM, True),
    "outdomain_median": (Chooser.MEDIAN, True),
    "outdomain_random": (Chooser.RANDOM, True),
}


class AnnotatedBrancher(Brancher):
    """A searched integer is `scale * variable + offset`, with a positive scale."""

    variables: Vector[int]
    scales: Vector[int]
    offsets: Vector[int]
    degrees: Vector[int]
    impacts: Vector[float]  # how many bounds a decision on each has tended to move
    last_entries: int  # the length of the trail at the last decision
    first_open: int  # a cell

    def __init__(
        self, activity: ActivityBrancher, terms: list[tuple[int, int, int, int]], selector: str, chooser: str, seed: int
    ) -> None:
        """Each term is (variable, scale, offset, degree). Unknown names act as the first of their kind."""
        self.activity = activity
        super().__init__(self.activity.engine)
        self.activity.grow()  # the selectors read its counts, and these variables may be new
        for variable, scale, offset, degree in terms:
            self.variables.push_back(variable)
            self.scales.push_back(min(scale, 2**62))
            self.offsets.push_back(max(min(offset, 2**62), -(2**62)))
            self.degrees.push_back(degree)
        self.impacts.resize(self.variables.size())
        self.selector = SELECTORS.get(selector, Selector.INPUT_ORDER)
        self.chooser, self.excludes = CHOOSERS.get(chooser, CHOOSERS["indomain_min"])
        self.first_open = self.trail.add_cell(0)
        self.last_index = -1
        self.seed = seed

    def random_below(self, count: int) -> int:
        self.seed += 1
        return random_natural(scramble(self.seed)) % count

    def choose(self) -> bool:
        if self.last_index >= 0:
            # The same variable is split again, or else each decision would have every variable pruned in turn.
            if self.activity.is_choice_pending and not self.trail.is_fixed(self.variables[self.last_index]):
                self.split(self.variables[self.last_index])
                return True
            moved = max(self.trail.entries.size() - self.last_entries, self.last_entries - self.trail.entries.size())
            self.impacts[self.last_index] = (1 - IMPACT_RATE) * self.impacts[self.last_index] + IMPACT_RATE * moved
        first, count = self.trail.cells[self.first_open], self.variables.size()
        while first < count and self.trail.is_fixed(self.variables[first]):
            first += 1
        self.trail.store(self.first_open, first)
        self.last_index = -1
        if first == count:
            return False
        self.last_index = first if self.selector == Selector.INPUT_ORDER else self.select(first)
        self.last_entries = self.trail.entries.size()
        self.split(self.variables[self.last_index])
        return True

    def select(self, first: int) -> int:
        self.engine.effort += 4 * (self.variables.size() - first)
        best, best_score = first, self.score(first)
        for index in range(first + 1, self.variables.size()):
            if not self.trail.is_fixed(self.variables[index]):
                score = self.score(index)
                if score < best_score:
                    best, best_score = index, score
        return best

    def score(self, index: int) -> float:
        """The variable with the least score goes first."""
        variable = self.variables[index]
        if self.selector == Selector.SMALLEST:
            return 1.0 * self.scales[index] * self.trail.lower[variable] + self.offsets[index]
        if self.selector == Selector.LARGEST:
            return -1.0 * self.scales[index] * self.trail.upper(variable) - self.offsets[index]
        if self.selector == Selector.SMALLEST_LARGEST:
            return 1.0 * self.scales[index] * self.trail.upper(variable) + self.offsets[index]
        if self.selector == Selector.LARGEST_SMALLEST:
            return -1.0 * self.scales[index] * self.trail.lower[variable] - self.offsets[index]
        if self.selector == Selector.OCCURRENCE:
            return -self.degrees[index]
        if self.selector == Selector.IMPACT:
            return -self.impacts[index]
        if self.selector == Selector.RANDOM_ORDER:
            return self.random_below(0x40000000)
        if self.selector == Selector.MAX_REGRET:
            second = self.equalities.nth_value(variable, min(self.trail.width(variable), 1))
            return self.scales[index] * (1.0 * self.trail.lower[variable] - second)
        size = 1.0 * self.equalities.count_values(variable)
        if self.selector == Selector.ANTI_FIRST_FAIL:
            return -size
        if self.selector == Selector.MOST_CONSTRAINED:
            return size + 1.0 / (2 + self.degrees[index])
        if self.selector == Selector.DOM_W_DEG:
            return size / (1 + self.degrees[index] + self.activity.conflicts[index_of(variable)])
        return size

    def split(self, variable: int) -> None:
        low, high = self.trail.lower[variable], self.trail.upper(variable)
        middle = midpoint(low, high)
        if self.chooser in (Chooser.SPLIT, Chooser.SPLIT_RANDOM):
            self.choice = (opposite(variable), -middle)
            if self.chooser == Chooser.SPLIT_RANDOM and self.random_below(2):
                self.choice = negated(self.choice)
        elif self.chooser == Chooser.INTERVAL:
            end = self.first_run_end(variable)
            self.choice = (opposite(variable), -end if end < high else -middle)
        else:
            value = self.pick_value(variable)
            # To exclude the values of a broad domain one by one would take a level each; halves keep their order.
            halves = 1 if self.excludes and self.trail.width(variable) >= BROAD else 0
            if value == low:
                self.choice = (opposite(variable), -middle if halves else -low)
            elif value == high:
                self.choice = (variable, middle + 1 if halves else high)
            elif variable_of(self.equalities.find(variable, value)) < 0 and not self.equalities.has_room(variable):
                self.choice = (opposite(variable), -value)
            else:
                if variable_of(self.equalities.find(variable, value)) < 0:
                    self.engine.make_flag(variable, value)
                self.choice = self.equalities.find(variable, value)
        if self.excludes:
            self.choice = negated(self.choice)

    def pick_value(self, variable: int) -> int:
        if self.chooser == Chooser.MINIMUM:
            return self.trail.lower[variable]
        if self.chooser == Chooser.MAXIMUM:
            return self.trail.upper(variable)
        if self.chooser == Chooser.MIDDLE:
            return self.nearest_middle(variable)
        count = self.equalities.count_values(variable)
        rank = halved(count - 1) if self.chooser == Chooser.MEDIAN else self.random_below(count)
        return self.equalities.nth_value(variable, rank)

    def nearest_middle(self, variable: int) -> int:
        twice_mean = widen(self.trail.lower[variable]) + self.trail.upper(variable)
        below, above = 0, self.equalities.count_values(variable) - 1
        while above - below > 1:
            rank = below + halved(above - below)
            if 2 * widen(self.equalities.nth_value(variable, rank)) <= twice_mean:
                below = rank
            else:
                above = rank
        low, high = self.equalities.nth_value(variable, below), self.equalities.nth_value(variable, above)
        return low if widen(low) + high >= twice_mean else high

    def first_run_end(self, variable: int) -> int:
        low = self.trail.lower[variable]
        inside, outside = 0, self.equalities.count_values(variable)
        while outside - inside > 1:
            rank = inside + halved(outside - inside)
            if self.equalities.nth_value(variable, rank) == low + rank:
                inside = rank
            else:
                outside = rank
        return low + inside
