"""Lists the values that a small constraint allows, once for all the constraints of its shape."""

from __future__ import annotations

from itertools import product
from math import prod
from typing import Any

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.meaning import is_satisfied
from fzn_backend.model.presolve.simplify import Simplified

MOST_TUPLES = 5000  # A constraint is listed if its roots have at most this many combinations of values.
ALL_TUPLES = 50_000  # All the shapes together have at most this many.
MOST_ENTRIES = 1000  # Its arrays must be no longer than this.
Tuples = list[tuple[int, ...]]


class Relations:
    def __init__(self, simplified: Simplified) -> None:
        self.simplified = simplified
        self.known: dict[tuple[object, ...], Tuples] = {}
        self.left = ALL_TUPLES

    def shape(self, constraint: Constraint) -> tuple[list[int], tuple[object, ...]] | None:
        """Its roots that are not fixed, and all else about it. None if it is too large to list."""
        aliases, domains, places = self.simplified.aliases, self.simplified.domains, dict[int, int]()
        parts: list[object] = [constraint.name, self.simplified.one_way.get(constraint)]
        for argument in constraint.arguments:
            items = argument if isinstance(argument, list) else (argument,)
            if len(items) > MOST_ENTRIES:
                return None
            parts.append(len(items))
            for item in items:
                if isinstance(item, Variable):
                    scale, root, offset = aliases.get(item.index) or (1, item.index, 0)
                    domain = domains[root]
                    place = places.setdefault(root, len(places)) if domain.low < domain.high else -1
                    parts.append((scale, place, offset, domain.ranges))
                else:
                    parts.append(item)
        return list(places), tuple(parts)

    def tuples(self, constraint: Constraint, roots: list[int], shape: tuple[object, ...]) -> Tuples | None:
        """The values of those roots. None if there are too many."""
        if (known := self.known.get(shape)) is None:
            domains = [self.simplified.domains[root] for root in roots]
            if (size := prod(domain.size() for domain in domains)) > min(MOST_TUPLES, self.left):
                return None
            self.left -= size * (1 + len(shape) // 16)
            spend(size * (2 + len(shape) // 8))
            rows = product(*domains)
            known = self.known[shape] = [
                row for row in rows if self._allows(constraint, dict(zip(roots, row, strict=True)))
            ]
        return known

    def _allows(self, constraint: Constraint, values: dict[int, int]) -> bool:
        def value_of(term: Any) -> int:
            scale, root, offset = self.simplified.resolve(term.index)
            return scale * values.get(root, self.simplified.domains[root].low) + offset

        way, control = self.simplified.one_way.get(constraint), constraint.arguments[-1]
        if way is not None and bool(value_of(control) if isinstance(control, Variable) else control) != way:
            return True
        return is_satisfied(constraint, value_of)
