"""Rows for clauses. Literals that exclude each other in pairs get one row for each clique."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import opposite, plus_side, side_of, variable_of

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.lp.rows.resolution import Resolution
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.model.presolve.cliques import covering_cliques, neighbours_of
from fzn_backend.posting.constraints.linears import gather
from fzn_backend.posting.encoder import TRUE, Literal, View, negation


def add_clauses(rows: Rows, priced: set[int]) -> None:
    pairs = []
    for literals in _resolved(rows, _open_nogoods(rows), priced):
        if len(literals) == 2 and rows.is_plain(literals[0]) and rows.is_plain(literals[1]):
            pairs.append(literals)
        else:
            _add_clause(rows, [negation(literal) for literal in literals])
    _add_exclusions(rows, pairs)


def _open_nogoods(rows: Rows) -> list[list[Literal]]:
    found = []
    rows.left_out.extend(bytes(rows.engine.variable_count() - len(rows.left_out)))
    for nogood in rows.engine.nogoods.permanent(bytes(rows.left_out)):
        spend(1 + len(nogood) // 4)
        if _is_known(rows, nogood):
            continue
        truths = [rows.engine.truth(literal) for literal in nogood]
        literals = [literal for literal, truth in zip(nogood, truths, strict=True) if truth is None]
        if False in truths or True in [rows.is_cost(variable_of(literal)) for literal in literals]:
            continue
        if literals and not (len(literals) < len(nogood) and _is_known(rows, literals)):
            found.append(literals)
    return found


def _resolved(rows: Rows, nogoods: list[list[Literal]], priced: set[int]) -> list[list[Literal]]:
    """Without the Booleans that nothing else needs as columns."""
    encoder, clauses = rows.encoder, []
    numbers: dict[Literal, int] = {}
    literals: list[Literal] = []
    for nogood in nogoods:
        for literal in nogood:
            if literal not in numbers:
                numbers[literal], numbers[negation(literal)] = len(literals), len(literals) + 1
                literals += literal, negation(literal)
        clauses.append([numbers[literal] for literal in nogood])
    needed = rows.variables().union(priced, rows.decisions, encoder.booleans.values())
    needed.update([variable_of(same) for one, _, same in encoder.sameness if rows.engine.count_values(one) > 2])
    needed.update([variable_of(choice) for choices, _, _ in encoder.lookups for choice in choices])
    spare = []
    for number in range(0, len(literals), 2):
        variable = plus_side(variable_of(literals[number]))
        low, high = rows.engine.bounds(variable)
        if high == low + 1 and not (variable in needed or opposite(variable) in needed or rows.engine.owner(variable)):
            spare.append(number)
    if not spare:
        return nogoods
    resolution = Resolution(clauses, len(literals))
    left = resolution.without(spare)
    if resolution.eliminated:
        encoder.applied["resolved Booleans"] += resolution.eliminated
    return [[literals[number] for number in clause] for clause in left]


def _is_known(rows: Rows, nogood: list[Literal]) -> bool:
    """Whether it is a gap in a domain, which it notes, or a clause of a lookup, whose own rows say more."""
    if len(nogood) == 2:
        first, second = nogood
        if variable_of(first) == opposite(variable_of(second)):
            rise, fall = (second, first) if side_of(variable_of(first)) else (first, second)
            rows.gaps.setdefault(variable_of(rise), set()).add((rise[1], -fall[1]))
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
