"""sber's workers within one of Dask's. They search in threads of their own, and short calls carry their mail.

Dask holds the session as the result of a task. The search ends when Dask lets go of it, as it does when the client
leaves or dies, and also when no mail has come for a while, as when the scheduler has gone.
"""

from __future__ import annotations

import logging
import threading
import time
import weakref

from fzn_backend.errors import SetupError
from fzn_backend.parallel.crew import Crew
from fzn_backend.parallel.shipping import Order, pack, unpack
from fzn_backend.search.problem import Problem
from fzn_backend.search.worker import Worker

LEASE_SECONDS = 10.0
QUIET_SECONDS = 0.15  # that a reply waits for something urgent
SHORTEST_SECONDS = 0.02  # that it waits in any case, as each call costs Dask a few milliseconds
IDLE_SECONDS = 0.05  # at most, while a worker has nothing to do

# Dask would log each call, several times a second.
logging.getLogger("distributed.worker").addFilter(
    lambda record: record.levelno > logging.INFO or record.args != ("sber_mail",)
)


class Job:
    """All that the threads know, which must not include the session."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.crew = Crew(order.roles)
        self.heard_at = time.monotonic()

    def search(self) -> None:
        self.crew.search(self._prepare, self._compare)

    def _prepare(self) -> tuple[Problem, None]:
        model, options = unpack(self.order.model)
        return Problem(model, options, self.crew.stop.new_child()), None

    def _compare(self, worker: Worker) -> None:
        if worker.fingerprint != self.order.fingerprint:
            raise SetupError("posts the model differently; it needs the same build of sber")

    def watch_lease(self) -> None:
        while not self.crew.is_over.wait(1):
            if time.monotonic() > self.heard_at + LEASE_SECONDS:
                self.crew.stop.set()


class Session:
    def __init__(self, order: bytes) -> None:
        self.job = Job(unpack(order))
        weakref.finalize(self, self.job.crew.stop.set)
        for target in (self.job.search, self.job.watch_lease):
            threading.Thread(target=target, name="sber", daemon=True).start()

    def exchange(self, mail: bytes) -> bytes:
        crew, self.job.heard_at = self.job.crew, time.monotonic()
        crew.receive(unpack(mail))
        time.sleep(SHORTEST_SECONDS)
        return pack(crew.reply((IDLE_SECONDS if crew.has_idle() else QUIET_SECONDS) - SHORTEST_SECONDS))
