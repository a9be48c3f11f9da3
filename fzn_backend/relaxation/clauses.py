"""Rows for clauses. Literals that exclude each other in pairs get one row for each clique."""

from __future__ import annotations

from fzn_backend.kernel.signs import opposite, variable_of
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.presolve.cliques import covering_cliques
from fzn_backend.relaxation.rows import Rows


def add_clauses(rows: Rows) -> None:
    pairs = []
    for nogood in rows.engine.nogoods.permanent():
        is_gap = len(nogood) == 2 and variable_of(nogood[0]) == opposite(variable_of(nogood[1]))
        if is_gap or frozenset(nogood) in rows.implied:
            continue
        if any(rows.engine.truth(own) is False or rows.is_cost(variable_of(own)) for own in nogood):
            continue
        literals = [own for own in nogood if rows.engine.truth(own) is None]
        if len(literals) == 2 and all(map(rows.is_plain, literals)):
            pairs.append(literals)
        elif literals:
            _add_clause(rows, [negation(own) for own in literals])
    _add_exclusions(rows, pairs)


def add_at_most_one(rows: Rows, literals: list[Literal]) -> None:
    rows.add([1] * len(literals), list(map(rows.encoder.indicator, literals)), 1)


def _add_exclusions(rows: Rows, pairs: list[list[Literal]]) -> None:
    numbers: dict[Literal, int] = {}
    neighbours: dict[int, set[int]] = {}
    edges = [[numbers.setdefault(literal, len(numbers)) for literal in pair] for pair in pairs]
    for first, second in edges:
        if first != second:
            neighbours.setdefault(first, set()).add(second)
            neighbours.setdefault(second, set()).add(first)
    literals = list(numbers)
    cliques: dict[int, set[int]] = {}  # the numbers of those that each literal is in
    for number, clique in enumerate(covering_cliques(neighbours, 3)):
        rows.encoder.applied["recovered at-most-ones"] += 1
        add_at_most_one(rows, [literals[member] for member in clique])
        for member in clique:
            cliques.setdefault(member, set()).add(number)
    for pair, (first, second) in zip(pairs, edges, strict=True):
        if first not in cliques or cliques[first].isdisjoint(cliques.get(second, ())):
            add_at_most_one(rows, pair)


def _add_clause(rows: Rows, literals: list[Literal]) -> None:
    *others, (variable, bound) = sorted(literals, key=rows.is_plain, reverse=True)
    if not all(map(rows.is_plain, others)) or rows.engine.is_extension(variable):
        return
    if rows.is_plain((variable, bound)):
        rows.add([-1] * len(literals), [rows.encoder.indicator(literal) for literal in literals], -1)
    else:
        rows.add_unless([(1, opposite(variable))], -bound, others)
