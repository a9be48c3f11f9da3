"""Runs the workers on a Dask cluster, one for each of its threads. The shared state stays in this process.

Dask starts them, carries their mail and notices their death. Each of its workers holds a session, to which one
call of `Client.run` after another brings news and from which it takes reports. A task would cost three times as much.
"""

from __future__ import annotations

import asyncio
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

from fzn_backend.counters import Counters
from fzn_backend.errors import SetupError
from fzn_backend.parallel.crew import Reply
from fzn_backend.parallel.relay import Link, News
from fzn_backend.parallel.shared_state import LockedState
from fzn_backend.parallel.shipping import Order, pack, unpack
from fzn_backend.search.problem import Problem
from fzn_backend.search.sharing import SearchOverError
from fzn_backend.search.worker import Role, Worker
from fzn_backend.version import VERSION

PATIENCE_SECONDS = 5  # for any answer of the scheduler
CENSUS_SECONDS = 1.0
POLL_SECONDS = 0.05  # for a request to stop
MOST_STARTS = 3  # of a session that gets lost, on one worker, without lasting


@contextmanager
def connection(address: str) -> Iterator[Any]:
    """Dask's client. When it closes, Dask lets go of the sessions, which ends them."""
    try:
        from distributed import Client
    except ImportError:
        raise SetupError("--cluster needs Dask; install sber with its extra: pip install 'sber[cluster]'") from None
    try:
        client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False, direct_to_workers=False)
    except Exception as error:
        raise SetupError(f"cannot reach a Dask scheduler at {address}: {error.__cause__ or error}") from None
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=1)


def _functions() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Local functions travel by value, so they run where there is no sber. A string is a complaint."""

    def start(version: str, order: bytes) -> Any:
        try:
            from fzn_backend.version import VERSION as OWN

            if version != OWN:
                return f"has sber {OWN}, and this is {version}"
            from fzn_backend.parallel.session import Session
        except ImportError as error:
            return f"has no sber that works ({error}); install it there"
        return Session(order)

    async def sber_mail(key: str, mail: bytes, dask_worker: Any) -> Any:
        """None while there is no session."""
        if (session := dask_worker.data.get(key)) is None:
            return await asyncio.sleep(0.05)
        return session if isinstance(session, str) else await asyncio.to_thread(session.exchange, mail)

    return start, sber_mail


def _complaint(error: Exception) -> str:
    if isinstance(error, SetupError):
        return str(error)
    return "ran out of memory" if isinstance(error, MemoryError) else f"failed: {error!r}"


@dataclass
class Node:
    """One of Dask's workers."""

    address: str
    links: list[Link]
    session: Any  # futures: Dask's, and a plain one
    reply: Any = None
    serial: int = 0
    place: int = 0  # of its counters


class SchedulerLostError(Exception):
    pass


class Cluster:
    """The reader has posted the model here. It checks and reads the solutions, and does not search."""

    def __init__(self, client: Any, shared: LockedState, reader: Worker, warn: Callable[[str], None]) -> None:
        self.client = client
        self.shared = shared
        self.reader = reader
        self.problem: Problem = reader.problem
        self.warn = warn
        self.model = pack((self.problem.model, self.problem.options.changed(cluster="", verify=False, verbose=False)))
        self.start, self.exchange = _functions()
        self.nodes: dict[str, Node] = {}
        self.founders: set[str] = set()
        self.starts: dict[str, int] = {}
        self.counters: dict[int, Counters] = {}  # of each session so far
        self.woken = threading.Event()

    def run(self) -> None:
        began = census_at = time.monotonic()
        try:
            while not self.problem.stop.is_set:
                if time.monotonic() >= census_at:
                    self._take_census(has_waited=time.monotonic() > began + PATIENCE_SECONDS / 2)
                    census_at = time.monotonic() + CENSUS_SECONDS
                self.woken.wait(POLL_SECONDS)
                self.woken.clear()
                for node in [node for node in self.nodes.values() if node.reply.done()]:
                    self._answer(node)
        except SearchOverError:
            pass
        except SchedulerLostError:
            self.warn("stopped early: the cluster's scheduler has gone")
        finally:
            for node in self.nodes.values():
                node.reply.cancel()

    def _take_census(self, has_waited: bool) -> None:
        try:
            threads = self.client.sync(self.client.scheduler.ncores, callback_timeout=PATIENCE_SECONDS)
        except Exception:
            raise SchedulerLostError from None
        self.founders = self.founders or set(threads)
        for node in [node for node in self.nodes.values() if node.address not in threads]:
            self._drop(node)
        for address in sorted(threads.keys() - self.nodes.keys()):
            if self.starts.get(address, 0) < MOST_STARTS:
                self._join(address, threads[address], sum(threads.values()))
        if has_waited and not self.nodes:
            self.warn("waiting for a worker to join the cluster")

    def _join(self, address: str, threads: int, workers: int) -> None:
        taken = {link.worker for node in self.nodes.values() for link in node.links}
        numbers = list(islice((number for number in count() if number not in taken), threads))
        order = Order(
            self.model, [Role(number, workers, is_remote=True) for number in numbers], self.reader.fingerprint
        )
        links = [Link(self.shared, self.problem, number, self.reader.verify) for number in numbers]
        self.starts[address] = self.starts.get(address, 0) + 1
        node = Node(address, links, self._start(address, order), place=len(self.counters))
        self.counters[node.place] = Counters()
        self.nodes[address] = node
        self._send(node, [])

    def _start(self, address: str, order: Order) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                return self.client.submit(self.start, VERSION, pack(order), workers=[address], pure=False)
        except Exception:
            raise SchedulerLostError from None

    def _send(self, node: Node, news: list[News]) -> None:
        node.reply = asyncio.run_coroutine_threadsafe(self._carry(node, pack(news)), self.client.loop.asyncio_loop)
        node.reply.add_done_callback(lambda _: self.woken.set())

    async def _carry(self, node: Node, mail: bytes) -> Any:
        """In the client's event loop, where its methods do not block."""
        while True:
            results = await self.client.run(self.exchange, node.session.key, mail, workers=[node.address])
            if results[node.address] is not None:
                return results[node.address]
            if node.serial or node.session.status not in ("pending", "finished"):
                raise await node.session.exception() if node.session.status == "error" else LookupError("no session")

    def _answer(self, node: Node) -> None:
        try:
            result = node.reply.result(timeout=PATIENCE_SECONDS)
        except Exception as error:
            is_refusal = node.serial == 0 and self.starts[node.address] == MOST_STARTS
            self._refuse(node, f"cannot run sber: {error!r}") if is_refusal else self._drop(node)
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
        node.reply.cancel()
        for link in node.links:
            self.shared.drop(link.worker)
