"""What a Dask scheduler knows of its workers."""

from __future__ import annotations

from typing import Any, NamedTuple

ORDERLY_ENDS = "retired", "closing-worker", "close-worker"  # among the events that Dask logs for a worker


class Census(NamedTuple):
    threads: dict[str, int]  # of each worker, by address
    tasks: dict[str, list[object]]  # the keys of what it has been given, for the workers that were asked about
    killed: int  # how many were killed since the last census


async def take_census(scheduler: Any, known: set[str], silent: list[str]) -> Census:
    """Runs in the client's event loop, with no time limit. `known` holds the addresses of the last census."""
    threads = await scheduler.ncores()
    silent = [address for address in silent if address in threads]
    tasks = await scheduler.processing(workers=silent) if silent else {}
    killed = [_was_killed(await scheduler.events(topic=address)) for address in known - threads.keys()]
    return Census(threads, tasks, sum(killed))


def _was_killed(events: list[tuple[float, object]]) -> bool:
    messages = [message for _, message in events if isinstance(message, dict)]
    starts = [place for place, message in enumerate(messages) if message.get("action") == "add-worker"]
    latest = messages[max(starts, default=0) :]  # an earlier worker may have had the same address
    return not any(message.get("action") in ORDERLY_ENDS or message.get("expected") for message in latest)
