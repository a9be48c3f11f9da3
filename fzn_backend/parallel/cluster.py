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

from fzn_backend.counters import Counters
from fzn_backend.errors import SetupError
from fzn_backend.light_typing import Any
from fzn_backend.parallel.census import Census, take_census
from fzn_backend.parallel.connection import POLL_SECONDS, Silence
from fzn_backend.parallel.crew import Reply
from fzn_backend.parallel.relay import Link, News
from fzn_backend.parallel.shared_state import LockedState
from fzn_backend.parallel.shipping import Order, pack, unpack
from fzn_backend.parallel.tasks import EXCHANGE, Vacancies, start_session
from fzn_backend.search.problem import Problem
from fzn_backend.search.sharing import SearchOverError
from fzn_backend.search.worker import Role, Worker

CENSUS_SECONDS = 0.5
WARNING_CENSUSES = 3  # in a row without a word from a worker, before a warning says why
GIL_CENSUSES = 10  # likewise if it has a thread to spare, as a task may still hold its GIL
EMPTY_CENSUSES = 6  # in a row without any worker
MOST_STARTS = 3  # of a session that gets lost, on one worker, without lasting
MOST_RESENDS = 3  # of one piece of mail


def _complaint(error: Exception) -> str:
    if isinstance(error, SetupError):
        return str(error)
    return "ran out of memory" if isinstance(error, MemoryError) else f"failed: {error!r}"


@dataclass
class Node:
    """One of Dask's workers."""

    address: str
    links: list[Link]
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
    def __init__(self, client: Any, shared: LockedState, problem: Problem, warn: Callable[[str], None]) -> None:
        self.client = client
        self.shared = shared
        self.problem = problem
        self.warn = warn
        self.vacancies = Vacancies(client)  # at once, so that the cluster is not idle while the model is posted here
        self.model = pack((problem.model, problem.options.changed(cluster="", verify=False, verbose=False)))
        self.nodes: dict[str, Node] = {}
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
                    silent = [address for address, node in self.nodes.items() if node.silent_for > 1]
                    census = self._call(take_census(self.client.scheduler, self.known, silent))
                self.woken.wait(POLL_SECONDS)
                self.woken.clear()
                for node in list(self.nodes.values()):
                    if node.reply and node.reply.done():
                        self._answer(node, node.reply)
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
            for call in filter(None, [census, *(node.reply for node in self.nodes.values())]):
                call.cancel()

    def _call(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        future = asyncio.run_coroutine_threadsafe(coroutine, self.client.loop.asyncio_loop)
        future.add_done_callback(lambda _: self.woken.set())
        return future

    def _review(self, census: Census, reader: Worker) -> None:
        threads = census.threads
        self.known, self.founders = set(threads), self.founders or set(threads)
        for node in list(self.nodes.values()):
            if node.address not in threads:
                self._drop(node)
            elif node.reply is None:
                self._post(node)
            else:
                node.silent_for += 1
        try:
            for address in sorted(threads.keys() - self.nodes.keys()):
                if self.starts.get(address, 0) < MOST_STARTS:
                    self._join(address, threads[address], sum(threads.values()), reader)
            self.vacancies.renew(sum(len(node.links) for node in self.nodes.values()), len(self.nodes))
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
        is_empty = all(node.status == "closing_gracefully" for node in self.nodes.values())
        self.empty_for = self.empty_for + 1 if is_empty else 0
        if self.empty_for >= EMPTY_CENSUSES:
            self.warn("waiting for a worker to join the cluster")
        for node in (node for node in self.nodes.values() if node.silent_for >= WARNING_CENSUSES):
            others = sum(key != node.session.key for key in census.tasks.get(node.address, []))
            if node.status == "paused":
                self.warn("waiting for a worker that Dask has paused, as it is near its memory limit")
            elif others >= len(node.links) or (others and node.silent_for >= GIL_CENSUSES):
                self.warn("waiting for a worker that is busy with another client's task")

    def _join(self, address: str, threads: int, workers: int, reader: Worker) -> None:
        taken = {link.worker for node in self.nodes.values() for link in node.links}
        numbers = list(islice((number for number in count() if number not in taken), threads))
        order = Order(self.model, [Role(number, workers, is_remote=True) for number in numbers], reader.fingerprint)
        links = [Link(self.shared, self.problem, number, reader.verify) for number in numbers]
        self.starts[address] = self.starts.get(address, 0) + 1
        node = Node(address, links, start_session(self.client, address, pack(order)), len(self.counters))
        self.counters[node.place] = Counters()
        self.nodes[address] = node
        self._send(node, [])

    def _send(self, node: Node, news: list[News]) -> None:
        node.mail, node.resends, node.silent_for = pack(news), 0, 0
        self._post(node)

    def _post(self, node: Node) -> None:
        node.reply = self._call(self._carry(node))

    async def _carry(self, node: Node) -> Any:
        """In the client's event loop, where its methods do not block."""
        while True:
            has_ended = node.session.status != "pending"  # read first, so that the call finds any complaint
            results = await self.client.run(EXCHANGE, node.session.key, node.serial, node.mail, workers=[node.address])
            if not isinstance(result := results[node.address], dict):
                node.status = ""
                return result
            node.status = result["status"]
            if node.serial or has_ended:
                raise await node.session.exception() if node.session.status == "error" else LookupError("no session")

    def _answer(self, node: Node, answer: Future[Any]) -> None:
        try:
            result = answer.result()
        except Exception as error:
            if isinstance(error, OSError | asyncio.TimeoutError) and node.resends < MOST_RESENDS:
                node.reply, node.resends = None, node.resends + 1  # once a census shows that the worker is still there
            elif node.serial == 0 and self.starts[node.address] == MOST_STARTS:
                self._refuse(node, f"cannot run sber: {error!r}")
            else:
                self._drop(node)
            return
        if isinstance(result, str):
            self._refuse(node, result)
            return
        reply: Reply = unpack(result)
        node.serial += 1
        if reply.serial != node.serial:  # Dask has started the session again
            self._drop(node)
            return
        self.counters[node.place], self.starts[node.address] = reply.counters, 0
        news = [link.answer(report) for link, report in zip(node.links, reply.reports, strict=False)]
        if reply.error:
            self._refuse(node, _complaint(reply.error))
        elif reply.is_over:
            self._drop(node)
        else:
            self._send(node, news)

    def _refuse(self, node: Node, complaint: str) -> None:
        """An error for a worker of the first census. One that joins later, or fails later, is left out."""
        self._drop(node)
        self.starts[node.address] = MOST_STARTS
        if node.address in self.founders and (node.serial <= 1 or self.shared.best is None):
            raise SetupError(f"the cluster's worker at {node.address} {complaint}")
        self.warn(f"the cluster's worker at {node.address} {complaint}, and is left out")

    def _drop(self, node: Node) -> None:
        del self.nodes[node.address]
        if node.reply:
            node.reply.cancel()
        node.session.release()
        for link in node.links:
            self.shared.drop(link.worker)
