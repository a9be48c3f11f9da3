"""The cost as a sum of kernel variables, and as core-guided search has restated it over sums of cores.

The source is that of solver/strategies/core_guided.py.
"""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.engine.propagators.linear import LinearBounds
from fzn_backend.model.ordering.orders import Skeleton
from fzn_backend.posting.constraints.inequalities import NARROW
from fzn_backend.posting.constraints.linears import Terms, gather, post_at_most
from fzn_backend.posting.encoder import TRUE, Encoder, View


def cost_terms(encoder: Encoder, skeleton: Skeleton, cost: View) -> tuple[Terms, int]:
    """Terms whose sum, less the number, equals the cost, by the equations that define it. Only at the root."""
    if not skeleton.expansion:
        return gather(encoder, [1], [cost], 0)
    weights, constant = skeleton.expansion
    return gather(encoder, list(weights.values()), [encoder.root_view(root) for root in weights], -constant)


class RestatedCost:
    """A total is only constrained to be at least its sum, but all that is learned holds where it equals the sum."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.totals: list[int] = []
        self.linear: LinearBounds | None = None
        self.on_published: Callable[[Terms, int], None] | None = None

    def add_total(self, variables: list[int], least: int, most: int) -> int:
        """Only at the root."""
        total = self.encoder.new_integer(least, max(most, least))
        post_at_most(
            self.encoder, [1] * len(variables) + [-1], [*(View(1, variable) for variable in variables), total], 0
        )
        self.encoder.sums[total.variable] = [(1, variable) for variable in sorted(variables)]
        self.totals.append(total.variable)
        return total.variable

    def publish(self, terms: Terms, limit: int) -> None:
        """Post it as this worker's own, which the others may follow."""
        self.post(terms, limit)
        if self.on_published:
            self.on_published(terms, limit)

    def post(self, terms: Terms, limit: int) -> None:
        """In place of the last one, unless its sums are too large. Only at the root."""
        engine = self.encoder.engine
        if (
            len(terms) > 1
            and max(terms)[0] < NARROW
            and self.encoder.inequalities.magnitude(terms) + abs(limit) < NARROW
        ):
            if self.linear:
                self.linear.withdraw()
            self.linear = LinearBounds(engine, terms, limit, TRUE)
            engine.install(self.linear)
