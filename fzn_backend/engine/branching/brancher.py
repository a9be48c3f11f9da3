"""What a source of decisions is to the search, and the simplest ones."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Vector

from fzn_backend.engine.kernel.engine import Engine

if TYPE_CHECKING:
    from collections.abc import Callable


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


class Sequence(Brancher):
    """Each member decides until it has nothing left, which then holds for the rest of the branch."""

    borrowed: Vector[object]
    first_open: int  # a cell

    # Inlined in the .pxd.
    borrow: Callable[[Brancher], None]
    consult: Callable[[int], bool]

    def __init__(self, engine: Engine, members: list[Brancher]) -> None:
        super().__init__(engine)
        self.members = members
        self.first_open = self.trail.add_cell(0)
        for member in members:
            self.borrow(member)

    def choose(self) -> bool:
        index = self.trail.cells[self.first_open]
        while index < self.borrowed.size() and not self.consult(index):
            index += 1
        self.trail.store(self.first_open, index)
        return index < self.borrowed.size()
