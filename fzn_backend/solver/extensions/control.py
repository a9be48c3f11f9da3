"""A worker's extensions as a whole: its partial sums, its trees of sums, and the judgement of what pays."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.solver.extensions.payoff import Payoff
from fzn_backend.solver.extensions.sum_trees import SumTrees
from fzn_backend.solver.extensions.summation import Summation


class Extensions:
    """All its methods are only for the root."""

    def __init__(self, summation: Summation, loop: ConflictLoop, say: Callable[[str], None]) -> None:
        self.engine, self.summation, self.say = loop.engine, summation, say
        self.trees = SumTrees(summation)
        self.payoff = Payoff(loop, summation.problem.options.learning == "auto")

    def add_sums(self) -> None:
        """Give partial sums to the linears that wait for them."""
        summation = self.summation
        if summation.waiting and self.engine.propagate():
            summation.extend()
            self.payoff.adopt(summation.partial_sums)
            if summation.partial_sums:
                (kind, roots), variables = summation.order(), summation.problem.model.variables
                self.say(f"sum order: {kind} ({_first_few([variables[root].name for root in roots[:7]], 6)})")
                lengths = sorted(((len(sums.terms), len(sums.sums)) for sums in summation.partial_sums), reverse=True)
                self.say(f"partial sums: {_first_few([f'{sums} of {terms} terms' for terms, sums in lengths], 4)}")

    def set_active(self, uses_sums: bool, uses_trees: bool) -> None:
        """Let the sums work or rest. It also retires the extensions that have not paid."""
        if retired := self.payoff.apply(uses_sums):
            self.say(f"no longer extended: {described(retired)}")
        self.trees.set_active(uses_trees)


def described(propagators: list[Propagator]) -> str:
    counts = Counter(item.extension_name() for item in propagators)
    return ", ".join(f"{count} {name}" for name, count in counts.items())


def _first_few(items: list[str], most: int) -> str:
    return ", ".join(items if len(items) <= most else [*items[:most], "..."])
