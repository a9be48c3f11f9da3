"""Shrinks an unsatisfiable set until no member can be spared, and grows a satisfiable one until none can be added.

Members are tried in chunks, which double after a success and halve after a failure, and a core removes all that it
leaves out. What a test cannot decide is tried again later, with more effort.

Source, for the chunks: Junker, "QuickXplain: preferred explanations and relaxations for over-constrained problems",
AAAI 2004.
Unlike QuickXplain, this is a loop over chunks and not a recursion on halves, and the set that shrinking leaves is
minimal but need not be the preferred one.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Generic, NamedTuple, TypeVar

Element = TypeVar("Element", bound=Hashable)


class Verdict(Generic[Element]):
    def __init__(self, is_satisfiable: bool | None, core: list[Element] | None = None) -> None:
        self.is_satisfiable = is_satisfiable  # None if the effort did not suffice
        self.core = core  # if it is not: members that clash, where the test can name some


Test = Callable[[list[Element], int], Verdict[Element]]  # of some members, with so many units of effort


class ShrinkingStep(NamedTuple):
    undecided: int  # members that are yet to be shown needed; the set is minimal when there are none
    effort: int


def shrink(conflict: list[Element], test: Test[Element]) -> Iterator[ShrinkingStep]:
    """The list is changed in place, and is unsatisfiable at every step."""
    needed: set[Element] = set()
    effort = 1
    while waiting := [member for member in conflict if member not in needed]:
        size = max(len(waiting) // 2, 1)
        while waiting:
            yield ShrinkingStep(len(conflict) - len(needed), effort)
            chunk = set(waiting[:size])
            rest = [member for member in conflict if member not in chunk]
            verdict = test(rest, effort)
            if verdict.is_satisfiable is False:
                kept = needed.union(rest if verdict.core is None else verdict.core)
                conflict[:] = [member for member in rest if member in kept]
                waiting = [member for member in waiting[size:] if member in kept]
                size = max(min(2 * size, len(waiting) // 2), 1)
            elif size > 1:
                size //= 2
            else:
                needed |= chunk if verdict.is_satisfiable else set()
                del waiting[0]
        effort *= 4
    yield ShrinkingStep(0, effort)


def left_out(members: list[Element], test: Test[Element]) -> list[Element]:
    """Members without which the rest have a solution, given that the empty set has. Earlier ones are kept first."""
    kept: list[Element] = []
    dropped: list[Element] = []
    size = max(len(members) // 2, 1)
    while members:
        if test(kept + members[:size], 1).is_satisfiable:
            kept, members, size = kept + members[:size], members[size:], 2 * size
        elif min(size, len(members)) > 1:
            size = min(size, len(members)) // 2
        else:
            dropped, members = [*dropped, members[0]], members[1:]
    return dropped
