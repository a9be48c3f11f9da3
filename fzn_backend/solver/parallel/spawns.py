"""Further workers as new processes of Python, for the systems that have no fork.

Each is sent the model, and presolves and posts it for itself. A thread starts them while the first worker searches.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NoReturn

from fzn_backend.base.host import system, usable_cores
from fzn_backend.engine.kernel.engine import StoppedError
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.parallel.processes import Processes, exchange_mail
from fzn_backend.solver.parallel.remote_workers import RemoteWorkers
from fzn_backend.solver.parallel.shared_state import LockedState
from fzn_backend.solver.parallel.shipping import Assignment, carry_out, pack_model
from fzn_backend.solver.parallel.starting import start_delay
from fzn_backend.solver.parallel.threads import sleep_until
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

# With this process's own search path, so that both run the same build.
START = "import sys; sys.path[:] = sys.argv[1:]; from fzn_backend.solver.parallel.spawns import be_worker; be_worker()"


class Streams:
    """A pipe that is made of the standard input and output of a child."""

    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self.reader, self.writer = reader, writer

    def send(self, message: Any) -> None:
        self.writer.write(pickle.dumps(message))
        self.writer.flush()

    def recv(self) -> Any:
        try:
            return pickle.load(self.reader)
        except pickle.UnpicklingError:  # its sender was killed in the middle
            raise EOFError from None

    def close(self) -> None:
        self.reader.close()
        with suppress(OSError):  # what could not be sent is tried again
            self.writer.close()


class Spawns(Processes):
    def __init__(self, problem: Problem, shared: LockedState, warn: Callable[[str], None], roles: list[Role]) -> None:
        super().__init__(problem, shared, warn, roles)
        self.spawned: list[subprocess.Popen[bytes]] = []
        self.lock = threading.Lock()  # so that none is spawned after the others are killed

    def listen(self, first: Worker) -> None:
        self._start_server(self._spawn_all, first.fingerprint)

    def _spawn_all(self, fingerprint: tuple[int, ...]) -> None:
        cores = usable_cores()
        try:
            model, began = pack_model(self.problem), time.monotonic()
            for role in self.roles:
                sleep_until(began + start_delay(role.number, role.workers, cores), self.problem.stop)
                self._start_server(self._brief, self._spawn(), Assignment(model, [role], fingerprint))
        except StoppedError:
            pass
        except (OSError, MemoryError) as error:
            self.warn(f"not all workers could be started ({str(error) or 'out of memory'}); the others go on")

    def _spawn(self) -> Streams:
        """It gets none of our standard streams: whoever reads the output waits until all have let go of it."""
        with self.lock:
            self.problem.stop.check()
            command, pipe = [system.python(), "-c", START, *sys.path], subprocess.PIPE
            child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, **system.OWN_GROUP)
            self.spawned.append(child)
        assert child.stdout and child.stdin
        self.pipes.append(streams := Streams(child.stdout, child.stdin))
        return streams

    def _brief(self, pipe: Streams, assignment: Assignment) -> None:
        with suppress(OSError):  # it has died, which the wait for its first reply shows too
            pipe.send(assignment)
        self._serve(pipe, assignment.roles[0])

    def _kill(self) -> None:
        with self.lock:
            for child in self.spawned:
                child.kill()
        for child in self.spawned:
            child.wait()


def be_worker() -> NoReturn:
    try:
        gc.disable()
        sys.setswitchinterval(0.001)
        pipe = Streams(sys.stdin.buffer, sys.stdout.buffer)
        assignment: Assignment = pipe.recv()
        remote = RemoteWorkers(assignment.roles)
        exchange_mail(remote, lambda: carry_out(assignment, remote), pipe)
    finally:
        os._exit(0)
