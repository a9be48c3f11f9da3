"""What a source of decisions is to the search, and the simplest ones."""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Vector

from fzn_backend.engine.kernel.engine import Engine


class Brancher:
    choice: Literal

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.equalities = self.engine.equalities
        self.trail = self.engine.trail

    def choose(self) -> bool:
        """Put an open literal in `choice`, or return False if there is nothing left to decide."""
        raise NotImplementedError


class Preferences(Brancher):
    """Decides the first open literal of a list."""

    literals: Vector[Literal]
    first_open: int  # a cell

    def __init__(self, engine: Engine, literals: list[Literal]) -> None:
        super().__init__(engine)
        self.literals = literals
        self.first_open = self.trail.add_cell(0)

    def choose(self) -> bool:
        for index in range(self.trail.cells[self.first_open], self.literals.size()):
            if self.trail.is_open(self.literals[index]):
                self.trail.store(self.first_open, index)
                self.choice = self.literals[index]
                return True
        self.trail.store(self.first_open, self.literals.size())
        return False


class BrancherList:
    """Branchers that compiled code can ask by their index. The last one's answer is in `choice`."""

    # Inlined in the .pxd.
    borrow: Callable[[Brancher], None]
    consult: Callable[[int], bool]
    first_to_choose: Callable[[int], int]  # from this index on; `count` if none has a choice
    choice: Literal

    def __init__(self, members: list[Brancher]) -> None:
        self.members, self.count = members, len(members)
        for member in members:
            self.borrow(member)


class SequenceBrancher(Brancher):
    """Each member decides until it has nothing left, which then holds for the rest of the branch."""

    def __init__(self, engine: Engine, members: list[Brancher]) -> None:
        super().__init__(engine)
        self.members = BrancherList(members)
        self.first_open = self.trail.add_cell(0)

    def choose(self) -> bool:
        index = self.members.first_to_choose(self.trail.cells[self.first_open])
        self.trail.store(self.first_open, index)
        self.choice = self.members.choice
        return index < self.members.count
