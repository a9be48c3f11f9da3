"""A question that all of a worker's strategies work on together: is there a solution under these assumptions?"""

from __future__ import annotations

from collections.abc import Iterable

from fzn_backend.base.state import Solution
from fzn_backend.posting.encoder import Literal


class AnsweredError(Exception):
    """Ends the turn that has answered an inquiry."""


class Inquiry:
    """While a worker has one, its solutions go here and are not reported."""

    def __init__(self, assumptions: Iterable[Literal] = ()) -> None:
        self.assumptions = tuple(assumptions)
        self.solution: Solution | None = None
        self.core: list[Literal] | None = None  # assumptions that cannot hold together

    def is_open(self) -> bool:
        return self.solution is None and self.core is None
