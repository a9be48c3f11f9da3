"""Further workers in processes of their own, so that their Python code does not queue for one GIL.

Each holds one worker, whose replies come through a pipe. It ends when that pipe closes, as it also does when this
process is killed. forks.py and spawns.py are the two ways to start them.
"""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NoReturn, Protocol

from fzn_backend.base.errors import SetupError
from fzn_backend.base.state import SearchOverError
from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.engine.kernel.memory import start_thread
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.parallel.relay import Link
from fzn_backend.solver.parallel.remote_workers import RemoteWorkers, Reply
from fzn_backend.solver.parallel.shared_state import LockedState
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

QUIET_SECONDS = 0.01, 0.001  # that a reply waits for something urgent: at least, and for each worker


class Channel(Protocol):
    """One end of a pipe for objects."""

    def send(self, message: Any, /) -> None: ...

    def recv(self) -> Any: ...

    def close(self) -> None: ...


class Processes(ABC):
    def __init__(self, problem: Problem, shared: LockedState, warn: Callable[[str], None], roles: list[Role]) -> None:
        self.problem = problem
        self.shared = shared
        self.warn = warn
        self.roles = roles
        self.pipes: list[Channel] = []
        self.servers: list[threading.Thread] = []
        self.counters: dict[int, Counters] = {}  # by worker
        self.errors: list[Exception] = []

    def prepare(self, encoder: Encoder) -> None:  # noqa: B027
        """The model is posted, and the first worker has not yet touched it."""

    @abstractmethod
    def listen(self, first: Worker) -> None:
        """From now on their solutions are submitted."""

    @abstractmethod
    def _kill(self) -> None: ...

    def _start_server(self, target: Callable[..., None], *arguments: object) -> None:
        server = threading.Thread(target=target, args=arguments, daemon=True)
        self.servers.append(server)  # first, so that it comes before those that it starts
        if not start_thread(server):  # a worker then waits for news, and has taken no subproblem
            self.servers.remove(server)

    def _serve(self, pipe: Channel, role: Role) -> None:
        link = Link(self.shared, self.problem, role.number, lambda _: None)
        try:
            prepare_thread()
            while not self.problem.stop.is_set:
                reply: Reply | None = pipe.recv()
                if reply is None:  # it could not be started
                    return
                self.counters[role.number] = reply.counters
                news = list(map(link.answer, reply.reports))
                if isinstance(reply.error, SetupError):  # as when sber is upgraded during a run
                    self.shared.drop(role.number)
                    self.warn(f"a worker {reply.error}, and is left out")
                    return
                if reply.error:
                    raise reply.error
                pipe.send(news)
        except (EOFError, OSError):
            if not self.problem.stop.is_set:
                self.shared.drop(role.number)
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
        self._kill()
        for server in self.servers:  # the list grows only while its first thread runs
            server.join()
        for pipe in self.pipes:
            pipe.close()
        if self.errors:
            raise self.errors[0]


def exchange_mail(remote: RemoteWorkers, search: Callable[[], None], pipe: Channel) -> NoReturn:
    """What a child does, until the pipe closes and so raises an error."""
    if not start_thread(threading.Thread(target=search)):
        raise MemoryError
    least, each = QUIET_SECONDS
    while True:
        pipe.send(remote.reply(max(least, each * remote.roles[0].workers)))
        remote.receive(pipe.recv())
