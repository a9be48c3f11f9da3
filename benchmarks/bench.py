"""What all comparisons share: the chosen part of the corpus, and the runs on it, which are made only once."""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path
from random import Random
from threading import Lock
from typing import TypeVar

from tqdm import tqdm

from benchmarks.builds import BenchmarkError, Setting
from benchmarks.clock import Clock, core_numbers, keep_to_core, present_speed, usual_loop_seconds
from benchmarks.corpus import FOLDER, Entry, default_cache, flatzinc_of, read_corpus
from benchmarks.measures import Pair
from benchmarks.runner import Instance
from benchmarks.traces import Trace, trace

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def add_run_arguments(parser: argparse.ArgumentParser, seconds: float) -> None:
    limit = "of processor time for a run (default: %(default)s)"
    parser.add_argument("--only", default="", help="a regular expression for the families or the instances to run")
    parser.add_argument("--seconds", type=float, default=seconds, help=limit)
    parser.add_argument("--afresh", action="store_true", help="make all runs anew, instead of reusing earlier ones")
    parser.add_argument("--jobs", type=positive, default=len(core_numbers()), help="runs at a time")
    parser.add_argument("--cache", type=Path, default=default_cache(), help="for FlatZinc and runs (%(default)s)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser, seconds=3)
    parser.add_argument("--half", choices=["tune", "confirm", "both"], default="tune", help="(default: %(default)s)")
    parser.add_argument("--seeds", type=positive, default=1, help="runs of each instance")
    parser.add_argument("--sources", type=Path, default=Path(".."), help="the folder that holds the models' checkouts")
    parser.add_argument("--list", type=Path, default=FOLDER / "corpus.tsv", help="another list of instances")


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


class Runs:
    """Makes runs on pinned cores, and keeps them in the cache."""

    def __init__(self, arguments: argparse.Namespace, tells_limit: bool = False) -> None:
        """If the solver is told the limit, as MiniZinc tells it, it needs a core to itself: it counts wall time."""
        self.tells_limit = tells_limit
        self.cache: Path = arguments.cache
        self.seconds: float = arguments.seconds
        self.jobs: int = arguments.jobs
        self.loop_seconds = usual_loop_seconds(self.cache)
        self.reuses = not arguments.afresh
        self.lock = Lock()
        self.stored: dict[Path, dict[str, Trace]] = {}

    def each(self, task: Callable[[Item], Outcome], items: list[Item]) -> Generator[Outcome, None, None]:
        """Yields the results in order. The runs of one task follow each other on one core, so they compare best.

        Closing the generator cancels the tasks that have not begun.
        """
        cores = cycle(core_numbers())
        pool = ThreadPoolExecutor(self.jobs, initializer=lambda: keep_to_core(next(cores)))
        try:
            yield from tqdm(pool.map(task, items), total=len(items), leave=False, disable=None)
        finally:
            pool.shutdown(cancel_futures=True)

    def trace_of(self, instance: Instance, setting: Setting) -> Trace:
        flatzinc = flatzinc_of(instance, setting.build, self.cache)
        path = self.cache / "runs" / f"{setting.build.name}-{flatzinc.parent.name}-{self.seconds:g}s.jsonl"
        key = f"{instance.name}: {setting.name}"
        with self.lock:
            stored = self._stored_in(path)
        if key not in stored:
            if self.tells_limit:
                limit = round(1000 * self.seconds / present_speed(self.loop_seconds))
                setting = setting._replace(flags=("-t", str(limit), *setting.flags))
            stored[key] = trace(setting, flatzinc, self.seconds, Clock(self.loop_seconds))
            if stored[key].status != "ERROR":  # its cause may be gone next time
                with self.lock, path.open("a") as file:
                    print(json.dumps([key, stored[key]]), file=file)
        return stored[key]

    def _stored_in(self, path: Path) -> dict[str, Trace]:
        if path not in self.stored:
            path.parent.mkdir(parents=True, exist_ok=True)
            lines = path.read_text().splitlines() if path.exists() and self.reuses else []
            self.stored[path] = {key: Trace(*fields) for key, fields in map(json.loads, lines)}
        return self.stored[path]


class Bench(Runs):
    """The runs on the chosen part of the corpus."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        super().__init__(arguments)
        self.entries = [
            entry
            for entry in read_corpus(arguments.list, arguments.sources)
            if arguments.half in (entry.half, "both")
            and re.search(arguments.only, f"{entry.family} {entry.instance.name}")
        ]
        if not self.entries:
            raise BenchmarkError("no instance matches")
        # The models come in a fixed random order, so that any first few are a fair sample.
        self.entries.sort(key=lambda entry: Random(entry.model).random())

    def pair(self, entry: Entry, baseline: Setting, candidate: Setting) -> Pair:
        return Pair(entry, self.run(entry, baseline), self.run(entry, candidate), self.seconds)

    def run(self, entry: Entry, setting: Setting) -> Trace:
        return self.trace_of(entry.instance, setting)
