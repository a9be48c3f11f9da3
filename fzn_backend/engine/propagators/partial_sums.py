"""The prefix sums of `condition -> sum(weight * variable) <= limit`, as variables for nogoods.

The terms come in blocks, and sums[b] equals all terms through block b. The forward pass raises
a sum from the sum before it and the block between, which is also its explanation. It stops at
the first term that search has not touched, so a decision in order costs a step, not a pass.
Once a nogood has narrowed a sum beyond that point, a backward pass bounds each term by the gap
between a sum before it and a sum after it, and those two explain the step with the terms between.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
The paper updates every sum at every change; the early stop and the conditional backward pass depart from that.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    FIRST,
    UNTAGGED,
    Literal,
    Pair,
    Vector,
    bit_of,
    bound_of,
    high_half,
    low_half,
    negated,
    opposite,
    packed,
    variable_of,
    with_bit,
    without_bit,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class PartialSums(Propagator):
    """A payload names the first and the last block that a step used, and whether it bounds a term."""

    terms: Vector[Pair]  # (weight, variable)
    starts: Vector[int]  # of each block, and the end of the last
    sums: Vector[int]  # one fewer than the blocks: the limit bounds the last
    initial: Vector[Pair]  # the bounds that each sum started with
    floors: Vector[int]  # scratch: the least sum before each block
    least: Vector[int]  # scratch: the least value of each block
    settled: int  # a cell: the blocks before it are fixed and summed
    narrowed: int  # a cell: no sum from here on has been narrowed from outside

    def __init__(self, engine: Engine, terms: list[Pair], limit: int, condition: Literal) -> None:
        super().__init__(engine, FIRST, len(terms))
        self.terms = terms
        self.limit = limit
        self.condition = condition
        self.explanation_cost = 8
        self.settled = self.trail.add_cell(0)
        self.narrowed = self.trail.add_cell(0)
        self.queue.slots[self.identifier].idempotent = True

    def define(self, ends: list[int], sums: list[int]) -> None:
        """sums[b] is the sum of terms[:ends[b]]. Other constraints may share it."""
        self.sums = sums
        self.starts = [0, *ends, self.terms.size()]
        self.floors.resize(self.starts.size())
        self.least.resize(self.starts.size())
        for block in range(self.sums.size()):
            self.initial.push_back((self.trail.lower[self.sums[block]], self.trail.upper(self.sums[block])))
        self.set_active(True)

    def set_active(self, active: bool) -> None:
        """Start or stop keeping the sums up to date. Only at the root."""
        if self.extended != active:
            self.extended = active
            self.listen(variable_of(self.condition), UNTAGGED, active)
            for term in self.terms:
                self.listen(term[1], UNTAGGED, active)
            for block in range(self.sums.size()):
                self.listen(self.sums[block], block, active)

    def extension_name(self) -> str:
        return "linear (partial sums)"

    def propagate(self) -> bool:
        self.cost = 5
        consistent = not self.extended or self.channel()
        self.upkeep += self.cost
        return consistent

    def channel(self) -> bool:
        """Make sums and terms agree. Another propagator enforces the linear itself, so doing less loses no solution."""
        for block in self.queue.changed[self.identifier]:
            low, high = self.initial[block]
            moved = self.trail.lower[self.sums[block]] - low + high - self.trail.upper(self.sums[block])
            if moved and block >= self.trail.cells[self.narrowed]:
                self.trail.store(self.narrowed, block + 1)
        if not self.raise_sums():
            return False
        if self.trail.cells[self.narrowed] <= self.trail.cells[self.settled]:
            return True
        return self.bound_terms() and self.raise_sums()

    def raise_sums(self) -> bool:
        """The forward pass. Afterwards each sum before the first untouched term is at least its terms' least value."""
        first = self.trail.cells[self.settled]
        total = self.trail.lower[self.sums[first - 1]] if first else 0
        open_terms = 0
        for block in range(first, self.sums.size()):
            for index in range(self.starts[block], self.starts[block + 1]):
                weight, variable = self.terms[index]
                if not self.trail.is_fixed(variable):
                    if self.trail.lower[variable] == self.trail.root[variable]:
                        return True
                    open_terms += 1
                total += weight * self.trail.lower[variable]
                self.cost += 2
            if total > self.trail.lower[self.sums[block]]:
                self.upkeep += 12
                if not self.infer((self.sums[block], total), self.describe(block, block, 0)):
                    return False
            total = self.trail.lower[self.sums[block]]
            if open_terms == 0:
                self.trail.store(self.settled, block + 1)
        return True

    def bound_terms(self) -> bool:
        """The backward pass. Afterwards no unsettled term can exceed the room between the sums around it."""
        first, last = self.trail.cells[self.settled], self.sums.size()
        if not self.trail.holds(self.condition):
            last = self.trail.cells[self.narrowed] - 1
        self.cost += 2 * (self.starts[last + 1] - self.starts[first])
        total = self.trail.lower[self.sums[first - 1]] if first else 0
        for block in range(first, last + 1):
            self.floors[block] = total
            for index in range(self.starts[block], self.starts[block + 1]):
                total += self.terms[index][0] * self.trail.lower[self.terms[index][1]]
            self.least[block] = total - self.floors[block]
            if block == self.sums.size():
                if total > self.limit:
                    return self.infer(negated(self.condition), self.describe(first, block, 0))
            elif total > self.trail.upper(self.sums[block]):
                return self.infer((self.sums[block], total), self.describe(first, block, 0))
            else:
                total = max(total, self.trail.lower[self.sums[block]])
        ceiling = self.limit if last == self.sums.size() else self.trail.upper(self.sums[last])
        for block in range(last, first - 1, -1):
            if block < last and self.trail.upper(self.sums[block]) < ceiling:
                ceiling, last = self.trail.upper(self.sums[block]), block
            ceiling -= self.least[block]
            slack = ceiling - self.floors[block]
            for index in range(self.starts[block], self.starts[block + 1]):
                weight, variable = self.terms[index]
                low = self.trail.lower[variable]
                if weight * (self.trail.upper(variable) - low) > slack:
                    self.infer((opposite(variable), -low - slack // weight), self.describe(first, last, 1))
        return True

    def describe(self, first: int, last: int, bounds_term: int) -> int:
        return packed(first, with_bit(last, bounds_term))

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        """Premises of one of three steps: a sum rose, a term fell below a later sum or the limit, the condition failed.

        Each is a linear inequality over the blocks of the payload. The offered bounds break it if the literal is
        false, by `total`, and all but one unit of that is spent on weakening them.
        """
        last = without_bit(low_half(payload))
        target = opposite(variable_of(literal)) if bit_of(payload) else -1
        total = self.offer_terms(explanation, high_half(payload), last, target, 1 - bound_of(literal))
        if last == self.sums.size():
            if bit_of(payload):
                explanation.add(self.condition)
            total -= self.limit
        elif bit_of(payload):
            total += explanation.offer(1, opposite(self.sums[last]))
        else:
            total -= bound_of(literal) - 1
        explanation.spend(total - 1)

    def offer_terms(self, explanation: Explanation, first: int, last: int, target: int, value: int) -> int:
        """Offer the terms through block `last`, with the target variable at the given value.

        The longest prefix before the target whose sum was up to date stands for its terms; the
        prefix before block `first` is known to be one. Returns the least value of the whole.
        """
        first = self.longest_prefix(explanation, first, last, target)
        total = explanation.offer(1, self.sums[first - 1]) if first else 0
        return total + explanation.offer_terms(self.terms, self.starts[first], self.starts[last + 1], target, value)

    def longest_prefix(self, explanation: Explanation, first: int, last: int, target: int) -> int:
        """The most blocks before the target whose sum, at the time of the step, said as much as their terms."""
        total = explanation.lower(self.sums[first - 1]) if first else 0
        longest = first
        for block in range(first, last):
            for index in range(self.starts[block], self.starts[block + 1]):
                weight, variable = self.terms[index]
                if variable == target:
                    return longest
                total += weight * explanation.lower(variable)
            known = explanation.lower(self.sums[block])
            if known > total or self.initial[block][0] < known == total:
                longest, total = block + 1, known
        return longest

    def inequality(self, payload: int) -> tuple[list[tuple[int, int]], int, Literal]:
        first, last = high_half(payload), without_bit(low_half(payload))
        terms = list(self.terms)[self.starts[first] : self.starts[last + 1]]
        if first:
            terms.append((1, self.sums[first - 1]))
        if last == self.sums.size():
            return terms, self.limit, self.condition
        return [*terms, (1, opposite(self.sums[last]))], 0, (0, 0)

    def retire(self) -> None:
        self.set_active(False)
