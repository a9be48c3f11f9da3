"""Asks the kernel what follows from one literal. Only after propagation, and outside any search."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.posting.encoder import Literal


@contextmanager
def assuming(engine: Engine, literal: Literal) -> Iterator[bool]:
    """Within it the bounds are those under the literal. Its value says whether propagation has found no conflict."""
    if (truth := engine.truth(literal)) is not None:
        yield truth
        return
    level, start = engine.trail.level, engine.work()
    engine.decide(literal)
    try:
        is_consistent = engine.propagate()
        spend(1 + (engine.work() - start) // tuning.SET_UP_STEP_WORK)
        yield is_consistent
    finally:
        engine.backtrack(level)


def consequences(engine: Engine, literal: Literal) -> dict[int, int] | None:
    """The new lower bounds of signed variables, or None for a conflict."""
    start = engine.entry_count()
    with assuming(engine, literal) as is_consistent:
        return dict(map(engine.literal_at, range(start, engine.entry_count()))) if is_consistent else None
