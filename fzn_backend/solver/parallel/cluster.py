"""Runs the workers on a Dask cluster, one for each of its threads. The shared state stays in this process.

Dask starts them, carries their mail and notices their death. Each of its workers runs a session as a task, to which
one call of `Client.run` after another brings news and from which it takes reports. Mail by tasks would cost three
times as much. Nothing here waits for the scheduler, so it may stall.
"""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from dataclasses import dataclass
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from fzn_backend.base.errors import SetupError
from fzn_backend.base.state import SearchOverError
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.parallel.census import Census, take_census
from fzn_backend.solver.parallel.connection import POLL_SECONDS, Silence
from fzn_backend.solver.parallel.relay import News, RelayServer
from fzn_backend.solver.parallel.remote_workers import Reply
from fzn_backend.solver.parallel.shipping import Assignment, pack, pack_model, unpack
from fzn_backend.solver.parallel.tasks import EXCHANGE, Vacancies, start_session
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

if TYPE_CHECKING:
    from distributed import Client

CENSUS_SECONDS = 0.5
WARNING_CENSUSES = 3  # After this many without a word from a worker, a warning says why.
GIL_CENSUSES = 10  # A worker with a thread to spare gets this many, as another task may hold its GIL for a while.
EMPTY_CENSUSES = 6  # After this many without any worker, a warning says so.
MOST_STARTS = 3  # A worker is left out once this many sessions in a row have got lost on it.
MOST_RESENDS = 3  # One piece of mail is sent again at most this often.


def _complaint(error: Exception) -> str:
    if isinstance(error, SetupError):
        return str(error)
    return "ran out of memory" if isinstance(error, MemoryError) else f"failed: {error!r}"


@dataclass
class Host:
    """One of Dask's workers."""

    address: str
    relay_servers: list[RelayServer]
    session: Any  # Dask's future
    place: int  # of its counters
    mail: bytes = b""
    reply: Future[Any] | None = None  # None while the mail waits to be sent again
    resends: int = 0
    serial: int = 0
    silent_for: int = 0  # censuses
    status: str = ""  # as Dask calls it, before the session starts


class SchedulerLostError(Exception):
    pass


class Cluster:
    def __init__(self, client: Client, shared: LockedState, problem: Problem, warn: Callable[[str], None]) -> None:
        self.client = client
        self.shared = shared
        self.problem = problem
        self.warn = warn
        self.vacancies = Vacancies(client)  # at once, so that the cluster is not idle while the model is posted here
        self.model = pack_model(problem, verify=False)
        self.hosts: dict[str, Host] = {}
        self.known: set[str] = set()  # the addresses in the last census
        self.founders: set[str] = set()
        self.starts: dict[str, int] = {}
        self.counters: dict[int, Counters] = {}  # of each session so far
        self.killed = 0
        self.empty_for = 0  # censuses
        self.woken = threading.Event()

    def run(self, reader: Worker) -> None:
        """The reader has posted the model here. It checks and reads the solutions, and does not search."""
        census: Future[Census] | None = None
        census_at, silence = 0.0, Silence(self.warn)
        try:
            while not self.problem.stop.is_set:
                if census is None and time.monotonic() >= census_at:
                    silent = [address for address, host in self.hosts.items() if host.silent_for > 1]
                    census = self._call(take_census(self.client.scheduler, self.known, silent))
                self.woken.wait(POLL_SECONDS)
                self.woken.clear()
                for host in list(self.hosts.values()):
                    if host.reply and host.reply.done():
                        self._answer(host, host.reply)
                if self.client.status != "running" or silence.is_too_long():
                    raise SchedulerLostError
                if census and census.done():
                    if not census.cancelled() and census.exception() is None:
                        self._review(census.result(), reader)
                        silence = Silence(self.warn)
                    census, census_at = None, time.monotonic() + CENSUS_SECONDS
        except SearchOverError:
            pass
        except SchedulerLostError:
            self.warn("stopped early: the cluster's scheduler has gone")
        finally:
            for call in filter(None, [census, *(host.reply for host in self.hosts.values())]):
                call.cancel()

    def _call(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        loop: Any = self.client.loop  # Tornado does not declare the loop of asyncio that it wraps
        future = asyncio.run_coroutine_threadsafe(coroutine, loop.asyncio_loop)
        future.add_done_callback(lambda _: self.woken.set())
        return future

    def _review(self, census: Census, reader: Worker) -> None:
        threads = census.threads
        self.known, self.founders = set(threads), self.founders or set(threads)
        for host in list(self.hosts.values()):
            if host.address not in threads:
                self._drop(host)
            elif host.reply is None:
                self._post(host)
            else:
                host.silent_for += 1
        try:
            for address in sorted(threads.keys() - self.hosts.keys()):
                if self.starts.get(address, 0) < MOST_STARTS:
                    self._join(address, threads[address], sum(threads.values()), reader)
            self.vacancies.renew(sum(len(host.relay_servers) for host in self.hosts.values()), len(self.hosts))
        except Exception:
            if self.client.status == "running":
                raise
            raise SchedulerLostError from None
        self._explain_delays(census)

    def _explain_delays(self, census: Census) -> None:
        self.killed += census.killed
        if self.killed:
            self.warn("a worker of the cluster was killed, perhaps for want of memory; its work is given out again")
        if self.killed > 1:
            self.warn("the cluster's workers keep being killed; see their logs and their memory limit")
        is_empty = all(host.status == "closing_gracefully" for host in self.hosts.values())
        self.empty_for = self.empty_for + 1 if is_empty else 0
        if self.empty_for >= EMPTY_CENSUSES:
            self.warn("waiting for a worker to join the cluster")
        for host in (host for host in self.hosts.values() if host.silent_for >= WARNING_CENSUSES):
            others = sum(key != host.session.key for key in census.tasks.get(host.address, []))
            if host.status == "paused":
                self.warn("waiting for a worker that Dask has paused, as it is near its memory limit")
            elif others >= len(host.relay_servers) or (others and host.silent_for >= GIL_CENSUSES):
                self.warn("waiting for a worker that is busy with another client's task")

    def _join(self, address: str, threads: int, workers: int, reader: Worker) -> None:
        taken = {server.worker for host in self.hosts.values() for server in host.relay_servers}
        numbers = list(islice((number for number in count() if number not in taken), threads))
        roles = [Role(number, workers, is_remote=True) for number in numbers]
        assignment = Assignment(self.model, roles, reader.fingerprint, self.problem.stop.seconds_left())
        relay_servers = [RelayServer(self.shared, self.problem, number, reader.verify) for number in numbers]
        self.starts[address] = self.starts.get(address, 0) + 1
        host = Host(address, relay_servers, start_session(self.client, address, pack(assignment)), len(self.counters))
        self.counters[host.place] = Counters()
        self.hosts[address] = host
        self._send(host, [])

    def _send(self, host: Host, news: list[News]) -> None:
        host.mail, host.resends, host.silent_for = pack(news), 0, 0
        self._post(host)

    def _post(self, host: Host) -> None:
        host.reply = self._call(self._carry(host))

    async def _carry(self, host: Host) -> Any:
        """Delivers the mail and returns the reply. It runs in the client's event loop, so nothing blocks."""
        while True:
            has_ended = host.session.status != "pending"  # read first, so that the call finds any complaint
            results = await self.client.run(EXCHANGE, host.session.key, host.serial, host.mail, workers=[host.address])
            if not isinstance(result := results[host.address], dict):
                host.status = ""
                return result
            host.status = result["status"]
            if host.serial or has_ended:
                raise await host.session.exception() if host.session.status == "error" else LookupError("no session")

    def _answer(self, host: Host, answer: Future[Any]) -> None:
        try:
            result = answer.result()
        except Exception as error:
            if isinstance(error, OSError | asyncio.TimeoutError) and host.resends < MOST_RESENDS:
                host.reply, host.resends = None, host.resends + 1  # once a census shows that the worker is still there
            elif host.serial == 0 and self.starts[host.address] == MOST_STARTS:
                self._refuse(host, f"cannot run sber: {error!r}")
            else:
                self._drop(host)
            return
        if isinstance(result, str):
            self._refuse(host, result)
            return
        reply: Reply = unpack(result)
        host.serial += 1
        if reply.serial != host.serial:  # Dask has started the session again
            self._drop(host)
            return
        self.counters[host.place], self.starts[host.address] = reply.counters, 0
        news = [server.answer(report) for server, report in zip(host.relay_servers, reply.reports, strict=False)]
        if reply.error:
            self._refuse(host, _complaint(reply.error))
        elif reply.is_over:
            self._drop(host)
        else:
            self._send(host, news)

    def _refuse(self, host: Host, complaint: str) -> None:
        """Raises an error if the worker was there from the start and never ran. Any other is left out."""
        self._drop(host)
        self.starts[host.address] = MOST_STARTS
        if host.address in self.founders and (host.serial <= 1 or self.shared.best is None):
            raise SetupError(f"the cluster's worker at {host.address} {complaint}")
        self.warn(f"the cluster's worker at {host.address} {complaint}, and is left out")

    def _drop(self, host: Host) -> None:
        del self.hosts[host.address]
        if host.reply:
            host.reply.cancel()
        host.session.release()
        for server in host.relay_servers:
            self.shared.drop(server.worker)
