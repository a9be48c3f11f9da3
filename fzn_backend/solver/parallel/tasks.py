"""What Dask is asked to run: a task for each session, the calls that carry its mail, and vacancies."""

from __future__ import annotations

import asyncio
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from fzn_backend.base.host import MOST_WORKERS
from fzn_backend.base.version import VERSION

if TYPE_CHECKING:
    from distributed import Client


def _functions() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Dask sends local functions by value, so they run even where sber is missing. A str result is a complaint."""

    def search(version: str, key: str, assignment: bytes) -> Any:
        try:
            from fzn_backend import __version__  # A public name is the same in every release.

            if version != __version__:
                return f"has sber {__version__}, and this is {version}; install the same version on every machine"
            from fzn_backend.solver.parallel.session import run_session
        except ImportError as error:
            return f"has no sber that works ({error}); install it there"
        return run_session(key, assignment)

    async def sber_mail(key: str, serial: int, mail: bytes, dask_worker: Any) -> Any:
        """Returns the session's reply, or the status of Dask's worker while there is no session."""
        if session := getattr(dask_worker, "sber_sessions", {}).get(key):
            return await asyncio.to_thread(session.exchange, serial, mail)
        await asyncio.sleep(0.05)
        return dask_worker.data.get(key) or {"status": dask_worker.status.name}

    return search, sber_mail


SEARCH, EXCHANGE = _functions()


def _new_key() -> str:
    """Sessions and vacancies share one prefix, so that Dask expects a vacancy to take as long as a session."""
    return f"sber-{uuid4().hex}"


def start_session(client: Client, address: str, assignment: bytes) -> Any:
    key = _new_key()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(SEARCH, VERSION, key, assignment, key=key, workers=[address])


class Vacancies:
    """Tasks that need a resource which no worker has. As they wait, an adaptive cluster sees that more would help."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.tasks: list[Any] = []
        self.renew(0, 0)

    def renew(self, threads: int, sessions: int) -> None:
        """Dask wants at most a thread for each task, so this asks for twice the threads that there are."""
        wanted = max(min(2 * threads, MOST_WORKERS) - sessions, 1)
        self.tasks = [task for task in self.tasks if task.status == "pending"][:wanted]
        while len(self.tasks) < wanted:
            self.tasks.append(self.client.submit(int, key=_new_key(), resources={"sber-vacancy": 1}))
