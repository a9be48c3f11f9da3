"""Reads a propagation cycle off the trail, and enforces the shortcuts that cycles.py and congruences.py find."""

from __future__ import annotations

from collections.abc import Iterable

from cython.cimports.fzn_backend.engine.kernel.native import BROAD, LAZY, SHIFTED, opposite

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.congruences import congruent_bounds
from fzn_backend.engine.kernel.cycles import CycleStep, Inference, shortcuts
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.kernel.trail import Trail

LEAST_PROGRESSIONS = 64  # A shortcut by congruences may always list this many arithmetic progressions.
MOST_PROGRESSIONS = 65_536  # However long a cycle has lasted, a shortcut lists at most this many progressions.


class CycleBreaker:
    is_cycling: bool  # whether the last long propagation was a cycle with a shortcut
    rounds: int  # how often congruences have been tried

    def __init__(self, trail: Trail, explanation: Explanation, propagators: list[Propagator]) -> None:
        self.trail = trail
        self.explanation = explanation
        self.propagators = propagators
        self.recent: dict[tuple[tuple[int, int], ...], CycleStep] = {}  # earlier steps, by their terms

    def take_shortcuts(self) -> bool:
        """If propagation is chasing its own tail, go at once to where that would end. False on a conflict."""
        self.is_cycling = False
        newest = self.trail.entries.size() - 1
        is_broad = self.trail.width(self.trail.entries.back().variable) >= BROAD
        if is_broad:
            for propagator in self.propagators:  # the steps of redundant ones would hide a cycle
                propagator.stand_back()
        # The sum of a cycle goes first, as it explains with fewer bounds.
        if not self.enforce(shortcuts(newest, self.step_at, self.bounds)):
            return False
        return not is_broad or self.enforce(self.congruences(newest))

    def enforce(self, inferences: Iterable[Inference]) -> bool:
        for literal, premises in inferences:
            self.is_cycling = True
            for premise in premises:
                self.trail.because(premise)
            if not self.trail.conclude(literal):
                return False
        return True

    def congruences(self, newest: int) -> Iterable[Inference]:
        """Shortcuts by congruences. Steps of earlier rounds count too, as a small modulus may seldom push."""
        oldest = max(newest + 1 - tuning.CYCLING_PATIENCE, 0)
        causes = {}  # with the last position of each
        for position in range(oldest, newest + 1):
            entry = self.trail.entries[position]
            causes[entry.variable, entry.cause, entry.payload if entry.cause <= LAZY else 0] = position
        raised = {variable for variable, _, _ in causes}
        if 2 * len(raised) > newest - oldest:
            return ()  # most steps raised a new variable, so this is no cycle
        found = [self.inequality_at(last) for last in causes.values()]
        if None in found:
            found += [
                CycleStep(opposite(variable), tuple(terms), limit, conditions, -1)
                for propagator in self.propagators
                for terms, limit, conditions in propagator.present_inequalities()
                for _, variable in terms
            ]
        steps = [step for step in [*self.recent.values(), *found] if step and step.variable in raised]
        self.recent = {step.terms: step for step in steps if self.all_hold(step.conditions)}
        if max([weight for terms in self.recent for weight, _ in terms], default=1) == 1:
            return ()
        # Every second round may take twice the work, every fourth four times, and so on.
        self.rounds += 1
        most = min(LEAST_PROGRESSIONS * (self.rounds & -self.rounds), MOST_PROGRESSIONS)
        return congruent_bounds(self.recent.values(), raised, self.bounds, most)

    def all_hold(self, literals: list[tuple[int, int]]) -> bool:
        return all(self.trail.holds(literal) for literal in literals)

    def bounds(self, variable: int) -> tuple[int, int]:
        return self.trail.lower[variable], self.trail.upper(variable)

    def inequality_at(self, position: int) -> CycleStep | None:
        """The linear inequality behind an entry, if there is one. It has no source yet."""
        entry = self.trail.entries[position]
        variable = entry.variable
        if entry.cause == SHIFTED:
            (source, source_bound), *conditions = self.trail.stored_premises(entry.payload)
            terms, limit = [(1, source), (1, opposite(variable))], source_bound - entry.bound
        elif entry.cause <= LAZY and (inequality := self.propagators[LAZY - entry.cause].inequality(entry.payload)):
            terms, limit, condition = inequality
            conditions = [condition]
            if not self.trail.holds(condition):
                return None
        else:
            return None
        return CycleStep(variable, tuple(terms), limit, conditions, -1)

    def step_at(self, position: int) -> CycleStep | None:
        step = self.inequality_at(position)
        if step is None:
            return None
        newest = -1
        for _, term in step.terms:
            if term != opposite(step.variable):
                self.explanation.position = position
                newest = max(newest, self.trail.position_of((term, self.explanation.lower(term))))
        return step._replace(source=newest)
