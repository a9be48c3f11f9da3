"""Further workers as forks of this process.

They are forked once the model is posted, and so share its memory until they write to it. Many forks take long, so
they are left to one child, the nursery, and this process searches meanwhile.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import NoReturn, cast

from fzn_backend.base.host import usable_cores
from fzn_backend.base.host.posix import fork, kill, reap
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.parallel.processes import Channel, Processes, exchange_mail
from fzn_backend.solver.parallel.remote_workers import RemoteWorkers
from fzn_backend.solver.parallel.shared_state import LockedState
from fzn_backend.solver.parallel.starting import FEW_WORKERS, start_delay
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

Child = tuple[Connection, Role]


class Forks(Processes):
    def __init__(self, problem: Problem, shared: LockedState, warn: Callable[[str], None], roles: list[Role]) -> None:
        super().__init__(problem, shared, warn, roles)
        self.children: list[Child] = []
        self.forked: list[int] = []  # the workers that this process has forked itself
        self.nursery: tuple[int, Connection] | None = None  # it ends its workers when that pipe closes

    def prepare(self, encoder: Encoder) -> None:
        with suppress(OSError):  # the system has no more processes or files to give
            if len(self.roles) >= FEW_WORKERS:
                self._fork_nursery(encoder)
                return
            for role in self.roles:
                self.problem.stop.check()
                own, theirs = Pipe()
                with theirs:
                    self._fork_worker(encoder, role, theirs, [own, *self.pipes])
                self._adopt(own, role)

    def _adopt(self, pipe: Connection, role: Role) -> None:
        self.children.append((pipe, role))
        self.pipes.append(pipe)

    def _fork_worker(self, encoder: Encoder, role: Role, pipe: Connection, inherited: list[Channel]) -> None:
        if (process := fork()) == 0:
            self._be_worker(encoder, role, pipe, inherited)
        self.forked.append(process)

    def _fork_nursery(self, encoder: Encoder) -> None:
        cores, (own, theirs) = usable_cores(), Pipe()
        waiting: list[Child] = []
        with suppress(OSError):
            for role in self.roles:
                near, far = Pipe()
                self._adopt(near, role)
                waiting.append((far, role))
        try:
            if (process := fork()) == 0:
                self._be_nursery(encoder, waiting, cores, theirs, [own, *self.pipes])
            self.nursery = process, own
        except OSError:
            self.children.clear()
        finally:
            for pipe in (theirs, *(far for far, _ in waiting)):
                pipe.close()

    def _be_nursery(
        self, encoder: Encoder, waiting: list[Child], cores: int, parent: Connection, inherited: list[Channel]
    ) -> NoReturn:
        try:
            _let_go(inherited)
            began = time.monotonic()
            for place, (pipe, role) in enumerate(waiting):
                if parent.poll(max(began + start_delay(role.number, role.workers, cores) - time.monotonic(), 0)):
                    break
                with pipe:
                    try:
                        self._fork_worker(encoder, role, pipe, [parent, *(far for far, _ in waiting[place + 1 :])])
                    except OSError:
                        pipe.send(None)
            parent.poll(None)
        finally:
            try:
                self._kill()
            finally:
                os._exit(0)

    def _be_worker(self, encoder: Encoder, role: Role, pipe: Connection, inherited: list[Channel]) -> NoReturn:
        try:
            _let_go(inherited)
            remote = RemoteWorkers([role])
            exchange_mail(remote, lambda: remote.search(lambda: (self.problem, encoder), lambda _: None), pipe)
        finally:
            os._exit(0)

    def listen(self, first: Worker) -> None:
        if self.nursery:
            self._start_server(self._greet)
        else:
            for child in self.children:
                self._start_server(self._serve, *child)

    def _greet(self) -> None:
        """Many threads take long to start and to end too, so a worker gets its own when it first speaks."""
        unheard = {pipe.fileno(): (pipe, role) for pipe, role in self.children}
        while unheard and not self.problem.stop.is_set:
            for descriptor in wait(list(unheard)):
                if not self.problem.stop.is_set:
                    self._start_server(self._serve, *unheard.pop(cast(int, descriptor)))

    def _kill(self) -> None:
        for process in self.forked:
            kill(process)
        for process in self.forked:
            reap(process)
        if self.nursery:
            self.nursery[1].close()
            reap(self.nursery[0])


def _let_go(inherited: list[Channel]) -> None:
    """Of the standard streams too: whoever reads the output waits until all have let go of it."""
    for pipe in inherited:
        pipe.close()
    os.closerange(0, 3)
