"""The propagation loop, and the explanation of what it has inferred.

Source: Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation", Constraints 14(3), 2009.
Unlike there, a literal is a bound that needs no Boolean, and an inference adds no clause: its premises are kept on the
trail, or its propagator is asked for them during analysis.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import cython
from cython.cimports.fzn_backend.engine.kernel.native import (
    DECISION,
    EARLY,
    FIRST,
    LARGEST,
    LAST,
    LAZY,
    NOGOOD,
    SHIFTED,
    Entry,
    Literal,
    Subscription,
    first_premise,
    index_of,
    narrow,
    negated,
    premise_count,
    variable_of,
    widen,
)

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.cycle_breaker import CycleBreaker
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.kernel.store import Store
from fzn_backend.engine.kernel.trail import Trail

LONG_PROPAGATION = 2000  # A propagation is searched for a cycle after this many steps, and four for each variable.
MOST_CYCLE_PATIENCE = 131_072  # A long propagation is searched for a cycle again after at most this many steps.
CROWDED_LEVEL = 262_144  # A level of the trail is condensed at this many steps, and eight for each variable.
CYCLING_PATIENCE = tuning.CYCLING_PATIENCE


class StoppedError(Exception):
    """Raised out of the work in hand once another thread has asked it to stop."""


def prepare_thread() -> None:
    """Throw one C++ exception now. A thread's first needs memory, which it would not get once that has run out."""
    with suppress(Exception):
        Trail().entries.reserve(-1)


class Engine(Store):
    announced: int  # entries before this one have been passed on to listeners
    propagations: int
    effort: int
    stopping: bool

    # Inlined in the .pxd.
    borrow: Callable[[Propagator], None]
    run: Callable[[int], bool]
    prune_chosen: Callable[[Subscription, Literal], bool]
    ask: Callable[[int, Literal, int], None]
    explanation_cost: Callable[[int], int]
    takes_decisions: Callable[[int], bool]
    is_extended: Callable[[int], bool]

    def __init__(self) -> None:
        Store.__init__(self)
        self.propagators: list[Propagator] = []
        self.cycles = CycleBreaker(self.trail, self.explanation, self.propagators)

    def install(self, propagator: Propagator) -> None:
        self.propagators.append(propagator)
        self.borrow(propagator)

    def work(self) -> int:
        """A deterministic stand-in for time: very roughly, units of five nanoseconds."""
        return self.effort + self.nogoods.visits

    def add_effort(self, work: int) -> None:
        """Count work that was done outside the kernel."""
        self.effort += work

    def set_hasty(self, is_hasty: bool) -> None:
        """Leave out the dear propagators, or take them back. Only at the root, or in a probe."""
        self.queue.last_priority = EARLY if is_hasty else LAST

    def decide(self, literal: Literal) -> None:
        self.trail.open_level()
        self.trail.assign(literal, DECISION, 0)

    def backtrack(self, level: int) -> None:
        if level < self.trail.level:
            kept = self.trail.levels[level].entries
            self.queue.retract(kept, self.announced)
            self.queue.clear()
            self.announced = min(self.announced, kept)
            self.trail.backtrack(level)

    def propagate(self) -> bool:
        """Run to the fixpoint, or return False with the conflict in `trail.failed`."""
        if self.trail.refuted:
            return False
        usual = LONG_PROPAGATION + 2 * self.trail.lower.size()
        patience = CYCLING_PATIENCE if self.cycles.is_cycling else usual
        limit = self.trail.entries.size() + patience
        while self.process_entries(limit):
            if self.stopping:
                raise StoppedError
            if self.announced >= limit:
                if not self.intervene(patience >= usual):
                    return False
                doubled = max(min(2 * patience, MOST_CYCLE_PATIENCE), usual)
                patience = CYCLING_PATIENCE if self.cycles.is_cycling else doubled
                limit = self.trail.entries.size() + patience
                continue
            propagator = self.queue.take()
            if propagator < 0:
                if self.trail.level == 0 or self.is_crowded():
                    self.condense()
                return True
            if not self.run(propagator):
                return False
        return False

    def propagate_freely(self) -> bool:
        """As `propagate`, while other threads run. A relaxation can make it long."""
        with cython.nogil:
            is_consistent = self.propagate()
        return bool(is_consistent)

    def prepare(self, choice: Literal) -> bool:
        """Do the pruning that was put off until a decision on this variable. False on a conflict."""
        index = index_of(self.equalities.owner(variable_of(choice)) or variable_of(choice))
        if index < self.queue.deferrals.size():
            for deferral in self.queue.deferrals[index]:
                if not self.prune_chosen(deferral, choice):
                    return False
        return True

    def intervene(self, sweeps: bool) -> bool:
        """Shorten a long propagation, be it a cycle or a chain, and bound its memory. False on a conflict."""
        if not self.cycles.take_shortcuts() or not self.process_entries(LARGEST):
            return False
        if sweeps and not self.cycles.is_cycling and not self.sweep():
            return False
        if self.is_crowded():
            self.condense()
        return True

    def sweep(self) -> bool:
        """Run the cheap propagators in the order of posting and back, as the queue moves a chain one link a round."""
        count = self.queue.slots.size()
        for step in range(2 * count):
            propagator = step if step < count else 2 * count - 1 - step
            if self.queue.slots[propagator].queued and self.queue.slots[propagator].priority == EARLY:
                if not (self.run(propagator) and self.process_entries(LARGEST)):
                    return False
                if self.queue.heads[FIRST] >= 0 and not (self.run(self.queue.take()) and self.process_entries(LARGEST)):
                    return False
                if self.is_crowded():
                    self.condense()
                if self.stopping:
                    raise StoppedError
        return True

    def is_crowded(self) -> bool:
        start = self.trail.levels.back().entries if self.trail.level else 0
        return self.trail.entries.size() - start > CROWDED_LEVEL + 4 * self.trail.lower.size()

    def condense(self) -> None:
        if self.trail.level == 0:
            self.trail.commit()
        else:
            self.trail.condense()
        self.announced = self.trail.entries.size()

    def run_propagator(self, propagator: Propagator) -> bool:
        if propagator.optional and propagator.takes_rest():
            return True
        before = self.trail.entries.size()
        consistent = propagator.propagate()
        if propagator.optional:
            propagator.record_outcome(not consistent or self.trail.entries.size() > before)
        self.propagations += 1
        self.effort += propagator.cost
        return consistent

    def process_entries(self, limit: int) -> bool:
        while self.announced < min(self.trail.entries.size(), limit):
            entry = self.trail.entries[self.announced]
            if self.announced + 2 < self.trail.entries.size():
                self.nogoods.watches.foresee(self.trail.entries[self.announced + 2].variable)
            if self.queue.is_heard[entry.variable]:
                self.queue.announce(self.announced)
            self.announced += 1
            self.effort += 8
            variable, before, bound = entry.variable, entry.before, entry.bound
            if self.equalities.concerns(variable) and not self.equalities.channel(variable, before, bound):
                return False
            if not self.nogoods.propagate(variable, before, bound):
                return False
        return True

    def explain(self, entry: Entry, position: int, bound: int) -> None:
        """Append to the explanation the premises for a bound that the entry implies."""
        if entry.cause >= 0:
            self.explanation.literals.push_back((entry.cause, entry.payload))
        elif entry.cause == NOGOOD:
            body = self.nogoods.body(entry.payload)
            for place in range(self.nogoods.header(entry.payload)[0].size):
                if body[place].variable != entry.variable ^ 1:
                    self.explanation.literals.push_back(self.nogoods.watches.unpack(body[place]))
        elif entry.cause <= LAZY:
            self.explanation.position = position
            self.ask(LAZY - entry.cause, (entry.variable, bound), entry.payload)
        else:
            start = first_premise(entry.payload)
            for place in range(start, start + premise_count(entry.payload)):
                variable, needed = self.trail.premises[place]
                if place == start and entry.cause == SHIFTED:
                    needed = narrow(widen(needed) + bound - entry.bound)
                self.explanation.literals.push_back((variable, needed))

    def explain_failure(self) -> None:
        """Replace the explanation by true literals that cannot hold together."""
        failed = self.trail.failed
        bound = failed.bound
        if failed.cause <= SHIFTED:
            bound = self.trail.upper(failed.variable) + 1
        self.explanation.literals.clear()
        self.explain(failed, self.trail.entries.size(), bound)
        self.explanation.literals.push_back(negated((failed.variable, bound)))

    def entry_count(self) -> int:
        return self.trail.entries.size()

    def literal_at(self, position: int) -> Literal:
        return self.trail.entries[position].variable, self.trail.entries[position].bound

    def premises_at(self, position: int, bound: int) -> list[Literal]:
        self.explanation.literals.clear()
        self.explain(self.trail.entries[position], position, bound)
        return list(self.explanation.literals)

    def conflict(self) -> list[Literal]:
        self.explain_failure()
        return list(self.explanation.literals)
