"""Equal blocks, which are priced once: their network, what its options cost and load, and which are still open."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Pair, Vector, bound_of, variable_of
from cython.cimports.fzn_backend.specialists.blocks.records import NEVER

from fzn_backend.engine.kernel.trail import Trail
from fzn_backend.specialists.blocks.network import Network

UNTOLD = 0, -1  # It holds, but unlike TRUE it does not say that its option is taken.


def is_untold(literal: Literal) -> bool:
    return not variable_of(literal) and bound_of(literal) < 0


class Kind:
    """A block is *settled* once the kernel knows all of its options that cost or load anything."""

    costs: Vector[int]  # by option
    entries: Vector[Vector[Pair]]  # by option, its joining rows and its weights in them
    literals: Vector[Vector[Literal]]  # by block and option; UNTOLD if the kernel has none
    is_open: Vector[int]  # by option, whether a block that is not settled may still take it
    is_settled: Vector[int]  # by block
    settled_options: Vector[int]  # of all those blocks
    copies: int  # the number of paths that each block consists of
    count: int  # of the paths of the blocks that are not settled
    least: int  # the reduced cost of its cheapest path, when it was last priced

    def __init__(
        self, network: Network, costs: list[int], entries: list[list[Pair]], literals: list[list[Literal]], copies: int
    ) -> None:
        self.network, self.costs, self.entries, self.literals, self.copies = network, costs, entries, literals, copies
        self.is_settled.resize(self.literals.size())
        self.count = self.copies * self.literals.size()

    def read_options(self, trail: Trail) -> None:
        self.is_open.assign(self.costs.size(), 0)
        self.settled_options.clear()
        self.count = 0
        for block in range(self.literals.size()):
            is_settled = True
            for option in range(self.costs.size()):
                literal = self.literals[block][option]
                is_known = self.is_idle(option) if is_untold(literal) else not trail.is_open(literal)
                is_settled = is_settled and is_known
            self.is_settled[block] = is_settled
            self.count += 0 if is_settled else self.copies
            for option in range(self.costs.size()):
                literal = self.literals[block][option]
                if not is_settled and not trail.is_false(literal):
                    self.is_open[option] = 1
                elif trail.holds(literal) and not is_untold(literal):
                    self.settled_options.push_back(option)

    def is_idle(self, option: int) -> bool:
        return self.costs[option] == 0 and self.entries[option].empty()

    def price(self, duals: Vector[int], scale: int) -> None:
        self.network.costs.clear()
        for option in range(self.costs.size()):
            cost = scale * self.costs[option]
            for entry in self.entries[option]:
                cost -= duals[entry[0]] * entry[1]
            if not self.is_open[option]:
                cost = NEVER
            self.network.costs.push_back(cost)
        self.least = self.network.least_cost()
