"""The workers of another process than the one that holds the shared state. Each has a relay, and a thread."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.engine.kernel.memory import is_out_of_memory
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.parallel.relay import News, Relay, Report
from fzn_backend.solver.parallel.shared_state import PAUSE_SECONDS
from fzn_backend.solver.parallel.threads import Threads
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker


class Reply(NamedTuple):
    serial: int  # how many its process has made
    reports: list[Report]  # one for each role
    counters: Counters
    is_over: bool
    error: Exception | None


class RemoteWorkers:
    def __init__(self, roles: list[Role]) -> None:
        self.roles = roles
        self.stop = StopSignal()
        self.threads = Threads()
        self.relays: list[Relay] = []
        self.is_urgent = threading.Event()
        self.is_over = threading.Event()
        self.serial = 0
        self.error: Exception | None = None

    def search(
        self, prepare: Callable[[], tuple[Problem, Encoder | None]], on_posted: Callable[[Worker], None]
    ) -> None:
        """Runs in a thread of its own. If `prepare` gives an encoder, the first worker need not post the model."""
        try:
            prepare_thread()
            problem, encoder = prepare()
            self.relays = [Relay(problem.enumerates, self.is_urgent.set, self._wait) for _ in self.roles]
            self.threads.run(problem, list(zip(self.relays, self.roles, strict=True)), on_posted, encoder)
        except StoppedError:
            pass
        except Exception as error:
            self.error = MemoryError() if is_out_of_memory(error) else error  # only this process can tell
        finally:
            self.is_over.set()
            self.is_urgent.set()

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
        return Reply(self.serial, reports, Counters().plus(list(self.threads.workers)), is_over, self.error)
