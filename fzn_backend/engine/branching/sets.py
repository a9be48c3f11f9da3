"""The branching of `set_search`: a selector picks the set, and a chooser puts one element in or out.

Both look at the elements that are still undecided, as they would at the domain of an integer.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.branching.annotated import Chooser, Selector
from cython.cimports.fzn_backend.engine.kernel.native import (
    Literal,
    Vector,
    halved,
    index_of,
    negated,
    variable_of,
    widen,
)

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.annotated import AnnotatedBrancher


class SetBrancher(AnnotatedBrancher):
    literals: Vector[Literal]  # for each set in turn, and its elements in ascending order: that it has the element
    elements: Vector[int]
    starts: Vector[int]  # of each set, and the end of the last
    undecided: Vector[int]  # the places of one set's open literals

    def __init__(
        self,
        activity: ActivityBrancher,
        members: list[tuple[Literal, int, int, int]],
        selector: str,
        chooser: str,
        seed: int,
    ) -> None:
        """Each member is (literal, set, element, degree)."""
        super().__init__(activity, [], selector, {"indomain_reverse_split": "indomain_max"}.get(chooser, chooser), seed)
        self.literals, sets, self.elements, self.degrees = ([member[field] for member in members] for field in range(4))
        self.starts = [place for place in range(len(sets)) if not place or sets[place] != sets[place - 1]]
        self.starts.push_back(len(sets))

    def list_undecided(self, index: int) -> None:
        self.undecided.clear()
        self.engine.effort += self.starts[index + 1] - self.starts[index]
        for place in range(self.starts[index], self.starts[index + 1]):
            if self.trail.is_open(self.literals[place]):
                self.undecided.push_back(place)

    def choose(self) -> bool:
        best, best_score = -1, 0.0
        for index in range(self.trail.cells[self.first_open], self.starts.size() - 1):
            self.list_undecided(index)
            if not self.undecided.empty():
                score = self.score_set()
                if best < 0 or score < best_score:
                    best, best_score = index, score
                if self.selector == Selector.INPUT_ORDER:
                    break
            elif best < 0:
                self.trail.store(self.first_open, index + 1)
        if best < 0:
            return False
        self.list_undecided(best)
        self.choice = self.literals[self.undecided[self.pick_element()]]
        if self.excludes:
            self.choice = negated(self.choice)
        return True

    def score_set(self) -> float:
        """The set with the least score goes first."""
        size, least = 1.0 * self.undecided.size(), 1.0 * self.elements[self.undecided[0]]
        degree = conflicts = 0
        for place in self.undecided:
            degree = max(degree, self.degrees[place])
            conflicts += self.activity.conflicts[index_of(variable_of(self.literals[place]))]
        if self.selector == Selector.SMALLEST:
            return least
        if self.selector == Selector.LARGEST:
            return -1.0 * self.elements[self.undecided.back()]
        if self.selector == Selector.SMALLEST_LARGEST:
            return self.elements[self.undecided.back()]
        if self.selector == Selector.LARGEST_SMALLEST:
            return -least
        if self.selector == Selector.MAX_REGRET:
            return least - self.elements[self.undecided[min(1, self.undecided.size() - 1)]]
        if self.selector == Selector.OCCURRENCE:
            return -degree
        if self.selector == Selector.RANDOM_ORDER:
            return self.random_below(0x40000000)
        if self.selector == Selector.ANTI_FIRST_FAIL:
            return -size
        if self.selector == Selector.MOST_CONSTRAINED:
            return size + 1.0 / (2 + degree)
        return size if self.selector == Selector.FIRST_FAIL else size / (1 + degree + conflicts)

    def pick_element(self) -> int:
        """The rank of the chosen element among the undecided ones."""
        last = self.undecided.size() - 1
        if self.chooser == Chooser.MAXIMUM:
            return last
        if self.chooser == Chooser.MEDIAN:
            return halved(last)
        if self.chooser == Chooser.RANDOM or self.chooser == Chooser.SPLIT_RANDOM:
            return self.random_below(last + 1)
        twice_mean = widen(self.elements[self.undecided[0]]) + self.elements[self.undecided[last]]
        rank = 0
        while (
            self.chooser == Chooser.MIDDLE
            and rank < last
            and widen(self.elements[self.undecided[rank]]) + self.elements[self.undecided[rank + 1]] < twice_mean
        ):
            rank += 1
        return rank
