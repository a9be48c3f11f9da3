"""sber's workers within one of Dask's. They search in threads of their own, and short tasks carry their mail.

Dask holds the session as the result of a task. The search ends when Dask lets go of it, as it does when the client
leaves or dies, and also when no mail has come for a while, as when the scheduler has gone.
"""

from __future__ import annotations

import threading
import time
import weakref

from fzn_backend.counters import Counters
from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.parallel.relay import News, Relay
from fzn_backend.parallel.shipping import Order, Reply, pack, unpack
from fzn_backend.parallel.threads import Threads
from fzn_backend.search.problem import Problem
from fzn_backend.search.stopping import StopSignal
from fzn_backend.search.worker import Worker

LEASE_SECONDS = 10.0
QUIET_SECONDS = 0.25  # that a reply waits for something urgent
SHORTEST_SECONDS = 0.02  # that it waits in any case, as each task costs Dask a few milliseconds
IDLE_SECONDS = 0.05  # at most, while a worker wants a subproblem


class Crew:
    """All that the threads know, which must not include the session."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.stop = StopSignal()
        self.threads = Threads()
        self.relays: list[Relay] = []
        self.is_urgent = threading.Event()
        self.is_over = threading.Event()
        self.heard_at = time.monotonic()
        self.error = ""

    def search(self) -> None:
        try:
            prepare_thread()
            model, options = unpack(self.order.model)
            problem = Problem(model, options, self.stop.new_child())
            relays = [Relay(problem.enumerates, self.is_urgent.set, self._wait) for _ in self.order.roles]
            self.relays = relays
            self.threads.run(problem, list(zip(relays, self.order.roles, strict=True)), self._compare)
        except StoppedError:
            pass
        except Exception as error:
            self.error = self.error or ("ran out of memory" if isinstance(error, MemoryError) else f"failed: {error!r}")
        finally:
            self.is_over.set()
            self.is_urgent.set()

    def _compare(self, worker: Worker) -> None:
        if worker.fingerprint != self.order.fingerprint:
            self.error = "posts the model differently; it needs the same build of sber"
            raise StoppedError

    def _wait(self) -> None:
        self.stop.check()
        time.sleep(SHORTEST_SECONDS / 4)

    def watch_lease(self) -> None:
        while not self.is_over.wait(1):
            if time.monotonic() > self.heard_at + LEASE_SECONDS:
                self.stop.set()


class Session:
    def __init__(self, order: bytes) -> None:
        self.crew = Crew(unpack(order))
        self.serial = 0
        weakref.finalize(self, self.crew.stop.set)
        for target in (self.crew.search, self.crew.watch_lease):
            threading.Thread(target=target, name="sber", daemon=True).start()

    def exchange(self, mail: bytes) -> bytes:
        crew = self.crew
        crew.heard_at = time.monotonic()
        news: list[News] = unpack(mail)
        for relay, own in zip(crew.relays, news, strict=False):
            relay.receive(own)
        time.sleep(SHORTEST_SECONDS)
        is_idle = any(relay.is_idle and relay.granted is None for relay in crew.relays)
        crew.is_urgent.wait((IDLE_SECONDS if is_idle else QUIET_SECONDS) - SHORTEST_SECONDS)
        crew.is_urgent.clear()
        is_over = crew.is_over.is_set()  # read first, so that the reports hold all that came before
        self.serial += 1
        counters = Counters().plus(crew.threads.all_workers()).by_name
        return pack(Reply(self.serial, [relay.take_report() for relay in crew.relays], counters, is_over, crew.error))
