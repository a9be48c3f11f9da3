"""Which elements of a model are too long for a literal for each value of their index."""

from __future__ import annotations

from collections import Counter

from fzn_backend.base import tuning
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.presolve.tours import Tour

ELEMENT_VALUES_IN_ALL = 400_000  # All elements together use at most this many literals; the longest give way first.
INDEX_VALUES_IN_ALL = 200_000  # At most this many of those are distinct, as each takes a kilobyte with its clauses.
ELEMENTS = frozenset(f"array_{kind}_element" for kind in ("int", "bool", "var_int", "var_bool"))


class ElementPlan:
    """It also has the equations that make the indices of the long ones from several subscripts."""

    def __init__(self, simplified: Simplified, equations: list[Constraint], tours: list[Tour]) -> None:
        self.legs = {leg for tour in tours for leg in tour.legs}  # tours.py states these in another way
        sizes = [
            (index, min(simplified.domains[simplified.root_of(index)].size(), len(item.arguments[1])))
            for item in simplified.constraints
            if item.name in ELEMENTS and isinstance(index := item.arguments[0], Variable) and item not in self.legs
        ]
        self.longest = tuning.ELEMENT_VALUES
        for counted, most in ((sizes, ELEMENT_VALUES_IN_ALL), (list(dict(sizes).items()), INDEX_VALUES_IN_ALL)):
            total = 0
            for size, count in sorted(Counter(size for _, size in counted).items()):
                total += size * count
                if total > most and size > tuning.VALUES_EACH:
                    self.longest = min(self.longest, 3 * size // 4)  # Posting may yet take some values away.
        indices = {index for index, size in sizes if size > self.longest} | {leg.arguments[0] for leg in self.legs}
        self.equations: dict[Term, Constraint] = {
            item.defines: item for item in equations if item.defines is not None and item.defines in indices
        }

    def is_subscript(self, constraint: Constraint) -> bool:
        """Such an equation needs no more than bounds, whatever its annotation asks."""
        return constraint.defines is not None and self.equations.get(constraint.defines) is constraint
