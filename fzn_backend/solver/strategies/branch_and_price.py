"""Depth-first search on the master problem of the blocks, for a solution of at most some cost.

A dive takes several steps between two solves, and half as many again if those fail. The other branch of a step is
tried in its turn, so a tree that runs out has proved that there is no such solution.

Sources: Barnhart, Johnson, Nemhauser, Savelsbergh and Vance, "Branch-and-price", Operations Research 46, 1998; Sadykov,
Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal heuristics for branch and price", INFORMS Journal on Computing 31, 2019.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.solver.strategies.priced_nodes import Column, PricedNodes

COMPLETING_FAILURES = 200  # The kernel gets this many failures to complete a plan.
WHOLE = 0.999  # The master counts as taking all of a column, or of a value, from this amount on.
SURE, BATCH = 0.8, 0.3  # A dive takes the values from this amount on together, up to this part of the fractional ones.
KEPT_PART = 0.1  # It also takes this part of the values that the master takes all of.
DIVING_GAP = 0.005  # It solves the master only up to this part of its cost.
NOISE = 0.05  # The amounts are blurred by up to this.


class Branching(Enum):
    COLUMNS = "takes the greatest columns"
    VALUES = "takes the values that the master takes most of"
    FRACTIONS = "branches on the value that the master is least sure of"


class Step(NamedTuple):
    literals: list[Literal]
    is_last: bool = False  # whether no other branch is left


class PricedTree:
    def __init__(self, nodes: PricedNodes, given: list[Literal], most: int, branching: Branching) -> None:
        self.nodes, self.search, self.most, self.branching = nodes, nodes.search, most, branching
        self.steps = [Step([self.search.encoder.at_most(self.search.cost, most), *given], is_last=True)]
        self.solved = 0  # the steps that the last node had which was not refuted
        self.failures = 0
        self.is_exact = True  # whether it has left out no branch

    def is_over(self) -> bool:
        return not self.steps

    def _literals(self) -> list[Literal]:
        return [literal for step in self.steps for literal in step.literals]

    def visit(self) -> Iterator[None]:
        """One node."""
        gap = 0 if self.branching is Branching.FRACTIONS else DIVING_GAP
        if (yield from self.nodes.solve(self._literals(), self.most, gap)):
            if not self.solved:
                self.steps.append(Step(self.nodes.exclusions(self.most), is_last=True))
            self.solved = len(self.steps)
            if self.nodes.assume(literals := self._literals()) and (groups := self._branches(literals)) is not None:
                self.steps += map(Step, groups)
            else:
                self._backtrack()
        elif len(self.steps) > self.solved + 1:
            del self.steps[(self.solved + len(self.steps)) // 2 :]
        else:
            self._backtrack()

    def _backtrack(self) -> None:
        """The other branch of a whole column would be weak, so it is that of one of its values."""
        self.failures += 1
        while self.steps and self.steps[-1].is_last:
            self.steps.pop()
        if self.steps:
            literals = self.steps.pop().literals
            self.is_exact &= len(literals) == 1
            self.solved = len(self.steps)
            self.steps.append(Step([negation(self.search.random.choice(literals))], is_last=True))

    def _branches(self, literals: list[Literal]) -> list[list[Literal]] | None:
        """The next steps. There are none after a solution, so the node is solved again. None if it is a dead end."""
        columns, random = self.nodes.columns(), self.search.random.random
        amounts = self.nodes.amounts(columns)
        fractions = {literal: amount + NOISE * random() for literal, amount in amounts.items() if amount < WHOLE}
        if not fractions:
            whole = [literal for group in self.nodes.placed(literals, columns) for literal in group]
            return [] if self._completes(literals + whole) else [[item] for item in amounts] or self._leaf(literals)
        if self.branching is Branching.FRACTIONS:
            return [[min(fractions, key=lambda literal: abs(fractions[literal] - 0.5))]]
        if self.branching is Branching.COLUMNS and (groups := self._greatest(literals, columns)):
            return groups
        first, *others = sorted(fractions, key=fractions.__getitem__, reverse=True)
        kept = [item for item, amount in amounts.items() if amount >= WHOLE and random() < KEPT_PART]
        sure = [item for item in others[: int(BATCH * len(others))] if fractions[item] >= SURE]
        return [[item] for item in (*kept, first, *sure)]

    def _greatest(self, literals: list[Literal], columns: list[Column]) -> list[list[Literal]]:
        """The first column that the kernel allows, and the later ones that the master takes all of."""
        for place, column in enumerate(columns):
            full = [other for other in columns[place + 1 :] if column[0] >= other[0] >= WHOLE]
            if groups := self.nodes.placed(literals, [column, *full]):
                return groups
        return []

    def _completes(self, literals: list[Literal]) -> bool:
        """Whether the kernel finds a better solution with them. At the master's cost, no slack can stray."""
        self.nodes.return_to_root()
        turn = Turn(is_proposal=True, failures=COMPLETING_FAILURES)
        most, cost = min(self.most, self.search.cost_bounds()[1]), self.nodes.master.relaxed_cost()
        targets = [round(cost), most] if self.nodes.master.least - 1 < cost < most else [most]
        is_solved = any(self.search.repair(literals, target, turn).best for target in targets)
        self.search.catch_up()
        return is_solved

    def _leaf(self, literals: list[Literal]) -> list[list[Literal]] | None:
        """The blocks have no decisions left, so the kernel must settle what lies outside them."""
        outcome = self.search.advance(Turn(assumptions=literals, failures=COMPLETING_FAILURES))
        self.search.catch_up()
        self.is_exact &= outcome is not Outcome.PAUSED
        return [] if outcome is Outcome.SOLVED else None
