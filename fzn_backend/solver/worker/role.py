"""A worker's place among the others, and who watches it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple


class Role(NamedTuple):
    number: int = 0
    workers: int = 1  # that there were when it began
    is_remote: bool = False  # so that others may join, however few they are
    takes_batches: bool = False  # whether an enumeration may submit many solutions at once
    is_reader: bool = False  # it never searches, and only reads the solutions of a cluster's workers
    log: Callable[[str], None] | None = None

    @property
    def has_company(self) -> bool:
        return self.workers > 1 or self.is_remote

    def say(self, text: str) -> None:
        if self.log:
            self.log(text)
