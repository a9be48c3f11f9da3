"""Runs each builtin and native global alone, on an easy instance at sizes n and 10n, and compares the growth."""

from __future__ import annotations

import argparse
import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.easy import easy_instance
from benchmarks.runner import markdown_table
from fzn_backend.posting.constraints.catalogue import ROWS

MOST_EXCESS = 1.5
# Smaller amounts are lost in the noise of starting the solver, and count as this much.
LEAST_SECONDS = 0.03
LEAST_MEGABYTES = 2
# These are known to take quadratic time or more, so their sizes are divided by this much.
DIVISORS = dict.fromkeys(["nvalue", "connected", "reachable", "tree", "arborescence", "path"], 10)
DIVISORS |= {"diffn": 20, "diffn_k": 20}


class Usage(NamedTuple):
    seconds: float  # of the processor
    megabytes: float
    length: int  # of the file
    is_solved: bool


def measure(flatzinc: str, arguments: argparse.Namespace) -> Usage:
    with TemporaryDirectory() as folder:
        path = Path(folder, "easy.fzn")
        path.write_text(flatzinc)
        command = ["fzn-sber", "-s", "-t", str(round(1000 * arguments.seconds)), *["-f"] * arguments.free, str(path)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout
            output, resources = process.stdout.read(), os.wait4(process.pid, 0)[2]
    peak = float(re.findall(r"peakMem=(.*)", output)[0])
    return Usage(resources.ru_utime + resources.ru_stime, peak, len(flatzinc), "----------" in output)


def growth(small: float, large: float, idle: float, least: float) -> float:
    return max(large - idle, least) / max(small - idle, least)


def compare(name: str, idle: Usage, arguments: argparse.Namespace) -> list[str]:
    size = arguments.size // DIVISORS.get(name.removeprefix("sber_"), 1)
    texts = [easy_instance(name, factor * size) for factor in (1, 10)]
    small, large = (min(measure(text, arguments) for _ in range(arguments.repeats)) for text in texts)
    length = large.length / small.length
    time = growth(small.seconds, large.seconds, idle.seconds, LEAST_SECONDS) / length
    memory = growth(small.megabytes, large.megabytes, idle.megabytes, LEAST_MEGABYTES) / length
    verdict = "unsolved" if not large.is_solved else "faster" if max(time, memory) > MOST_EXCESS else ""
    amounts = [f"{small.seconds:.2f}, {large.seconds:.2f}", f"{small.megabytes:.0f}, {large.megabytes:.0f}"]
    return [name, str(size), *amounts, f"{time:.1f}", f"{memory:.1f}", verdict]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=2000, help="n (default: %(default)s)")
    parser.add_argument("--seconds", type=float, default=20, help="the limit for each run (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=2, help="the fastest counts")
    parser.add_argument("--free", action="store_true", help="pass -f")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--only", default="", help="a regular expression that constraint names must match")
    arguments = parser.parse_args()
    idle = min(measure("solve satisfy;", arguments) for _ in range(3))
    names = [name for name in ROWS if re.search(arguments.only, name)]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        rows = list(pool.map(lambda name: compare(name, idle, arguments), names))
    header = ["Constraint", "n", "Seconds", "MB", "Growth of time / of file", "Growth of memory / of file", "Grows"]
    print(markdown_table(header, rows))
    print(f"{sum(not row[-1] for row in rows)} of {len(rows)} grow at most {MOST_EXCESS} times as fast as the file.")


if __name__ == "__main__":
    main()
