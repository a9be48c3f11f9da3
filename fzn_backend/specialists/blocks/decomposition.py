"""From the statement of a model to its kinds of block, and the rows that join them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from math import gcd
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.ordering.orders import Skeleton
from fzn_backend.model.ordering.width import Hypergraph
from fzn_backend.posting.encoder import Encoder, Literal, negation
from fzn_backend.specialists.blocks.contraction import Contraction
from fzn_backend.specialists.blocks.diagram import Diagram
from fzn_backend.specialists.blocks.kinds import UNTOLD, Kind
from fzn_backend.specialists.blocks.network import Network
from fzn_backend.specialists.blocks.partition import by_value, partition
from fzn_backend.specialists.blocks.reading import read_statement
from fzn_backend.specialists.blocks.statement import Choice, Ranges, Row, Statement, Table, span_of
from fzn_backend.specialists.blocks.totals import with_totals

MOST_JOINING = 4000  # The master problem has at most this many rows and kinds.
SHORT_ROW = 12  # A row with at most this many variables says which of them belong side by side.
MOST_OVERFLOWS = 2  # Once this many rows have overflowed the diagram of a block, the rest join the master problem.
LARGEST_NUMBER = 2**40  # of a cost or a limit
Form = tuple[tuple[tuple[int, Table], ...], Ranges]  # a row, over the places of the variables in their block
Entries = tuple[tuple[int, Table], ...]  # of a variable: its joining rows, and its tables in them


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


class Programme(NamedTuple):
    network: Network
    order: list[int]  # of the places of the variables
    refused: list[int]  # the places of the rows that it does not hold


def candidates(statement: Statement) -> Iterator[tuple[Statement, list[list[int]]]]:
    """Rows of cardinalities alone make no block, since a linear relaxation already knows all about them."""
    yield statement, partition(statement, statement.rows)
    statement = by_value(statement)
    yield statement, partition(statement, [row for row in statement.rows if not row.is_cardinality()])


def decompose(encoder: Encoder, skeleton: Skeleton) -> Decomposition:
    """Only at the root."""
    for statement, blocks in candidates(read_statement(encoder.simplified, skeleton)):
        owners = {variable: number for number, block in enumerate(blocks) for variable in block}
        inner: list[list[Row]] = [[] for _ in blocks]
        joining = []
        for row in statement.rows:
            parts = set(map(owners.__getitem__, row.terms))
            is_inner = len(parts) == 1 and not statement.choices[next(iter(row.terms))].is_wide
            (inner[parts.pop()] if is_inner else joining).append(row)
        spend(len(statement.rows))
        sizes = [
            len(block)
            for block, rows in zip(blocks, inner, strict=True)
            if len(block) > 2 and (len(rows) > 1 or not rows[0].is_cardinality())
        ]
        if len(sizes) > 1 and 2 * sum(sizes) > len(owners) and len(joining) <= MOST_JOINING:
            rows_of = {block[0]: rows for block, rows in zip(blocks, inner, strict=True)}
            blocks, joining = with_totals(statement, blocks, joining)
            inner = [rows_of.get(block[0], []) for block in blocks]
            return Assembly(encoder, statement, set(skeleton.primary)).assemble(blocks, inner, joining)
    raise NoBlocksError("there are no blocks that few rows join")


class Assembly:
    def __init__(self, encoder: Encoder, statement: Statement, decisions: set[int]) -> None:
        self.encoder, self.statement, self.decisions = encoder, statement, decisions
        self.limits: list[int] = []
        self.is_equation: list[bool] = []
        self.entries: dict[int, list[tuple[int, Table]]] = {}

    def assemble(self, blocks: list[list[int]], inner: list[list[Row]], joining: list[Row]) -> Decomposition:
        choices, costs, numbers = (
            self.statement.choices,
            self.statement.costs,
            dict[tuple[Table, tuple[Form, ...]], int](),
        )
        shapes = []
        for block, rows in zip(blocks, inner, strict=True):
            places = {variable: place for place, variable in enumerate(block)}
            forms = {
                (
                    tuple(sorted(zip(map(places.__getitem__, row.terms), row.terms.values(), strict=True))),
                    row.accepted,
                ): row
                for row in rows
            }
            spend(len(block) + len(rows))
            shape = tuple(len(choices[variable].values) for variable in block), tuple(sorted(forms))
            shapes.append((numbers.setdefault(shape, len(numbers)), [forms[form] for form in shape[1]]))
        most = min(tuning.ALL_BLOCK_ARCS // sum(len(sizes) > 1 for sizes, _ in numbers), tuning.BLOCK_ARCS)
        programmes = [self._derive(*shape, most) for shape in numbers]
        refused = [rows[place] for shape, rows in shapes for place in programmes[shape].refused]
        for row in joining + refused:
            self._join(row)
        equals: dict[tuple[int, tuple[tuple[Table, Entries], ...]], list[list[int]]] = {}
        for block, (shape, _) in zip(blocks, shapes, strict=True):
            ordered = [block[place] for place in programmes[shape].order]
            prices = tuple((costs.get(variable, ()), tuple(self.entries.get(variable, ()))) for variable in ordered)
            equals.setdefault((shape, prices), []).append(ordered)
        if len(self.limits) + len(equals) > MOST_JOINING:
            raise NoBlocksError("its blocks are too wide, or too many")
        if max(map(abs, chain([self.statement.constant], self.limits, *costs.values()))) > LARGEST_NUMBER:
            raise NoBlocksError("its numbers are too large")
        families = [self._family(programmes[shape].network, members) for (shape, _), members in equals.items()]
        description = self._description([block for block in blocks if len(block) > 1], families, len(refused))
        return Decomposition(families, self.limits, self.is_equation, self.statement.constant, description)

    def _derive(self, sizes: Table, forms: tuple[Form, ...], most: int) -> Programme:
        """Short rows go first, from left to right. Of the long ones, those go first that count most options."""
        scopes = {tuple(place for place, _ in terms) for terms, _ in forms if 1 < len(terms) <= SHORT_ROW}
        order = Hypergraph(len(sizes), list(map(list, sorted(scopes)))).narrow_order(list(range(len(sizes))), 0)
        layers = {place: layer for layer, place in enumerate(order)}
        rows = [sorted((layers[place], table) for place, table in terms) for terms, _ in forms]

        def rank(number: int) -> tuple[int, ...]:
            terms = rows[number]
            if len(terms) <= SHORT_ROW and 2 * (terms[-1][0] - terms[0][0]) <= len(sizes):
                return 0, terms[-1][0], -terms[0][0]
            return 1 + (len(terms) > SHORT_ROW), sum(table.count(0) - len(table) for _, table in terms)

        diagram, refused, overflows = Diagram([sizes[place] for place in order]), [], 0
        for number in sorted(range(len(rows)), key=rank):
            terms, accepted, work = rows[number], forms[number][1], diagram.work
            if overflows >= MOST_OVERFLOWS or (
                len(terms) > SHORT_ROW and diagram.count * _growth(terms, accepted) > most
            ):
                refused.append(number)
            elif not diagram.intersect(terms, accepted, most):
                refused.append(number)
                overflows += 1
            self.encoder.engine.add_effort(diagram.work - work)
            spend(2)
        if 2 * len(refused) > len(rows) > 0 and len(sizes) > 1:
            raise NoBlocksError("its blocks are too wide")
        diagram.reduce()
        return Programme(Contraction(diagram).network, order, refused)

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
        for variable in members[0]:
            size, rows = len(choices[variable].values), self.entries.get(variable, ())
            spend(size * (len(members) + len(rows)) // 2)
            if choices[variable].root in self.decisions and len(members[0]) > 1:
                decisions.update(range(len(costs), len(costs) + size))
            costs += self.statement.costs.get(variable, [0] * size)
            entries += [[(row, table[rank]) for row, table in rows if table[rank]] for rank in range(size)]
        literals = [
            [literal for variable in block for literal in self._literals(variable, len(block) == 1)]
            for block in members
        ]
        return Family(Kind(network, costs, entries, literals, 1), literals, frozenset(decisions))

    def _literals(self, variable: int, is_alone: bool) -> list[Literal]:
        """New ones would slow the kernel down, so it gets only those that can change a price."""
        choice: Choice = self.statement.choices[variable]
        matters = variable in self.entries or variable in self.statement.costs or choice.root in self.decisions
        if choice.root < 0 or choice.is_wide or not matters or (is_alone and len(choice.values) > 2):
            return [UNTOLD] * len(choice.values)
        view = self.encoder.root_view(choice.root)
        if choice.flagged is None:
            return self.encoder.each_equals(view, list(choice.values))
        literal = self.encoder.equals(view, choice.flagged)
        return [negation(literal), literal]

    def _description(self, blocks: list[list[int]], families: list[Family], refused: int) -> str:
        variables, sample = self.encoder.simplified.model.variables, max(blocks, key=len)
        choices = [
            choice for choice in map(self.statement.choices.__getitem__, sample) if choice.root in self.decisions
        ]
        names = [variables[root].name + ("" if flagged is None else f" = {flagged}") for root, _, _, flagged in choices]
        kinds = Counter(family.kind.network for family in families if family.decisions)
        return (
            f"{len(blocks)} blocks of {kinds.total()} kinds, such as {', '.join(names[:4])}, ... ({len(names)} decisions), "
            f"with {sum(network.size() for network in kinds)} arcs; {len(self.limits)} rows join them, "
            f"of which {refused} would make a block too wide"
        )


def _growth(terms: list[tuple[int, Table]], accepted: Ranges) -> float:
    """A guess at how many times as large a long row makes a diagram."""
    least, most = span_of(dict(terms))
    step = gcd(*{number for _, table in terms for number in table})
    sums = min(accepted[-1][1] - least, most - accepted[0][0]) // step if accepted else 0
    return 1 + min(sums, len(terms)) / 3
