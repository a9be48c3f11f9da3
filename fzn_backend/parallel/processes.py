"""Further workers as forks of this process, so that their Python code does not queue for one GIL.

They are forked once the model is posted, and so share its memory until they write to it. Each is a crew of one,
whose replies come through a pipe. It ends when that pipe closes, as it also does when this process is killed.
"""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NamedTuple, NoReturn

from fzn_backend.counters import Counters
from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.parallel.crew import Crew, Reply
from fzn_backend.parallel.relay import Link
from fzn_backend.parallel.shared_state import LockedState
from fzn_backend.posting.encoder import Encoder
from fzn_backend.search.problem import Problem
from fzn_backend.search.sharing import SearchOverError
from fzn_backend.search.worker import Role

QUIET_SECONDS = 0.01, 0.001  # that a reply waits for something urgent: at least, and for each worker


class Child(NamedTuple):
    process: int
    pipe: Connection
    link: Link


class Processes:
    def __init__(self, problem: Problem, shared: LockedState, warn: Callable[[str], None]) -> None:
        self.problem = problem
        self.shared = shared
        self.warn = warn
        self.children: list[Child] = []
        self.servers: list[threading.Thread] = []
        self.counters: dict[int, Counters] = {}  # by worker
        self.errors: list[Exception] = []

    def fork(self, encoder: Encoder, roles: list[Role]) -> None:
        with suppress(OSError):  # the system has no more processes or files to give
            for role in roles:
                self.problem.stop.check()
                own, theirs = Pipe()
                with theirs:
                    if (process := os.fork()) == 0:
                        self._be_child(encoder, role, theirs, [own, *(child.pipe for child in self.children)])
                self.children.append(Child(process, own, Link(self.shared, self.problem, role.number, lambda _: None)))

    def _be_child(self, encoder: Encoder, role: Role, pipe: Connection, inherited: list[Connection]) -> NoReturn:
        try:
            for other in inherited:
                other.close()
            os.closerange(0, 3)  # whoever reads the output waits until all have let go of it
            crew, (least, each) = Crew([role]), QUIET_SECONDS
            threading.Thread(target=crew.search, args=(lambda: (self.problem, encoder), lambda _: None)).start()
            while True:
                pipe.send(crew.reply(max(least, each * role.workers)))
                crew.receive(pipe.recv())
        finally:
            os._exit(0)

    def listen(self) -> None:
        """From now on their solutions are submitted."""
        for child in self.children:
            server = threading.Thread(target=self._serve, args=(child,), daemon=True)
            try:
                server.start()
            except RuntimeError:  # no more threads; the others wait for news, and have taken no subproblem
                break
            self.servers.append(server)

    def _serve(self, child: Child) -> None:
        try:
            prepare_thread()
            while not self.problem.stop.is_set:
                reply: Reply = child.pipe.recv()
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
        for child in self.children:
            with suppress(ProcessLookupError):  # where SIGCHLD is ignored, the system reaps them
                os.kill(child.process, signal.SIGKILL)
        for server in self.servers:
            server.join()
        for child in self.children:
            child.pipe.close()
            with suppress(ChildProcessError):
                os.waitpid(child.process, 0)
        if self.errors:
            raise self.errors[0]
