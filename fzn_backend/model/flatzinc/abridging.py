"""A short form of an item at which the scanner has stopped, so that the grammar finds its error at once."""

from __future__ import annotations

import re
from bisect import bisect_right

STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
WORD = re.compile(rf'%.*|((?:{STRING}|[^\s%"]+|")+)'.encode())  # all between blanks and comments
SEQUEL_BYTES = 1000  # This much is kept after the stop, for the message to quote.


class Abridgement:
    """The item without its comments, the list members that the scanner has passed, and most of what follows."""

    def __init__(self, source: bytes, start: int, cuts: list[int], stop: int, end: int) -> None:
        """The numbers are places in the source. The cuts alternate between starts and ends."""
        self.source = source
        self.start = start
        self.stop = stop
        self.starts: list[int] = []  # of the words, in the text
        self.spans: list[tuple[int, int]] = []  # and in the source
        self.words: list[str] = []
        ends = [start, *cuts, min(end, stop + SEQUEL_BYTES)]
        for first, last in zip(ends[::2], ends[1::2], strict=True):
            for match in WORD.finditer(source, first, last):
                if match[1]:
                    self._add(match[1].decode(errors="replace"), match.span())
            if last < ends[-1] and source[last - 1] in b"([":
                self._add("0", (last, last))  # in the place of the members that are cut
        self.text = " ".join(self.words)

    def _add(self, word: str, span: tuple[int, int]) -> None:
        self.starts.append(self.starts[-1] + len(self.words[-1]) + 1 if self.words else 0)
        self.spans.append(span)
        self.words.append(word)

    def lines_before(self, location: int) -> int | None:
        """How many lines of the item precede an error at that place. None if abridging may have caused it."""
        word = bisect_right(self.starts, location) - 1
        first, last = self.spans[word]
        place = min(first + location - self.starts[word], last)
        return self.source.count(b"\n", self.start, place) if place <= self.stop else None
