"""Further workers as forks of this process, so that their Python code does not queue for one GIL.

They are forked once the model is posted, and so share its memory until they write to it. Each holds one worker,
whose replies come through a pipe. It ends when that pipe closes, as it also does when this process is killed.
Many forks take long, so they are left to one child, the nursery, and this process searches meanwhile.
"""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import NamedTuple, NoReturn, cast

from fzn_backend.counters import Counters
from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.machine import usable_cores
from fzn_backend.parallel.relay import Link
from fzn_backend.parallel.remote_workers import RemoteWorkers, Reply
from fzn_backend.parallel.shared_state import LockedState
from fzn_backend.parallel.starting import FEW_WORKERS, start_delay
from fzn_backend.posting.encoder import Encoder
from fzn_backend.problem import Problem
from fzn_backend.sharing.state import SearchOverError
from fzn_backend.worker.role import Role

QUIET_SECONDS = 0.01, 0.001  # that a reply waits for something urgent: at least, and for each worker


class Child(NamedTuple):
    pipe: Connection
    link: Link


class Processes:
    def __init__(self, problem: Problem, shared: LockedState, warn: Callable[[str], None]) -> None:
        self.problem = problem
        self.shared = shared
        self.warn = warn
        self.children: list[Child] = []
        self.forked: list[int] = []  # the workers that this process has forked itself
        self.nursery: tuple[int, Connection] | None = None  # it ends its workers when that pipe closes
        self.servers: list[threading.Thread] = []
        self.counters: dict[int, Counters] = {}  # by worker
        self.errors: list[Exception] = []

    def fork(self, encoder: Encoder, roles: list[Role]) -> None:
        with suppress(OSError):  # the system has no more processes or files to give
            if len(roles) >= FEW_WORKERS:
                self._fork_nursery(encoder, roles)
                return
            for role in roles:
                self.problem.stop.check()
                own, theirs = Pipe()
                with theirs:
                    self._fork_worker(encoder, role, theirs, [own, *(child.pipe for child in self.children)])
                self._adopt(role, own)

    def _adopt(self, role: Role, pipe: Connection) -> None:
        self.children.append(Child(pipe, Link(self.shared, self.problem, role.number, lambda _: None)))

    def _fork_worker(self, encoder: Encoder, role: Role, pipe: Connection, inherited: list[Connection]) -> None:
        if (process := os.fork()) == 0:
            self._be_worker(encoder, role, pipe, inherited)
        self.forked.append(process)

    def _fork_nursery(self, encoder: Encoder, roles: list[Role]) -> None:
        cores, (own, theirs) = usable_cores(), Pipe()
        waiting: list[tuple[Role, Connection]] = []
        with suppress(OSError):
            for role in roles:
                near, far = Pipe()
                self._adopt(role, near)
                waiting.append((role, far))
        try:
            if (process := os.fork()) == 0:
                self._be_nursery(encoder, waiting, cores, theirs, [own, *(child.pipe for child in self.children)])
            self.nursery = process, own
        except OSError:
            self.children.clear()
        finally:
            for pipe in (theirs, *(far for _, far in waiting)):
                pipe.close()

    def _be_nursery(
        self,
        encoder: Encoder,
        waiting: list[tuple[Role, Connection]],
        cores: int,
        parent: Connection,
        inherited: list[Connection],
    ) -> NoReturn:
        try:
            _let_go(inherited)
            began = time.monotonic()
            for place, (role, pipe) in enumerate(waiting):
                if parent.poll(max(began + start_delay(role.number, role.workers, cores) - time.monotonic(), 0)):
                    break
                with pipe:
                    try:
                        self._fork_worker(encoder, role, pipe, [parent, *(far for _, far in waiting[place + 1 :])])
                    except OSError:
                        pipe.send(None)
            parent.poll(None)
        finally:
            try:
                self._kill_forked()
            finally:
                os._exit(0)

    def _be_worker(self, encoder: Encoder, role: Role, pipe: Connection, inherited: list[Connection]) -> NoReturn:
        try:
            _let_go(inherited)
            remote, (least, each) = RemoteWorkers([role]), QUIET_SECONDS
            threading.Thread(target=remote.search, args=(lambda: (self.problem, encoder), lambda _: None)).start()
            while True:
                pipe.send(remote.reply(max(least, each * role.workers)))
                remote.receive(pipe.recv())
        finally:
            os._exit(0)

    def listen(self) -> None:
        """From now on their solutions are submitted."""
        if self.nursery:
            self._start_server(self._greet)
        else:
            for child in self.children:
                self._start_server(self._serve, child)

    def _start_server(self, target: Callable[..., None], *arguments: Child) -> None:
        server = threading.Thread(target=target, args=arguments, daemon=True)
        self.servers.append(server)  # first, so that `_greet` comes before those that it starts
        try:
            server.start()
        except RuntimeError:  # no more threads; a worker then waits for news, and has taken no subproblem
            self.servers.remove(server)

    def _greet(self) -> None:
        """Many threads take long to start and to end too, so a worker gets its own when it first speaks."""
        unheard = {child.pipe.fileno(): child for child in self.children}
        while unheard and not self.problem.stop.is_set:
            for descriptor in wait(list(unheard)):
                if not self.problem.stop.is_set:
                    self._start_server(self._serve, unheard.pop(cast(int, descriptor)))

    def _serve(self, child: Child) -> None:
        try:
            prepare_thread()
            while not self.problem.stop.is_set:
                reply: Reply | None = child.pipe.recv()
                if reply is None:  # the nursery could not fork it
                    return
                self.counters[child.link.worker] = reply.counters
                news = list(map(child.link.answer, reply.reports))
                if reply.error:
                    raise reply.error
                child.pipe.send(news)
        except (EOFError, OSError):
            if not self.problem.stop.is_set:
                self.shared.drop(child.link.worker)
                self.warn("a worker was killed, perhaps for want of memory; the others go on")
            return
        except (SearchOverError, StoppedError):
            pass
        except Exception as error:
            self.errors.append(error)
        self.problem.stop.set()

    def end(self) -> None:
        """Afterwards nothing more is submitted."""
        self.problem.stop.set()
        self._kill_forked()
        if self.nursery:
            self.nursery[1].close()
            _reap(self.nursery[0])
        for server in self.servers:  # the list grows only while its first thread runs
            server.join()
        for child in self.children:
            child.pipe.close()
        if self.errors:
            raise self.errors[0]

    def _kill_forked(self) -> None:
        for process in self.forked:
            with suppress(ProcessLookupError):  # where SIGCHLD is ignored, the system reaps them
                os.kill(process, signal.SIGKILL)
        for process in self.forked:
            _reap(process)


def _let_go(inherited: list[Connection]) -> None:
    """Of the standard streams too: whoever reads the output waits until all have let go of it."""
    for pipe in inherited:
        pipe.close()
    os.closerange(0, 3)


def _reap(process: int) -> None:
    with suppress(ChildProcessError):
        os.waitpid(process, 0)
