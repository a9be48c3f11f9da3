"""Further workers in processes of their own, so that their Python code does not queue for one GIL.

Each process holds one worker, whose replies come through a pipe. It ends when that pipe closes, as it also does when
the first process is killed. A thread starts the processes while the first worker searches.

Where the system can fork, a worker shares the memory of the posted model. Search soon changes that memory, so one
child, the *nursery*, keeps it as it was and forks the workers. Elsewhere a worker is a new Python, which is sent the
model and posts it for itself.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait
from multiprocessing.process import BaseProcess
from multiprocessing.reduction import recv_handle, send_handle
from typing import Any

from fzn_backend.base import host
from fzn_backend.base.errors import SetupError
from fzn_backend.engine.kernel.memory import start_thread
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.parallel.relay import RelayServer
from fzn_backend.solver.parallel.remote_workers import RemoteWorkers, Reply
from fzn_backend.solver.parallel.shipping import Assignment, pack_model
from fzn_backend.solver.parallel.starting import ThreadGroup, by_degrees
from fzn_backend.solver.parallel.threads import run_threads
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker, post

LEAST_QUIET_SECONDS = 0.01  # A reply waits at least this long for something urgent.
QUIET_SECONDS_EACH = 0.001  # With many workers it waits this long for each of them.


class Processes:
    """The roles are those of all the workers. The first of them searches in this process."""

    def __init__(self, problem: Problem, shared: LockedState, warn: Callable[[str], None], roles: list[Role]) -> None:
        self.problem = problem
        self.shared = shared
        self.warn = warn
        self.roles = roles
        self.nursery: Connection | None = None  # It ends its workers when this pipe closes.
        self.children: list[BaseProcess] = []
        self.starter = ThreadGroup(problem.stop)
        self.servers = ThreadGroup(problem.stop)  # one thread for each worker
        self.counters: dict[int, Counters] = {}  # by worker

    def run(self, on_posted: Callable[[Worker], None]) -> None:
        """Searches with the first worker, and submits the solutions of the others until it returns."""

        def start_others(first: Worker) -> None:
            on_posted(first)
            self.starter.launch(self._start_workers, first.fingerprint)

        encoder = post(self.problem)
        try:
            if host.CAN_FORK:
                self._start_nursery(encoder)
            run_threads(self.problem, [(self.shared, self.roles[0])], start_others, encoder)
        finally:
            self._end()

    def _start_nursery(self, encoder: Encoder) -> None:
        with suppress(OSError):  # Then the workers are spawned, or a warning says why they cannot be.
            near, far = Pipe()
            with far:
                self.children.append(_start("fork", self._be_nursery, far, near, encoder))
            self.nursery = near

    def _start_workers(self, fingerprint: tuple[int, ...]) -> None:
        try:
            model = b"" if self.nursery else pack_model(self.problem)
            for number in by_degrees(len(self.roles), self.problem.stop):
                near, far = Pipe()
                with far:
                    self._start_worker(far)
                assignment = Assignment(model, [self.roles[number]], fingerprint, self.problem.stop.seconds_left())
                if not self.servers.launch(self._serve, near, self.children[-1], assignment):
                    raise MemoryError
        except (OSError, EOFError, ImportError, MemoryError) as error:
            self.warn(f"not all workers could be started ({str(error) or 'out of memory'}); the others go on")

    def _start_worker(self, pipe: Connection) -> None:
        if self.nursery:
            send_handle(self.nursery, pipe.fileno(), None)
            if error := self.nursery.recv():
                raise error
        else:
            multiprocessing.set_executable(host.WORKER_PYTHON)
            self.children.append(_start("spawn", _be_worker, pipe))

    def _serve(self, pipe: Connection, child: BaseProcess, assignment: Assignment) -> None:
        """Answers one worker's replies while the search lasts. The child is its process, or the nursery."""
        number = assignment.roles[0].number
        relay_server = RelayServer(self.shared, self.problem, number, lambda _: None)
        try:
            # On Windows the pipe stays open if the child dies before it has taken its end.
            if pipe not in wait([pipe, child.sentinel]):
                raise EOFError
            pipe.recv()
            pipe.send(assignment)
            while not self.problem.stop.is_set:
                reply: Reply = pipe.recv()
                self.counters[number] = reply.counters
                news = list(map(relay_server.answer, reply.reports))
                if isinstance(reply.error, SetupError):  # sber may have been upgraded during the run.
                    self.shared.drop(number)
                    self.warn(f"a worker {reply.error}, and is left out")
                    return
                if reply.error:
                    raise reply.error
                pipe.send(news)
        except (EOFError, OSError):
            if not self.problem.stop.is_set:
                self.shared.drop(number)
                self.warn("a worker was killed, perhaps for want of memory; the others go on")
        finally:
            pipe.close()

    def _end(self) -> None:
        self.problem.stop.set()
        self.starter.wait_for_all()
        if self.nursery:
            self.nursery.close()
            self.children.pop().join()
        _kill(self.children)
        self.servers.finish()
        self.starter.finish()

    def _be_nursery(self, requests: Connection, inherited: Connection, encoder: Encoder) -> None:
        """Forks a worker for each pipe that it is sent, and answers with the error if it cannot."""
        inherited.close()
        with _as_child():
            while True:
                with Connection(recv_handle(requests)) as pipe:
                    try:
                        _start("fork", _be_worker, pipe, requests, self.problem, encoder)
                    except OSError as error:
                        requests.send(error)
                    else:
                        requests.send(None)


def _be_worker(pipe: Connection, inherited: Connection | None = None, *posted: Problem | Encoder) -> None:
    """Searches in a thread, and reports until the pipe closes and so raises an error. Only a fork inherits anything."""
    if inherited:
        inherited.close()
    with _as_child():
        gc.disable()
        sys.setswitchinterval(0.001)
        pipe.send(None)  # It has taken its end of the pipe.
        assignment: Assignment = pipe.recv()
        remote = RemoteWorkers(assignment)
        if start_thread(threading.Thread(target=remote.search, args=posted)):
            while True:
                pipe.send(remote.reply(max(LEAST_QUIET_SECONDS, QUIET_SECONDS_EACH * assignment.roles[0].workers)))
                remote.receive(pipe.recv())


@contextmanager
def _as_child() -> Iterator[None]:
    """A child leaves signals and the standard streams to the first process, and ends quietly with its own children."""
    try:
        host.on_request_to_stop(lambda *_: None)
        for descriptor in (1, 2):  # Whoever reads the output waits until all have let go of it.
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        yield
    finally:
        _kill(multiprocessing.active_children())
        os._exit(0)


def _start(method: str, target: Callable[..., None], *arguments: object) -> BaseProcess:
    context: Any = multiprocessing.get_context(method)
    process: BaseProcess = context.Process(target=target, args=arguments)
    process.start()
    return process


def _kill(processes: list[BaseProcess]) -> None:
    for process in processes:
        process.kill()
    for process in processes:
        process.join()
