"""The shared state as a distant worker sees it: what it does is collected in reports, which are answered by news.

A report is applied whole or not at all. The solutions of an enumeration go in the same one as the news that their
part of the tree is done, so a worker may die at any moment without a solution being lost or printed twice.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from fzn_backend.base.state import Caveat, Message, SearchOverError, Solution, Subproblem
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.sharing.shared_state import LockedState

MOST_UNSENT = 2000  # At most this many solutions of an enumeration wait on a cluster's worker.


@dataclass
class Report:
    solutions: list[Solution] = field(default_factory=list)
    bound: int | None = None
    caveat: Caveat | None = None
    messages: list[Message] = field(default_factory=list)
    kept: list[Subproblem] | None = None  # if that has changed
    given: list[Subproblem] = field(default_factory=list)
    is_claiming: bool = False
    is_complete: bool = False


class News(NamedTuple):
    best: Solution | None  # if it is new
    bound: int | None
    solutions: int
    messages: list[Message]
    granted: Subproblem | None
    demand: int


class Relay:
    """A SharedState for one worker. `on_urgent` is called when a report should not wait.

    `wait` lets a moment pass. Without it, reports are taken only between turns, and may grow as they like.
    """

    def __init__(self, enumerates: bool, on_urgent: Callable[[], None], wait: Callable[[], None] | None) -> None:
        self.enumerates = enumerates
        self.on_urgent = on_urgent
        self.wait = wait
        self.lock = threading.Lock()
        self.best: Solution | None = None
        self.bound: int | None = None
        self.caveat: Caveat | None = None
        self.solutions = self.demand = 0
        self.report = Report()
        self.held: list[Solution] = []  # of an enumeration, until the next settlement
        self.inbox: list[Message] = []
        self.granted: Subproblem | None = None
        self.is_idle = False

    def take_report(self) -> Report:
        with self.lock:
            report, self.report = self.report, Report()
            report.bound, report.is_claiming = self.bound, self.is_idle and self.granted is None
        return report

    def receive(self, news: News) -> None:
        with self.lock:
            if news.best and not (self.best and self.best.cost <= news.best.cost):
                self.best = news.best
            self.solutions, self.demand = max(self.solutions, news.solutions), news.demand - len(self.report.given)
            self.granted = self.granted if news.granted is None else news.granted
            self.inbox += news.messages
        if news.bound is not None:
            self.raise_bound(news.bound)

    def submit(self, solution: Solution, must_improve: bool, limit: int) -> None:
        with self.lock:
            if must_improve and self.best and self.best.cost <= solution.cost:
                return
            self.best = solution
            self.solutions += solution.number
            if not self.enumerates:
                self.report.solutions = [solution]  # it beats any that still waits
            elif 0 < limit <= self.solutions:  # this report ends the search, so no part of the tree matters any more
                self.report.solutions += [*self.held, solution]
            else:
                self.held.append(solution)
                return
        self.on_urgent()
        if not must_improve:
            raise SearchOverError

    def raise_bound(self, bound: int) -> None:
        with self.lock:
            self.bound = bound if self.bound is None else max(self.bound, bound)

    def add_caveat(self, caveat: Caveat) -> None:
        with self.lock:
            self.caveat = self.report.caveat = min(caveat, self.caveat or caveat)

    def conclude(self) -> None:
        with self.lock:
            self.report.is_complete = True
        self.on_urgent()
        raise SearchOverError

    def exchange(self, worker: int, message: Message) -> list[Message]:
        with self.lock:
            if not message.is_empty():
                self.report.messages.append(message)
            received, self.inbox = self.inbox, []
        return received

    def claim(self, worker: int) -> Subproblem | None:
        with self.lock:
            granted, self.granted, was_idle = self.granted, None, self.is_idle
            self.is_idle = granted is None
        if self.is_idle and not was_idle:
            self.on_urgent()
        return granted

    def settle(self, worker: int, kept: list[Subproblem], given: list[Subproblem]) -> None:
        with self.lock:
            self.report.solutions += self.held
            self.report.given += given
            self.report.kept, self.held = kept, []
            self.demand -= len(given)
        if given or not kept or (self.enumerates and self.report.solutions):
            self.on_urgent()
        while self.wait and len(self.report.solutions) > MOST_UNSENT:
            self.wait()

    def pause(self) -> None:
        if self.wait:
            self.wait()


class RelayServer:
    """The other end of a relay. `check` sees each solution before it is submitted."""

    def __init__(self, shared: LockedState, problem: Problem, worker: int, check: Callable[[Solution], None]) -> None:
        self.shared = shared
        self.problem = problem
        self.worker = worker
        self.check = check
        self.told: Solution | None = None

    def answer(self, report: Report) -> News:
        """Raises SearchOverError as the shared state does."""
        shared, problem = self.shared, self.problem
        if report.caveat:
            shared.add_caveat(report.caveat)
        for solution in report.solutions:
            problem.stop.check()
            if not (problem.optimises and shared.best and shared.best.cost <= solution.cost):
                self.check(solution)
                shared.submit(solution, problem.optimises, problem.solution_limit)
        if report.bound is not None:
            shared.raise_bound(report.bound)
        if report.is_complete:
            shared.conclude()
        messages = []
        for message in report.messages or [Message(b"", [], {})]:  # An empty one still collects those of the others.
            messages += shared.exchange(self.worker, message)
        if report.kept is not None:
            shared.settle(self.worker, report.kept, report.given)
        granted = shared.claim(self.worker) if report.is_claiming else None
        best = shared.best if problem.optimises and shared.best is not self.told else None
        self.told = shared.best
        return News(best, shared.bound, shared.solutions, messages, granted, shared.demand)
