"""The request to stop, which any thread can make."""

from __future__ import annotations

import time
from math import inf

from fzn_backend.engine.kernel.engine import Engine, StoppedError


class StopSignal:
    def __init__(self, deadline: float = inf) -> None:
        """By the monotonic clock, the deadline says when somebody means to set it."""
        self.deadline = deadline
        self.is_set = False
        self.engines: list[Engine] = []
        self.child: StopSignal | None = None

    def set(self) -> None:
        self.is_set = True
        for engine in self.engines:
            engine.stopping = True
        if self.child:
            self.child.set()

    def new_child(self) -> StopSignal:
        """A signal for the next of several searches. It is set when this one is, but not the other way round."""
        self.child = StopSignal(self.deadline)
        self.check()
        return self.child

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def check(self) -> None:
        """Raise StoppedError if the signal is set. Python code calls this often."""
        if self.is_set:
            raise StoppedError

    def watch(self, engine: Engine) -> None:
        """Pass the signal on to an engine, since compiled code looks only at the engine's flag."""
        self.engines.append(engine)
        self.check()
