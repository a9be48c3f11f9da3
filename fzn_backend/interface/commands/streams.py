"""Standard output and error, written so that a reader who takes nothing cannot keep the solver from stopping."""

from __future__ import annotations

import errno
from collections.abc import Callable

from fzn_backend.base.host import has_room

PATIENCE_SECONDS = 2.0  # Once it is time to stop, a reader may take nothing for this long.
PIPE_BYTES = 4096  # A pipe that has room takes this much without blocking.
CLOSED_PIPE = errno.EPIPE, errno.EINVAL  # Windows gives the second of these errors.


class Stream:
    """A write waits for the reader. Once the run is overdue, a reader who has stalled loses the rest of the stream."""

    def __init__(self, descriptor: int, is_overdue: Callable[[], bool] = lambda: False) -> None:
        self.descriptor = descriptor
        self.is_overdue = is_overdue
        self.is_abandoned = False

    def write(self, text: str | bytes) -> None:
        data = memoryview(text.encode(errors="replace") if isinstance(text, str) else text)
        with open(self.descriptor, "wb", buffering=0, closefd=False) as file:
            is_file = file.seekable() and not file.isatty()  # Then there is no reader to wait for.
            while data and not self.is_abandoned:
                was_overdue = self.is_overdue()
                if has_room(self.descriptor, PATIENCE_SECONDS):
                    data = data[file.write(data if is_file else data[:PIPE_BYTES]) or 0 :]
                else:
                    self.is_abandoned = was_overdue
