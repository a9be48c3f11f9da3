"""What every propagator is to the kernel."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LAZY, UNTAGGED, Literal

from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.store import Store
from fzn_backend.engine.kernel.trail import Trail

CYCLE_REST = 1000  # Redundant propagators skip this many runs when they might hide a cycle.
MOST_FRUITLESS_RUNS = 1024  # The rests of a redundant propagator stop growing after this many runs in vain.


class Propagator:
    """Narrows bounds, and explains each step either at once or later.

    At once: through `Trail.because` and `Trail.conclude`. Later: `infer` records a payload, which
    `explain` gets back if analysis needs the step. Once all its variables are fixed, a propagator
    must fail unless its constraint holds. Engine.install must be given every new propagator.
    """

    trail: Trail
    extended: bool  # whether it keeps its extension literals up to date and explains by them
    upkeep: int  # the work that its extension literals have cost
    takes_decisions: bool  # whether VSIDS may split its extension variables that are not Booleans
    optional: bool  # whether others enforce its constraint, so that it may skip runs while they prune nothing
    fruitless: int
    resting: int

    def __init__(self, store: Store, priority: int, cost: int) -> None:
        self.queue = store.queue
        self.view = store.explanation  # for the bounds as they stood at a position of the trail
        self.trail = self.queue.trail
        self.identifier = self.queue.enrol(priority)
        self.cost = self.explanation_cost = cost  # roughly, in steps of an inner loop

    def watch(self, variable: int, tag: int = UNTAGGED) -> None:
        self.queue.subscribe(self.identifier, variable, tag)

    def watch_both(self, variable: int, tag: int = UNTAGGED) -> None:
        self.watch(variable, tag)
        self.watch(variable ^ 1, tag)

    def listen(self, variable: int, tag: int, wanted: bool) -> None:
        """Start or stop watching both bounds. Start only at the root."""
        if wanted:
            self.watch_both(variable, tag)
        else:
            self.queue.unsubscribe(self.identifier, variable)
            self.queue.unsubscribe(self.identifier, variable ^ 1)

    def wake(self) -> None:
        self.queue.schedule(self.identifier)

    def propagate(self) -> bool:
        """Return False as soon as an assignment fails."""
        raise NotImplementedError

    def prune_chosen(self, tag: int, choice: Literal) -> bool:
        """Do the pruning of one variable that `queue.defer` put off. Search is about to decide the choice."""
        raise NotImplementedError

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        """Add premises for the literal, which may be weaker than the one that was inferred."""
        raise NotImplementedError

    def infer(self, literal: Literal, payload: int) -> bool:
        return self.trail.assign(literal, LAZY - self.identifier, payload)

    def takes_rest(self) -> bool:
        self.resting -= 1
        return self.resting >= 0

    def stand_back(self) -> None:
        """Skip many runs, if it is optional."""
        if self.optional:
            self.resting = max(self.resting, CYCLE_REST)

    def record_outcome(self, fruitful: bool) -> None:
        self.fruitless = self.fruitless // 4 if fruitful else min(self.fruitless + 1, MOST_FRUITLESS_RUNS)
        self.resting = 0 if fruitful else (self.fruitless >> 3) * (1 + (self.cost >> 11))

    def inequality(self, payload: int) -> tuple[list[tuple[int, int]], int, Literal] | None:
        """(terms, limit, condition) if the lazy step with this payload follows from `condition -> terms <= limit`."""
        return None

    def present_inequalities(self) -> list[tuple[list[tuple[int, int]], int, list[Literal]]]:
        """The inequalities that hold now that some of its variables are fixed, as (terms, limit, conditions)."""
        return []

    def retire(self) -> None:
        """Return to the basic language. Only at the root."""
        self.extended = False

    def extension_name(self) -> str:
        """What the log calls its constraint and its extension literals, if it can have any."""
        raise NotImplementedError
