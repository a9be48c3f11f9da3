"""Rows for clauses. Literals that exclude each other in pairs get one row for each clique."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import opposite, variable_of

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.model.presolve.cliques import covering_cliques, neighbours_of
from fzn_backend.posting.constraints.linears import gather
from fzn_backend.posting.encoder import TRUE, Literal, View, negation


def add_clauses(rows: Rows) -> None:
    pairs = []
    rows.left_out.extend(bytes(rows.engine.variable_count() - len(rows.left_out)))
    for nogood in rows.engine.nogoods.permanent(bytes(rows.left_out)):
        spend(1 + len(nogood) // 4)
        if _is_known(rows, nogood):
            continue
        truths = [rows.engine.truth(literal) for literal in nogood]
        literals = [literal for literal, truth in zip(nogood, truths, strict=True) if truth is None]
        if False in truths or True in [rows.is_cost(variable_of(literal)) for literal in literals]:
            continue
        if len(literals) < len(nogood) and _is_known(rows, literals):
            continue
        if len(literals) == 2 and all(map(rows.is_plain, literals)):
            pairs.append(literals)
        elif literals:
            _add_clause(rows, [negation(literal) for literal in literals])
    _add_exclusions(rows, pairs)


def _is_known(rows: Rows, nogood: list[Literal]) -> bool:
    """Whether it is a gap in a domain, or a clause of a lookup, whose own rows say more."""
    if len(nogood) == 2:
        first, second = nogood
        if variable_of(first) == opposite(variable_of(second)):
            return True
        if first in rows.supports.get(negation(second), ()) or second in rows.supports.get(negation(first), ()):
            return True
    for taken in nogood:
        if taken in rows.supports and rows.supports[taken] >= {negation(other) for other in nogood if other != taken}:
            return True
    return False


def add_at_most_one(rows: Rows, literals: list[Literal]) -> None:
    rows.add([1] * len(literals), list(map(rows.encoder.indicator, literals)), 1)


def _add_exclusions(rows: Rows, pairs: list[list[Literal]]) -> None:
    neighbours = neighbours_of(pairs)
    _add_switched_capacities(rows, neighbours)
    cliques: dict[Literal, set[int]] = {}  # the numbers of those that each literal is in
    for number, clique in enumerate(covering_cliques(neighbours, 3)):
        rows.encoder.applied["recovered at-most-ones"] += 1
        add_at_most_one(rows, clique)
        for member in clique:
            cliques.setdefault(member, set()).add(number)
    for first, second in pairs:
        if first not in cliques or cliques[first].isdisjoint(cliques.get(second, ())):
            add_at_most_one(rows, [first, second])


def _add_switched_capacities(rows: Rows, neighbours: dict[Literal, set[Literal]]) -> None:
    """A literal that excludes all the terms of a knapsack, as a closed warehouse does, takes its capacity away."""
    if not neighbours:
        return
    excluded = {rows.encoder.indicator(literal)[:2]: others for literal, others in neighbours.items()}
    for linear in rows.encoder.inequalities.linears.values():
        terms, limit, condition = linear.inequality()
        if condition != TRUE:
            continue
        terms, limit = gather(rows.encoder, [1] * len(terms), [View(*term) for term in terms], limit)
        if len(terms) >= tuning.LEAST_ITEMS and all((1, variable) in excluded for _, variable in terms):
            common = set.intersection(*[excluded[1, variable] for _, variable in terms])
            if common:
                room, closed = limit - rows.encoder.span(terms)[0], rows.encoder.indicator(min(common))
                rows.add([1] * len(terms) + [room], [*(View(*term) for term in terms), closed], limit)


def _add_clause(rows: Rows, literals: list[Literal]) -> None:
    bounds = [literal for literal in literals if not rows.is_plain(literal)]
    if not bounds:
        rows.add([-1] * len(literals), [rows.encoder.indicator(literal) for literal in literals], -1)
    elif len(bounds) == 1 and not (rows.engine.is_extension(variable_of(bounds[0])) or rows.is_left_out(bounds[0])):
        variable, bound = bounds[0]
        rows.add_unless([(1, opposite(variable))], -bound, list(filter(rows.is_plain, literals)))
