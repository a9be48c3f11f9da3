"""The workers of another process than the one that holds the shared state. Each has a relay, and a thread."""

from __future__ import annotations

import threading
import time
from typing import NamedTuple

from fzn_backend.base.errors import SetupError
from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.engine.kernel.memory import is_out_of_memory
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.parallel.relay import News, Relay, Report
from fzn_backend.solver.parallel.shipping import Assignment, unpack
from fzn_backend.solver.parallel.threads import run_threads
from fzn_backend.solver.sharing.shared_state import PAUSE_SECONDS
from fzn_backend.solver.worker.worker import Worker


class Reply(NamedTuple):
    serial: int  # how many its process has made
    reports: list[Report]  # one for each role
    counters: Counters
    is_over: bool
    error: Exception | None


class RemoteWorkers:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.stop = StopSignal(time.monotonic() + assignment.seconds)
        self.workers: list[Worker] = []  # those that have posted the model
        self.relays: list[Relay] = []
        self.is_urgent = threading.Event()
        self.is_over = threading.Event()
        self.serial = 0
        self.error: Exception | None = None

    def search(self, problem: Problem | None = None, encoder: Encoder | None = None) -> None:
        """Runs in a thread of its own. A fork has the problem already, and an encoder in which that is posted."""
        try:
            prepare_thread()
            if problem is None:
                model, options = unpack(self.assignment.model)
                problem = Problem(model, options, self.stop.new_child())
            self.relays = [Relay(problem.enumerates, self.is_urgent.set, self._wait) for _ in self.assignment.roles]
            run_threads(problem, list(zip(self.relays, self.assignment.roles, strict=True)), self._posted, encoder)
        except StoppedError:
            pass
        except Exception as error:
            self.error = MemoryError() if is_out_of_memory(error) else error  # only this process can tell
        finally:
            self.is_over.set()
            self.is_urgent.set()

    def _posted(self, worker: Worker) -> None:
        if not self.workers and worker.fingerprint != self.assignment.fingerprint:
            raise SetupError("posts the model differently; it needs the same build of sber")
        self.workers.append(worker)

    def _wait(self) -> None:
        self.stop.check()
        time.sleep(PAUSE_SECONDS)

    def receive(self, news: list[News]) -> None:
        for relay, relay_news in zip(self.relays, news, strict=False):
            relay.receive(relay_news)

    def has_idle(self) -> bool:
        """Whether a worker waits for a subproblem. Except in an enumeration, it searches the whole meanwhile."""
        return any(relay.enumerates and relay.is_idle and relay.granted is None for relay in self.relays)

    def reply(self, seconds: float) -> Reply:
        """Replies after that long, or as soon as there is something urgent."""
        self.is_urgent.wait(seconds)
        self.is_urgent.clear()
        is_over = self.is_over.is_set()  # read first, so that the reports hold all that came before
        self.serial += 1
        reports = [relay.take_report() for relay in self.relays]
        return Reply(self.serial, reports, Counters().plus(list(self.workers)), is_over, self.error)
