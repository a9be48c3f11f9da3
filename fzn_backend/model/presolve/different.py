"""Cliques of `!=` that need all their values become all_different constraints, which see that values run out."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.cliques import covering_cliques, neighbours_of
from fzn_backend.model.presolve.simplify import Simplified


def recover_all_different(simplified: Simplified) -> None:
    pairs = {item: pair for item in simplified.constraints if (pair := _different_pair(item)) is not None}
    replaced: dict[int, set[int]] = {}
    for clique in covering_cliques(neighbours_of(pairs.values()), tuning.LEAST_DIFFERENT):
        simplified.checkpoint()
        if not _is_tight(simplified, clique):
            continue
        members = [simplified.model.variables[index] for index in clique]
        simplified.constraints.append(Constraint("sber_all_different", (members,)))
        simplified.applied["recovered all_differents"] += 1
        for index in clique:
            replaced.setdefault(index, set()).update(clique)
    dropped = {constraint for constraint, (first, second) in pairs.items() if second in replaced.get(first, ())}
    if dropped:
        simplified.constraints = [constraint for constraint in simplified.constraints if constraint not in dropped]


def _is_tight(simplified: Simplified, clique: list[int]) -> bool:
    """Whether it has no values to spare. Where it has, as in colouring, the pairs are faster."""
    ranges = sorted(span for index in clique for span in simplified.domains[index].ranges)
    return IntegerSet(ranges).size() <= len(clique)


def _different_pair(constraint: Constraint) -> tuple[int, int] | None:
    if constraint.name == "int_ne":
        first, second = constraint.arguments
    elif constraint.name == "int_lin_ne" and constraint.arguments[::2] in (([1, -1], 0), ([-1, 1], 0)):
        first, second = constraint.arguments[1]
    else:
        return None
    if isinstance(first, Variable) and isinstance(second, Variable) and first is not second:
        return first.index, second.index
    return None
