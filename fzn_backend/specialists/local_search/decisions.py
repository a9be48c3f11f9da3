"""The decisions that belong to no permutation, by number, and what all their families of moves share."""

from __future__ import annotations

from operator import itemgetter

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, narrow, widen
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, VIOLATION
from cython.cimports.fzn_backend.specialists.local_search.decisions import allows, assign, value_of
from cython.cimports.fzn_backend.specialists.local_search.records import Decision, Proposal

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.blame import Blame
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.groups import find_groups
from fzn_backend.specialists.local_search.moves import Moves

RECREATING_VALUES = 256  # Only a decision with at most this many values has them all tried.
CULPRIT_TRIES = 4  # A violation is traced back this often, to find a decision that has not moved yet.


class Decisions:
    """A small domain that has holes, or values that break a constraint by themselves, is listed."""

    records: Vector[Decision]
    members: Vector[int]  # by the number of a node, or -1
    options: Vector[int]  # the values of each listed domain
    is_allowed: Vector[int]  # for each value between the bounds of such a domain
    grouped: Vector[int]  # the members of one group after another
    spans: Vector[Pair]  # of the groups of one member after another: where each begins, and its size

    def __init__(self, model: ForwardModel) -> None:
        self.nodes, self.groups = model.decisions, find_groups(model) if model.decisions else {}
        self.members.assign(len(model.graph.nodes), -1)
        for node in self.nodes:
            self.members[node.number] = self.records.size()
            domain, barred = model.domain_of(node), model.barred.get(node, set())
            is_listed = (barred or domain.gaps()) and node.high - node.low < tuning.INDEXED_VALUES
            values = [value for value in domain if value not in barred] if is_listed else []
            spend(1 + len(values) // 8)
            first, mask = self.options.size(), self.is_allowed.size()
            self.records.push_back(Decision(node.number, node.low, node.high, first, len(values), mask, 0, 0, 0))
            self.is_allowed.resize(mask + (node.high - node.low + 1 if values else 0))
            for value in values:
                self.options.push_back(value)
                self.is_allowed[mask + value - node.low] = 1
        self.add_groups()

    def add_groups(self) -> None:
        """The first span is of all the members, for those that have no group."""
        self.grouped = list(range(len(self.nodes)))
        self.spans.push_back((0, self.grouped.size()))
        spans: list[list[tuple[int, int]]] = [[] for _ in self.nodes]
        for group, is_counted in sorted(self.groups.items(), key=itemgetter(1), reverse=True):
            span = self.grouped.size(), len(group)
            for member in group:
                spans[member].append(span)
                self.grouped.push_back(member)
                self.records[member].counted_count += is_counted
        for member, member_spans in enumerate(spans):
            self.records[member].first_group, self.records[member].group_count = self.spans.size(), len(member_spans)
            for span in member_spans:
                self.spans.push_back(span)


class DecisionMoves(Moves):
    def __init__(self, decisions: Decisions, balance: Balance, dice: Dice, kinds: list[int]) -> None:
        super().__init__(balance, dice, len(decisions.nodes), kinds)
        self.decisions, self.blame = decisions, Blame(self.graph, dice)

    def inputs(self) -> dict[Node, int]:
        return {node: member for member, node in enumerate(self.decisions.nodes)}

    def place(self, member: int, option: int) -> int:
        value = self.decisions.records[member].low + option
        if value == value_of(self, member) or not allows(self, member, value):
            return Proposal.IMPOSSIBLE
        assign(self, member, value)
        return Proposal.MADE

    def any_value(self, member: int) -> int:
        """A random value. It differs from the present one, unless the domain is listed."""
        record = self.decisions.records[member]
        if record.count:
            return self.decisions.options[record.first + self.dice.below(record.count)]
        value = record.low + self.dice.below(narrow(widen(record.high) - record.low))
        return value if value < self.cells.values[NODE_CELLS * record.number] else min(value + 1, record.high)

    def value_count(self, member: int) -> int:
        """Between its bounds, or 0 if there are too many to try."""
        record = self.decisions.records[member]
        return record.high - record.low + 1 if record.high <= record.low + RECREATING_VALUES else 0

    def culprit(self) -> int:
        """Of the latest violation that the move has caused, one that is not among the disturbed, or -1."""
        for place in range(self.graph.touched.size() - 1, -1, -1):
            number = self.graph.touched[place]
            if self.cells.values[NODE_CELLS * number + VIOLATION] and self.graph.places[number] < 0:
                for _ in range(CULPRIT_TRIES):
                    member = self.decisions.members[self.blame.find(number)]
                    if member >= 0 and not self.is_disturbed(member):
                        return member
                break
        return -1

    def is_disturbed(self, member: int) -> bool:
        for other in self.disturbed:
            if other == member:
                return True
        return False
