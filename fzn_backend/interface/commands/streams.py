"""Standard output and error, written so that a reader who takes nothing cannot keep the solver from stopping."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from fzn_backend.base.host import system

PATIENCE_SECONDS = 2.0  # with a reader that takes nothing, once it is time to stop
WATCH_SECONDS = 0.2


class Stream:
    """A write waits for the reader, until `watch` finds that there is none."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.writers: set[int] = set()  # the threads that are in `write`
        self.lock = threading.RLock()  # for that set; a signal handler may take it again
        self.written = 0
        self.seen: tuple[int, int] | None = None  # how far writer and reader had come
        self.moved_at = 0.0
        self.is_abandoned = False

    def write(self, text: str | bytes) -> None:
        data = memoryview(text.encode(errors="replace") if isinstance(text, str) else text)
        with self.lock:
            self.writers.add(threading.get_ident())
        try:
            while data and not self.is_abandoned:
                try:
                    count = system.write(self.descriptor, data)
                except BlockingIOError:  # the caller has made it non-blocking
                    system.has_room(self.descriptor, WATCH_SECONDS)
                else:
                    data, self.written = data[count:], self.written + count
        finally:
            with self.lock:
                self.writers.discard(threading.get_ident())

    def watch(self) -> None:
        state = self.written, system.unread_bytes(self.descriptor)  # a reader may be too slow to make room for more
        if state != self.seen or not self.writers or system.has_room(self.descriptor, 0):
            self.seen, self.moved_at = state, time.monotonic()
        elif time.monotonic() > self.moved_at + PATIENCE_SECONDS:
            self.is_abandoned = True
            system.abandon_writes(self.descriptor)
        with self.lock:
            for writer in self.writers:
                system.wake_writer(writer)


OUTPUT, ERRORS = Stream(1), Stream(2)


def watch_streams(is_overdue: Callable[[], bool]) -> None:
    def watch() -> None:
        if (OUTPUT.writers or ERRORS.writers) and is_overdue():
            for stream in (OUTPUT, ERRORS):
                with suppress(OSError):  # the caller may have closed it
                    stream.watch()

    system.watch_writes(watch, WATCH_SECONDS)
