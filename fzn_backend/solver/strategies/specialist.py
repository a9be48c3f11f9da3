"""What the strategies share that search without the kernel."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.encoder import Literal, fixing
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, Sums, UnsuitedError

COMPLETING_FAILURES = 100  # The kernel gets this many failures to complete a proposal.
MOST_REFUSALS = 10  # A specialist stops when the kernel has refused this many of its proposals.
PROPOSING_RATIO = 10  # Between two proposals it runs for this many times the work that the last one took.


class Specialist(Strategy):
    """It may misread the model, so its solutions are only proposals, which the kernel completes and checks."""

    sums = Sums.AS_BEFORE

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.accepted = self.refused = 0
        self.stretch = tuning.LEAST_TURN  # the work to do before the next proposal

    def is_ready(self) -> bool:
        """It knows nothing of a question's assumptions."""
        return not self.has_question()

    def age(self) -> float:
        """It grows to 1 as a short proof fails to come."""
        return min(self.engine.work() / tuning.SHORT_PROOF_WORK, 1)

    def propose(self, literals: list[Literal]) -> bool:
        """Returns whether the kernel has found, and reported, a better solution in which these hold."""
        start = self.engine.work()
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.LITERAL_WORK * len(literals))
        turn = Turn(assumptions=literals, is_proposal=True, failures=COMPLETING_FAILURES)
        is_accepted = self.search.advance(turn) is Outcome.SOLVED
        self.search.catch_up()
        self.stretch = tuning.LEAST_TURN + PROPOSING_RATIO * (self.engine.work() - start)
        self.accepted += is_accepted
        self.refused += not is_accepted
        self.encoder.applied[f"{'solutions' if is_accepted else 'refused proposals'} of {type(self).__name__}"] += 1
        if self.refused >= MOST_REFUSALS:
            raise UnsuitedError("the model says more than it has read")
        return is_accepted

    def propose_values(self, values: dict[int, int]) -> bool:
        """As `propose`, for values of roots."""
        pairs = [(variable, value) for root, value in values.items() if (variable := self.encoder.variables[root]) > 0]
        return self.propose(fixing(pairs))
