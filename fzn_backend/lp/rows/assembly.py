"""Collects the rows of all kinds, and makes a linear program of them."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.lp.rows.auxiliaries import add_flows, add_value_counts
from fzn_backend.lp.rows.clauses import add_at_most_one, add_clauses
from fzn_backend.lp.rows.lookups import Lookups
from fzn_backend.lp.rows.meanings import add_meanings
from fzn_backend.lp.rows.products import add_products, add_switches
from fzn_backend.lp.rows.resources import add_resources
from fzn_backend.lp.rows.rows import Rows, signed_terms
from fzn_backend.lp.rows.sparsity import shorten_equations
from fzn_backend.lp.rows.substitution import substitute
from fzn_backend.lp.simplex.integer_program import IntegerProgram, Row
from fzn_backend.lp.simplex.program import LARGEST_SUM
from fzn_backend.lp.simplex.relaxation import Relaxation
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import TRUE, Encoder, View, negation
from fzn_backend.posting.recognition.lags import posted_inequalities


def post_relaxation(
    encoder: Encoder, terms: Terms, limit: int, cost: View, decisions: Iterable[int] = ()
) -> Relaxation | None:
    """Only at the root, after propagation. The cost equals the terms less the limit."""
    if not _fits(encoder, terms, limit, cost):
        return None
    is_a_term = any(plus_side(variable) == plus_side(cost.variable) for _, variable in terms)
    rows = Rows(encoder, 0 if is_a_term else cost.variable, decisions)
    terms, limit = _collect(rows, terms, limit)
    if not _fits(encoder, terms, limit, cost):
        return None
    relaxation = _relaxation(rows, signed_terms([*terms, (cost.scale, opposite(cost.variable))]), limit + cost.offset)
    encoder.engine.install(relaxation)
    return relaxation


def integer_rows(encoder: Encoder, wanted: set[int]) -> Rows:
    """For another relaxation, which has these variables as columns. Beyond the budget, rows are left out."""
    rows = Rows(encoder, 0)
    rows.wanted = wanted
    with encoder.budget():
        _collect(rows, [], 0)
    return rows


def _collect(rows: Rows, terms: Terms, limit: int) -> tuple[Terms, int]:
    """Returns the cost's terms and limit again, with the results of lookups written out."""
    inequalities = rows.encoder.inequalities
    posted = posted_inequalities(rows.encoder) + [linear.inequality() for linear in inequalities.wide]
    add_resources(rows, posted, terms)
    for row, most, condition in posted:
        if rows.is_plain(condition) and not any(rows.is_cost(variable) for _, variable in row):
            rows.add_unless(row, most, [] if condition == TRUE else [negation(condition)])
    add_switches(rows, [(row, most) for row, most, condition in posted if condition == TRUE])
    add_products(rows)
    for group in inequalities.groups:
        add_at_most_one(rows, list(filter(rows.is_plain, group)))
    lookups = Lookups(rows)
    add_flows(rows)
    add_value_counts(rows)
    add_clauses(rows, {plus_side(variable) for _, variable in terms})
    terms, limit = lookups.complete(terms, limit)
    priced = [plus_side(variable) for _, variable in terms]
    add_meanings(rows, priced)
    shorten_equations(rows)
    substitute(rows, set(priced))
    return terms, limit


def _fits(encoder: Encoder, terms: Terms, limit: int, cost: View) -> bool:
    if not terms or max(terms)[0] > LARGEST_SUM:
        return False
    return encoder.inequalities.magnitude([*terms, cost[:2]]) + abs(limit + cost.offset) <= LARGEST_SUM


def _relaxation(rows: Rows, objective: list[tuple[int, int]], total: int) -> Relaxation:
    """The auxiliary columns come last."""
    named = dict.fromkeys(variable for terms in (objective, *rows.ranges) for _, variable in terms)
    variables = [variable for variable in named if variable >= 0]
    columns = {name: column for column, name in enumerate(variables + [name for name in named if name < 0])}

    def numbered(terms: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
        return [(weight, columns[variable]) for weight, variable in terms]

    matrix: list[Row] = [(numbered(objective), total, total)]
    matrix += [(numbered(terms), low, high) for terms, (low, high) in rows.ranges.items()]
    spans = [rows.engine.bounds(variable) if variable >= 0 else (0, 1) for variable in columns]
    return Relaxation(rows.engine, IntegerProgram(variables, spans, matrix))
