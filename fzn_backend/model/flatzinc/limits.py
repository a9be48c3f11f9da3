"""A few bytes of FlatZinc can ask for any number of variables. This keeps count of what they ask for."""

from __future__ import annotations

from fzn_backend.base.errors import UnsupportedError

MOST_UNLISTED = 10_000_000


class Allowance:
    """A limit on the entries of arrays and the elements of sets that a file does not list one by one."""

    def __init__(self, file_size: int) -> None:
        self.limit = max(MOST_UNLISTED, file_size)  # a file that lists everything never reaches it
        self.spent = 0

    def spend(self, count: int, name: str, line: int) -> None:
        self.spent += count
        if self.spent > self.limit:
            cause = (
                f"with {name}, the file asks for more array entries and set elements than it may without listing them"
            )
            raise UnsupportedError(f"{cause}; the limit is {self.limit} in all", line)
