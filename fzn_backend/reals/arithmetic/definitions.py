"""Orders equations so that each gives one more unknown from those before it, with few unknowns left free."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

Unknown = TypeVar("Unknown", bound=Hashable)


class DefinitionOrder(NamedTuple, Generic[Unknown]):
    steps: list[tuple[int, Unknown]]  # the place of an equation, and what it defines
    free: list[Unknown]
    decided: set[Unknown]  # those that need no free one


def order_definitions(
    unknowns: list[Unknown], members: Sequence[Sequence[Unknown]], results: Sequence[Unknown | None]
) -> DefinitionOrder[Unknown]:
    """Each equation has its members, which are unknowns, and a result. Given the choice, it leaves earlier ones free.

    The result of a linear equation is None: it can give any member that is not the result of another equation.
    """
    produced = {result for result in results if result is not None}
    open_members = [set(listed) for listed in members]
    users: dict[Unknown, list[int]] = {unknown: [] for unknown in unknowns}
    for place, listed in enumerate(open_members):
        for unknown in listed:
            users[unknown].append(place)
    definable = {
        unknown for listed, result in zip(members, results, strict=True) if result is None for unknown in listed
    }
    ordering: DefinitionOrder[Unknown] = DefinitionOrder([], [], set())
    waiting = list(range(len(members)))[::-1]

    def settle(unknown: Unknown) -> None:
        for place in users.pop(unknown):
            open_members[place].discard(unknown)
            waiting.append(place)

    for candidate in [None, *sorted(unknowns, key=lambda unknown: (unknown in produced, unknown in definable))]:
        if candidate is not None and candidate in users:
            ordering.free.append(candidate)
            settle(candidate)
        while waiting:
            place = waiting.pop()
            if len(open_members[place]) == 1:
                (last,) = open_members[place]
                if last == results[place] or (results[place] is None and last not in produced):
                    ordering.steps.append((place, last))
                    if not ordering.free:
                        ordering.decided.add(last)
                    settle(last)
    return ordering
