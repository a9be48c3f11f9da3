"""The propagation loop, and the kernel's face to posting and search.

Source: Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation", Constraints 14(3), 2009.
"""

from __future__ import annotations

from contextlib import suppress

from cython.cimports.fzn_backend.kernel.native import (
    BROAD,
    DECISION,
    EARLY,
    FIRST,
    LARGEST,
    LAZY,
    NOGOOD,
    PERMANENT,
    SHIFTED,
    Entry,
    Literal,
    Mark,
    Subscription,
    Vector,
    narrow,
    negated,
    widen,
)

from fzn_backend.kernel.cycles import Step, shortcuts
from fzn_backend.kernel.equalities import Equalities
from fzn_backend.kernel.explanation import Explanation
from fzn_backend.kernel.nogoods import Nogoods
from fzn_backend.kernel.propagator import Propagator
from fzn_backend.kernel.queue import PropagationQueue
from fzn_backend.kernel.trail import Trail
from fzn_backend.light_typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class StoppedError(Exception):
    """Raised out of the work in hand once another thread has asked it to stop."""


def prepare_thread() -> None:
    """Throw one C++ exception. A thread's first needs memory, so it must not be the one for running out."""
    with suppress(Exception):
        Trail().entries.reserve(-1)


class Engine:
    forbidden: Vector[Literal]
    new_marks: Vector[Mark]
    announced: int  # entries before this one have been passed on to listeners
    is_cycling: bool  # whether the last long propagation was a cycle with a shortcut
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
        self.trail = Trail()
        self.queue = PropagationQueue(self.trail)
        self.equalities = Equalities(self.trail)
        self.explanation = Explanation(self.trail)
        self.nogoods = Nogoods(self.trail)
        self.propagators: list[Propagator] = []
        self.add_variable(0, 0)

    def add_variable(self, low: int, high: int) -> int:
        variable = self.trail.add_variable(low, high)
        self.queue.add_variable()
        self.equalities.add_variable()
        self.nogoods.watches.add_variable()
        self.explanation.needed.push_back(low)
        self.explanation.needed.push_back(-high)
        return variable

    def add_extension(self, propagator: int, low: int, high: int) -> int:
        """A variable that the propagator defines for nogoods to use. A solution may leave it open."""
        variable = self.add_variable(low, high)
        self.trail.extension_of[variable >> 1] = propagator
        return variable

    def add_gap(self, variable: int, low: int, high: int) -> None:
        """Take a range out of a new variable, strictly inside its bounds."""
        self.equalities.add_mark(variable, Mark(low, high, 0))

    def require_root(self) -> None:
        """What is made from the present bounds would otherwise rest on decisions, and outlive them."""
        if self.trail.level:
            raise RuntimeError("a literal or a clause was asked for away from the root")

    def add_clause(self, literals: list[Literal]) -> None:
        """Require one of the literals."""
        self.require_root()
        self.forbidden.clear()
        for literal in literals:
            self.forbidden.push_back(negated(literal))
        self.nogoods.add_at_root(self.forbidden, PERMANENT)

    def install(self, propagator: Propagator) -> None:
        self.propagators.append(propagator)
        self.borrow(propagator)

    def variable_count(self) -> int:
        return self.trail.phases.size()

    def bounds(self, variable: int) -> tuple[int, int]:
        return self.trail.lower[variable], self.trail.upper(variable)

    def truth(self, literal: Literal) -> bool | None:
        return None if self.trail.is_open(literal) else self.trail.holds(literal)

    def contains(self, variable: int, value: int) -> bool:
        return self.equalities.contains(variable, value)

    def owner(self, variable: int) -> int:
        """The variable that this one is an equality flag of, or 0."""
        return self.equalities.owners[variable >> 1]

    def flagged_value(self, flag: int) -> int:
        return self.equalities.values[flag >> 1]

    def flag_of(self, variable: int, value: int) -> int:
        """The Boolean for that value, if it has one, or else 0."""
        flag = self.equalities.find(variable, value)[0]
        return flag if flag > 0 and self.equalities.owners[flag >> 1] else 0

    def has_marks(self, variable: int) -> bool:
        """Whether it has a gap, or a literal for one of its inner values."""
        return self.equalities.lists[variable >> 1] > 0

    def is_extension(self, variable: int) -> bool:
        return self.trail.extension_of[variable >> 1] >= 0

    def count_values(self, variable: int) -> int:
        return self.equalities.count_values(variable)

    def values(self, variable: int) -> list[int]:
        """The domain, listed. Gaps cost nothing."""
        positive = variable & ~1
        low, high = self.trail.lower[positive], self.trail.upper(positive)
        found: list[int] = []
        for mark in self.equalities.marks[self.equalities.lists[variable >> 1]]:
            if mark.high >= low and mark.low <= high and self.trail.is_false((mark.flag, 1)):
                found += range(low, mark.low)
                low = mark.high + 1
        found += range(low, high + 1)
        return [-value for value in reversed(found)] if variable & 1 else found

    def work(self) -> int:
        """A deterministic stand-in for time: very roughly, units of five nanoseconds."""
        return self.effort + self.nogoods.visits

    def add_effort(self, work: int) -> None:
        """Count work that was done outside the kernel."""
        self.effort += work

    def equality(self, variable: int, value: int) -> Literal:
        """The literal for `variable = value`."""
        self.require_root()
        if not self.equalities.contains(variable, value):
            return 0, 1
        if self.equalities.find(variable, value)[0] < 0:
            if value == self.trail.lower[variable]:
                return variable ^ 1, -value
            if value == self.trail.upper(variable):
                return variable, value
            self.make_flag(variable, value)
        return self.equalities.find(variable, value)

    def make_flag(self, variable: int, value: int) -> None:
        value = -value if variable & 1 else value
        self.equalities.add_mark(variable & ~1, Mark(value, value, self.add_variable(0, 1)))

    def make_flags(self, variable: int, values: list[int]) -> None:
        """What `equality` would make for each of these distinct values, all at once."""
        self.require_root()
        self.new_marks.clear()
        for value in values:
            if self.equalities.find(variable, value)[0] < 0 and self.trail.lower[variable] < value < self.trail.upper(
                variable
            ):
                own = -value if variable & 1 else value
                self.new_marks.push_back(Mark(own, own, self.add_variable(0, 1)))
        if not self.new_marks.empty():
            self.equalities.add_marks(variable & ~1, self.new_marks)

    def exclude(self, variable: int, value: int) -> bool:
        """Conclude `variable != value` from the pending premises, if the domain has the value and room for the hole."""
        if self.equalities.find(variable, value)[0] < 0:
            if value == self.trail.upper(variable):
                variable, value = variable ^ 1, -value
            if value == self.trail.lower[variable]:
                self.trail.because((variable, value))
                return self.trail.conclude((variable, value + 1))
            if not self.equalities.has_room(variable):
                return self.trail.conclude((0, 0))
            self.make_flag(variable, value)
        return self.trail.conclude(negated(self.equalities.find(variable, value)))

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
        usual = 2000 + 2 * self.trail.lower.size()  # entries, before propagation counts as suspiciously long
        patience = 200 if self.is_cycling else usual
        limit = self.trail.entries.size() + patience
        while self.process_entries(limit):
            if self.stopping:
                raise StoppedError
            if self.announced >= limit:
                if not self.intervene(patience >= usual):
                    return False
                patience = 200 if self.is_cycling else max(min(2 * patience, 0x20000), usual)
                limit = self.trail.entries.size() + patience
                continue
            propagator = self.queue.take()
            if propagator < 0:
                if self.trail.level == 0 or self.is_crowded():
                    self.condense()
                return True
            consistent = self.run(propagator)
            self.queue.changed[propagator].clear()
            if not consistent:
                return False
        return False

    def prepare(self, choice: Literal) -> bool:
        """Do the pruning that was put off until a decision on this variable. False on a conflict."""
        owner = self.equalities.owners[choice[0] >> 1]
        index = (owner if owner else choice[0]) >> 1
        for place in range(self.queue.deferrals[index].size() if index < self.queue.deferrals.size() else 0):
            if not self.prune_chosen(self.queue.deferrals[index][place], choice):
                return False
        return True

    def intervene(self, sweeps: bool) -> bool:
        """Shorten a long propagation, be it a cycle or a chain, and bound its memory. False on a conflict."""
        if not self.break_cycle() or not self.process_entries(LARGEST):
            return False
        if sweeps and not self.is_cycling and not self.sweep():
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
                if not self.run_to_end(propagator):
                    return False
                if self.queue.heads[FIRST] >= 0 and not self.run_to_end(self.queue.take()):
                    return False
                if self.is_crowded():
                    self.condense()
                if self.stopping:
                    raise StoppedError
        return True

    def run_to_end(self, propagator: int) -> bool:
        consistent = self.run(propagator)
        self.queue.changed[propagator].clear()
        return consistent and self.process_entries(LARGEST)

    def is_crowded(self) -> bool:
        start = self.trail.levels.back().entries if self.trail.level else 0
        return self.trail.entries.size() - start > 0x40000 + 4 * self.trail.lower.size()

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
            if self.equalities.concerns(entry.variable) and not self.equalities.channel(
                entry.variable, entry.before, entry.bound
            ):
                return False
            if not self.nogoods.propagate(entry.variable, entry.before, entry.bound):
                return False
        return True

    def break_cycle(self) -> bool:
        """If propagation is chasing its own tail, go at once to where that would end."""
        self.is_cycling = False
        if self.trail.width(self.trail.entries.back().variable) >= BROAD:
            for propagator in self.propagators:  # the steps of redundant ones would hide a cycle
                propagator.stand_back()
        for literal, premises in shortcuts(self.trail.entries.size() - 1, self.step_at, self.bounds):
            self.is_cycling = True
            for premise in premises:
                self.trail.because(premise)
            if not self.trail.conclude(literal):
                return False
        return True

    def step_at(self, position: int) -> Step | None:
        """The linear inequality behind an entry, if there is one."""
        entry = self.trail.entries[position]
        variable, bound = self.literal_at(position)
        if entry.cause == SHIFTED:
            (source, source_bound), *conditions = self.premises_at(position, bound)
            terms, limit = [(1, source), (1, variable ^ 1)], source_bound - bound
        elif entry.cause <= LAZY and (inequality := self.propagators[LAZY - entry.cause].inequality(entry.payload)):
            terms, limit, condition = inequality
            conditions = [condition]
            if not self.trail.holds(condition):
                return None
        else:
            return None
        newest = -1
        for _, term in terms:
            if term != variable ^ 1:
                self.explanation.position = position
                newest = max(newest, self.trail.position_of((term, self.explanation.lower(term))))
        return Step(variable, tuple(terms), limit, conditions, newest)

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
            start = entry.payload >> 28
            for place in range(start, start + (entry.payload & 0xFFFFFFF)):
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
