"""Finds a Dask scheduler, connects to it, and tells one that stalls from one that has gone."""

from __future__ import annotations

import asyncio
import json
import re
import socket
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from fzn_backend.base.errors import SetupError
from fzn_backend.engine.kernel.stopping import StopSignal

CONNECT_SECONDS = 5  # A scheduler has this long to listen, or to write its file.
STALL_SECONDS = 10.0  # A scheduler that is silent for this long gets a warning.
SILENCE_SECONDS = 300.0  # After this long it counts as gone, as it does for Dask's own workers.
POLL_SECONDS = 0.05  # A request to stop is noticed within this time.


class Silence:
    """How long the scheduler has owed an answer. Time in which this thread was itself held up does not count."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.warn = warn
        self.seconds = 0.0
        self.looked_at = time.monotonic()

    def is_too_long(self) -> bool:
        now = time.monotonic()
        self.seconds, self.looked_at = self.seconds + min(now - self.looked_at, 1), now
        if self.seconds > STALL_SECONDS:
            self.warn("waiting for the cluster's scheduler, which does not answer")
        return self.seconds > SILENCE_SECONDS


@contextmanager
def connection(place: str, stop: StopSignal, warn: Callable[[str], None]) -> Iterator[Any]:
    """Dask's client, for an address or a scheduler file. When it closes, Dask cancels its tasks."""
    try:
        from distributed import Client
    except ImportError:
        raise SetupError("--cluster needs Dask; install sber with its extra: pip install 'sber[cluster]'") from None
    address = place if _is_address(place) else _address_in(Path(place), stop)
    client: Future[Any] = Future()

    def connect() -> None:
        """Runs in a thread, since Dask waits for ever for the greeting of a scheduler that stalls."""
        while not client.done():
            try:
                client.set_result(
                    Client(address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
                )
            except Exception as error:
                cause = error.__cause__ or error
                if stop.is_set or not (isinstance(cause, asyncio.TimeoutError) and _listens(address)):
                    client.set_exception(SetupError(f"cannot reach a Dask scheduler at {address}: {cause}"))

    threading.Thread(target=connect, daemon=True).start()
    try:
        silence = Silence(warn)
        while not wait([client], POLL_SECONDS).done:
            stop.check()
            if silence.is_too_long():
                raise SetupError(f"cannot reach a Dask scheduler at {address}: it does not answer")
        yield client.result()
    finally:
        client.add_done_callback(_close)


def _close(client: Future[Any]) -> None:
    with suppress(Exception):
        client.result().close(timeout=1)


def _listens(address: str) -> bool:
    with suppress(OSError, ValueError):
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        socket.create_connection((parts.hostname, parts.port or 0), timeout=1).close()
        return True
    return False


def _is_address(place: str) -> bool:
    """An address has a protocol, or is a host and a port."""
    return bool(re.fullmatch(r"[\w+-]+://.*|[^/]*:\d+", place))


def _address_in(file: Path, stop: StopSignal) -> str:
    """A scheduler that is just starting may not have written all of it yet."""
    end = time.monotonic() + CONNECT_SECONDS
    while True:
        problem = "it does not hold a scheduler's address"
        try:
            if isinstance(address := json.loads(file.read_bytes())["address"], str) and _is_address(address):
                return address
        except OSError as error:
            problem = error.strerror or str(error)
        except (ValueError, LookupError, TypeError, RecursionError):
            pass
        if time.monotonic() > end:
            raise SetupError(
                f"cannot read the scheduler file {file}: {problem}; an address looks like tcp://127.0.0.1:8786"
            )
        stop.check()
        time.sleep(POLL_SECONDS)
