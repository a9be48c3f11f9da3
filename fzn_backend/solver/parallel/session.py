"""sber's workers within one of Dask's. They search in threads of their own, and short calls carry their mail.

A task lasts as long as the session, so that Dask sees work. It ends when Dask cancels it, as it does when the client
leaves or dies; when the worker retires, or closes because the scheduler has gone; and when no mail has come for long.
"""

from __future__ import annotations

import logging
import threading
import time

from distributed import Reschedule, get_worker, secede

from fzn_backend.solver.parallel.connection import POLL_SECONDS, SILENCE_SECONDS
from fzn_backend.solver.parallel.remote_workers import RemoteWorkers
from fzn_backend.solver.parallel.shipping import Assignment, pack, unpack

LEASE_SECONDS = SILENCE_SECONDS + 30  # A session without mail outlasts any stall that the client sits out.
QUIET_SECONDS = 0.15  # A reply waits this long for something urgent.
SHORTEST_SECONDS = 0.02  # It waits this long in any case, as each call costs Dask a few milliseconds.
IDLE_SECONDS = 0.05  # It waits at most this long while a worker has nothing to do.

# Dask would log each call, several times a second.
logging.getLogger("distributed.worker").addFilter(
    lambda record: record.levelno > logging.INFO or record.args != ("sber_mail",)
)


class Session:
    def __init__(self, assignment: Assignment) -> None:
        self.remote = RemoteWorkers(assignment)
        self.heard_at = time.monotonic()
        self.lock = threading.Lock()
        self.last = -1, b""  # the serial number of the last mail, and the reply to it

    def exchange(self, serial: int, mail: bytes) -> bytes:
        """Mail that comes again, because a connection broke, gets the same reply."""
        with self.lock:
            remote, self.heard_at = self.remote, time.monotonic()
            if serial > self.last[0]:
                remote.receive(unpack(mail))
                time.sleep(SHORTEST_SECONDS)
                reply = remote.reply((IDLE_SECONDS if remote.has_idle() else QUIET_SECONDS) - SHORTEST_SECONDS)
                self.last = serial, pack(reply)
            return self.last[1]


def run_session(key: str, assignment: bytes) -> None:
    """The task. It outlasts the search, so that the last reply can be fetched."""
    worker, session, has_seceded = get_worker(), Session(unpack(assignment)), False
    sessions = vars(worker).setdefault("sber_sessions", {})  # where mail can look without importing sber
    threading.Thread(target=session.remote.search, name="sber", daemon=True).start()
    sessions[key] = session
    try:
        while time.monotonic() < session.heard_at + LEASE_SECONDS:
            if worker.status.name not in ("running", "paused"):
                raise Reschedule  # a result would have to be moved to another worker before this one could retire
            if getattr(worker.state.tasks.get(key), "state", "") not in ("executing", "long-running"):
                break
            if not has_seceded and (worker.state.ready or worker.state.constrained):
                secede()  # other tasks need not wait for a proof; not sooner, as Dask then never scales this one down
                has_seceded = True
            time.sleep(POLL_SECONDS)
    finally:
        del sessions[key]
        session.remote.stop.set()
