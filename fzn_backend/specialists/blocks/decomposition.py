"""Finds the blocks of a model, and makes of them the kinds and the joining rows of a master problem."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.names import shown_names
from fzn_backend.model.ordering.orders import Skeleton
from fzn_backend.posting.encoder import Encoder, Literal, negation
from fzn_backend.specialists.blocks.derivation import Programme, Shape, derive, form_of
from fzn_backend.specialists.blocks.kinds import UNTOLD, Kind
from fzn_backend.specialists.blocks.network import Network
from fzn_backend.specialists.blocks.partition import Block, blocks_of, by_value, partition
from fzn_backend.specialists.blocks.reading import read_statement
from fzn_backend.specialists.blocks.statement import Row, Statement, Table, span_of
from fzn_backend.specialists.blocks.totals import with_totals

MOST_JOINING = 4000  # The master problem has at most this many rows and kinds.
LARGEST_NUMBER = 2**40  # of a cost or a limit
SHOWN_DECISIONS = 4


class NoBlocksError(Exception):
    """The message says why, for the log."""


class Family(NamedTuple):
    """Equal blocks."""

    kind: Kind
    literals: list[list[Literal]]  # by block and option; UNTOLD if the kernel has none
    decisions: frozenset[int]  # the options on which to branch; none if the block is a single variable


class Decomposition(NamedTuple):
    families: list[Family]
    limits: list[int]  # of the joining rows, whose sums are at least these
    is_equation: list[bool]
    constant: int
    description: str


def decompose(encoder: Encoder, skeleton: Skeleton) -> Decomposition:
    """Only at the root. Most variables must lie in blocks that know more than a linear relaxation does."""
    for statement, parts in _candidates(read_statement(encoder.simplified, skeleton)):
        blocks, joining = blocks_of(statement, parts)
        sizes = [
            len(variables)
            for variables, rows in blocks
            if len(variables) > 2 and (len(rows) > 1 or not rows[0].is_cardinality())
        ]
        is_loose = len(joining) <= min(tuning.JOINING_PART * len(statement.choices), MOST_JOINING)
        if is_loose and 2 * sum(sizes) > len(statement.choices) >= 2 * max(sizes):
            return Assembly(encoder, statement, set(skeleton.primary)).assemble(blocks, joining)
    raise NoBlocksError("there are no blocks that few rows join")


def _candidates(statement: Statement) -> Iterator[tuple[Statement, list[list[int]]]]:
    yield statement, partition(statement, statement.rows)
    statement = by_value(statement)
    yield statement, partition(statement, [row for row in statement.rows if not row.is_cardinality()])


class Assembly:
    def __init__(self, encoder: Encoder, statement: Statement, decisions: set[int]) -> None:
        """The decisions are roots."""
        self.encoder, self.statement, self.decisions = encoder, statement, decisions
        self.limits: list[int] = []
        self.is_equation: list[bool] = []
        self.entries: dict[int, list[tuple[int, Table]]] = {}  # by variable, its joining rows and its tables in them

    def assemble(self, blocks: list[Block], joining: list[Row]) -> Decomposition:
        blocks, joining = with_totals(self.statement, blocks, joining)
        programmes, refused = self._programmes(blocks)
        for row in joining + refused:
            self._join(row)
        costs, equals = self.statement.costs, dict[tuple[Network, tuple[object, ...]], list[list[int]]]()
        for block, programme in zip(blocks, programmes, strict=True):
            ordered = [block.variables[place] for place in programme.order]
            prices = tuple((costs.get(variable), *self.entries.get(variable, ())) for variable in ordered)
            equals.setdefault((programme.network, prices), []).append(ordered)
        if len(self.limits) + len(equals) > MOST_JOINING:
            raise NoBlocksError("its blocks are too wide, or too many")
        if max(map(abs, chain([self.statement.constant], self.limits, *costs.values()))) > LARGEST_NUMBER:
            raise NoBlocksError("its numbers are too large")
        families = [self._family(network, members) for (network, _), members in equals.items()]
        description = f"{self._description(blocks, families)}; {len(self.limits)} rows join them"
        description += f", of which {len(refused)} would make a block too wide" if refused else ""
        return Decomposition(families, self.limits, self.is_equation, self.statement.constant, description)

    def _programmes(self, blocks: list[Block]) -> tuple[list[Programme], list[Row]]:
        """Of each block, and the rows that they all have left out."""
        numbers, shaped = dict[Shape, int](), []
        for variables, rows in blocks:
            spend(len(variables) + len(rows))
            places = {variable: place for place, variable in enumerate(variables)}
            by_form = {form_of(row, places): row for row in rows}
            sizes = tuple(len(self.statement.choices[variable].values) for variable in variables)
            shape = Shape(sizes, tuple(sorted(by_form)))
            shaped.append((numbers.setdefault(shape, len(numbers)), list(map(by_form.__getitem__, shape.forms))))
        count, derived = max(sum(len(shape.sizes) > 1 for shape in numbers), 1), []
        for shape in numbers:
            if not (programme := derive(shape, count)):
                raise NoBlocksError("its blocks are too wide")
            self.encoder.engine.add_effort(programme.work)
            derived.append(programme)
        refused = [rows[place] for number, rows in shaped for place in derived[number].refused]
        return [derived[number] for number, _ in shaped], refused

    def _join(self, row: Row) -> None:
        """The master problem knows only the least and the greatest sum that it accepts."""
        least, most = span_of(row.terms)
        low, high = (row.accepted[0][0], row.accepted[-1][1]) if row.accepted else (most + 1, most)
        sides = [(1, low)] if low == high else [(1, low)] * (low > least) + [(-1, -high)] * (high < most)
        for sign, limit in sides:
            spend(len(row.terms))
            for variable, table in row.terms.items():
                entry = len(self.limits), table if sign > 0 else tuple(-number for number in table)
                self.entries.setdefault(variable, []).append(entry)
            self.limits.append(limit)
            self.is_equation.append(low == high)

    def _family(self, network: Network, members: list[list[int]]) -> Family:
        choices, costs, entries, decisions = self.statement.choices, list[int](), [], set[int]()
        is_alone = len(members[0]) == 1
        for variable in members[0]:
            size, rows = len(choices[variable].values), self.entries.get(variable, ())
            spend(size * (len(members) + len(rows)) // 2)
            if choices[variable].root in self.decisions and not is_alone:
                decisions.update(range(len(costs), len(costs) + size))
            costs += self.statement.costs.get(variable, [0] * size)
            entries += [[(row, table[rank]) for row, table in rows if table[rank]] for rank in range(size)]
        literals = [[item for variable in block for item in self._literals(variable, is_alone)] for block in members]
        return Family(Kind(network, costs, entries, literals, 1), literals, frozenset(decisions))

    def _literals(self, variable: int, is_alone: bool) -> list[Literal]:
        """New ones would slow the kernel down, so it gets only those that can change a price."""
        choice = self.statement.choices[variable]
        matters = variable in self.entries or variable in self.statement.costs or choice.root in self.decisions
        if choice.root < 0 or choice.is_wide or not matters or (is_alone and len(choice.values) > 2):
            return [UNTOLD] * len(choice.values)
        view = self.encoder.root_view(choice.root)
        if choice.flagged is None:
            return self.encoder.each_equals(view, list(choice.values))
        literal = self.encoder.equals(view, choice.flagged)
        return [negation(literal), literal]

    def _description(self, blocks: list[Block], families: list[Family]) -> str:
        simplified, kinds = self.encoder.simplified, [family for family in families if family.decisions]
        names = {simplified.root_of(term): name for term, name in reversed(list(shown_names(simplified.model)))}
        choices = [[self.statement.choices[variable] for variable in block.variables] for block in blocks]
        largest = max(([item for item in row if item.root in self.decisions] for row in choices), key=len, default=[])
        shown = [names[root] + f" = {value}" * (value is not None) for root, _, _, value in largest if root in names]
        sample = f", such as {', '.join(shown[:SHOWN_DECISIONS])}, ..." if shown else ""
        arcs = sum(network.size() for network in {family.kind.network for family in kinds})
        count = sum(len(family.literals) for family in kinds)
        return f"{count} of {len(kinds)} kinds, with {arcs} arcs; the largest has {len(largest)} decisions{sample}"
