"""Divides the variables into blocks, so that few rows join them.

Parts are merged along the rows that span fewest of them. A merge must take more rows out of the border than it adds to
the area of the blocks, or else one of its rows must be longer than all that it adds to the largest part.

Source: the first measure follows the "white area" by which GCG ranks decompositions.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.blocks.statement import Choice, Row, Statement, Table, clipped, span_of, sparse


class Block(NamedTuple):
    variables: list[int]
    rows: list[Row]


def blocks_of(statement: Statement, parts: list[list[int]]) -> tuple[list[Block], list[Row]]:
    """With their own rows, and the rows that join them. No diagram can hold a row of a wide variable."""
    blocks, joining = [Block(part, []) for part in parts], list[Row]()
    owners = {variable: number for number, part in enumerate(parts) for variable in part}
    spend(len(statement.rows))
    for row in statement.rows:
        touched = set(map(owners.__getitem__, row.terms))
        is_inner = len(touched) == 1 and not statement.choices[min(row.terms)].is_wide
        (blocks[touched.pop()].rows if is_inner else joining).append(row)
    return blocks, joining


def partition(statement: Statement, rows: list[Row]) -> list[list[int]]:
    """Only these rows may hold a block together. A wide variable stays by itself."""
    wide = {variable for variable, choice in statement.choices.items() if choice.is_wide}
    uses = Counter(chain.from_iterable(row.terms for row in statement.rows))
    scopes = Counter(frozenset(row.terms) for row in rows if wide.isdisjoint(row.terms))
    # A variable of a single row, such as a penalty, goes wherever that row goes.
    pendants = {variable for variable, count in uses.items() if count == 1}
    cores = Counter[frozenset[int]]()
    for scope, count in scopes.items():
        cores[scope - pendants] += count
    owners = _merged(cores, len(statement.rows), len(statement.choices) - len(pendants))
    for scope in scopes:
        if len(parts := {owners[variable] for variable in scope - pendants}) == 1:
            owners |= dict.fromkeys(scope & pendants, parts.pop())
    blocks: dict[int, list[int]] = {}
    for variable in statement.choices:
        blocks.setdefault(owners.get(variable, variable), []).append(variable)
    return list(blocks.values())


def _merged(scopes: Counter[frozenset[int]], rows: int, variables: int) -> dict[int, int]:
    """For each variable, the one that stands for its part."""
    members = {variable: [variable] for variable in chain.from_iterable(scopes)}
    owners = {variable: variable for variable in members}
    longest, refused = {scope: len(scope) for scope in scopes}, set[frozenset[int]]()
    while spans := [len(scope) for scope in scopes if len(scope) > 1 and scope not in refused]:
        span, parts_before = min(spans), len(members)
        for scope, count in scopes.most_common():
            if len(scope) == span:
                parts = sorted({owners[variable] for variable in scope}, key=lambda part: (len(members[part]), part))
                sizes = [len(members[part]) for part in parts]
                area = sum(sizes) ** 2 - sum(size * size for size in sizes)
                is_covered = sum(sizes[:-1]) < longest[scope] and 2 * sum(sizes) <= variables
                if count * variables**2 < rows * area and not is_covered:
                    refused.add(scope)
                    continue
                for part in parts[:-1]:
                    owners |= dict.fromkeys(members[part], parts[-1])
                    members[parts[-1]] += members.pop(part)
        spend(len(scopes) // 2)
        if len(members) < parts_before:
            spend(sum(map(len, scopes)) // 8)
            before, lengths, scopes, longest, refused = scopes, longest, Counter(), {}, set()
            for scope, count in before.items():
                if len(merged := frozenset(map(owners.__getitem__, scope))) > 1:
                    scopes[merged] += count
                    longest[merged] = max(longest.get(merged, 0), lengths[scope])
    return owners


def by_value(statement: Statement) -> Statement:
    """With a Boolean for each value of a variable whose values load different rows, as the bin of an item does.

    The rows that read such a variable in any other way are left out.
    """
    hot: dict[Table, int] = {}  # the only value at which a table is not zero, or -1
    loaded: dict[int, set[int]] = {}
    for row in statement.rows:
        spend(1 + len(row.terms) // 4)
        for table in set(row.terms.values()).difference(hot):
            places = [place for place, number in enumerate(table) if number]
            hot[table] = places[0] if len(places) == 1 else -1
        if not row.is_cardinality():
            for variable, table in row.terms.items():
                if len(table) > 2 and hot[table] >= 0:
                    loaded.setdefault(variable, set()).add(hot[table])
    firsts, choices, costs, rows = dict[int, int](), dict(statement.choices), dict(statement.costs), list[Row]()
    constant, end = statement.constant, max(choices, default=0) + 1
    for variable in sorted(variable for variable, places in loaded.items() if len(places) > 1):
        choice, firsts[variable] = choices.pop(variable), end
        table, offset = sparse(costs.pop(variable, (0,)))
        flags = range(end, end := end + len(choice.values))
        choices |= {
            flag: Choice(choice.root, (0, 1), flagged=value) for flag, value in zip(flags, choice.values, strict=True)
        }
        costs |= {flag: (0, cost) for flag, cost in zip(flags, table, strict=False) if cost}
        constant += offset
        rows.append(Row(dict.fromkeys(flags, (0, 1)), ((1, 1),)))
    for row in statement.rows:
        split = {variable: table for variable, table in row.terms.items() if variable in firsts}
        if all(hot[table] >= 0 for table in split.values()):
            terms = {variable: table for variable, table in row.terms.items() if variable not in split}
            terms |= {firsts[variable] + hot[table]: (0, table[hot[table]]) for variable, table in split.items()}
            if (accepted := clipped(row.accepted, *span_of(terms))) is not None:
                rows.append(Row(terms, accepted))
    return Statement(choices, rows, costs, constant)
