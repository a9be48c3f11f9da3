"""The branching of `priority_search`: a selector ranks searches by a variable each, and the best runs to its end."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.branching.annotated import Selector

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.annotated import AnnotatedBrancher
from fzn_backend.engine.branching.brancher import Brancher, BrancherList


class PriorityBrancher(AnnotatedBrancher):
    current: int  # a cell: the member that is running, or -1
    finished: int  # cells, one for each member

    def __init__(
        self,
        activity: ActivityBrancher,
        terms: list[tuple[int, int, int, int]],
        members: list[Brancher],
        selector: str,
        seed: int,
    ) -> None:
        super().__init__(activity, terms, selector, "indomain_min", seed)
        self.members = BrancherList(members)
        self.current = self.trail.add_cell(-1)
        self.finished = self.current + 1
        for _ in members:
            self.trail.add_cell(0)

    def choose(self) -> bool:
        index = self.trail.cells[self.current]
        while index < 0 or not self.members.consult(index):
            if index >= 0:
                self.trail.store(self.finished + index, 1)
            index = self.best_unfinished()
            self.trail.store(self.current, index)
            if index < 0:
                return False
        self.choice = self.members.choice
        return True

    def best_unfinished(self) -> int:
        best, best_score = -1, 0.0
        for index in range(self.trail.cells[self.first_open], self.variables.size()):
            self.engine.effort += 4
            if self.trail.cells[self.finished + index] == 0:
                if self.selector == Selector.INPUT_ORDER:
                    return index
                score = self.score(index)
                if best < 0 or score < best_score:
                    best, best_score = index, score
            elif best < 0:
                self.trail.store(self.first_open, index + 1)
        return best
