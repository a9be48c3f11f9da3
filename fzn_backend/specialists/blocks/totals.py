"""Makes one joining row of those that add up the same terms, such as the shortage and the surplus of one shift.

Its total becomes a variable, which costs what the slack variables of those rows would. The master problem is then
smaller, and its duals cannot drift apart.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.specialists.blocks.functions import MOST_VALUES
from fzn_backend.specialists.blocks.partition import Block
from fzn_backend.specialists.blocks.statement import Choice, Row, Statement, Table, span_of

Member = tuple[Row, int, int]  # a row, the sign of the common terms in it, and its slack variable or -1


def with_totals(statement: Statement, blocks: list[Block], joining: list[Row]) -> tuple[list[Block], list[Row]]:
    """Returns the new blocks and joining rows. The statement gains the new variables."""
    uses = Counter(chain.from_iterable(row.terms for row in statement.rows))
    singles = [variables[0] for variables, _ in blocks if len(variables) == 1]
    slacks = {single for single in singles if uses[single] == 1 and not statement.choices[single].is_wide}
    groups: dict[tuple[tuple[int, Table], ...], list[Member]] = {}
    rows, added, removed, variable = [], [], set[int](), max(statement.choices, default=0)
    for row in joining:
        spend(len(row.terms))
        slack = min(slacks.intersection(row.terms), default=-1)
        terms = sorted(term for term in row.terms.items() if term[0] != slack)
        sign = -1 if terms and next(filter(None, terms[0][1])) < 0 else 1
        key = tuple((one, tuple(sign * number for number in table)) for one, table in terms)
        groups.setdefault(key, []).append((row, sign, slack))
    for key, members in groups.items():
        least, most = span_of(dict(key))
        may_merge = len(members) > 1 and 0 < most - least < MOST_VALUES
        costs = _costs(statement, members, range(least, most + 1)) if may_merge else {}
        if len(costs) < 2:
            rows += [row for row, _, _ in members]
            continue
        variable += 1
        statement.choices[variable], statement.costs[variable] = Choice(-1, tuple(costs)), tuple(costs.values())
        rows.append(Row({**dict(key), variable: tuple(-total for total in costs)}, ((0, 0),)))
        added.append(Block([variable], []))
        removed.update(slack for _, _, slack in members)
    return [block for block in blocks if block.variables[0] not in removed] + added, rows


def _costs(statement: Statement, members: list[Member], totals: range) -> dict[int, int]:
    """Of the totals that all the rows accept."""
    costs = dict.fromkeys(totals, 0)
    for row, sign, slack in members:
        accepted, table = IntegerSet(row.accepted), row.terms.get(slack, (0,))
        options = sorted(zip(statement.costs.get(slack, [0] * len(table)), table, strict=True), reverse=True)
        spend(len(options) * (1 + len(totals) // 16))
        cheapest = dict[int, int]()
        for cost, number in options:
            fitting = accepted.preimage(sign, number) & IntegerSet.between(totals[0], totals[-1])
            cheapest |= dict.fromkeys(fitting, cost)
        costs = {total: cost + cheapest[total] for total, cost in costs.items() if total in cheapest}
    return costs
