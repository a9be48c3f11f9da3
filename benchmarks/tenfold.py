"""Runs each textbook and business problem to its first solution, at its larger size and with ten times the FlatZinc."""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import log
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from benchmarks.bench import Runs, add_run_arguments
from benchmarks.builds import BenchmarkError, Setting, read_setting
from benchmarks.classes import generate as textbook
from benchmarks.corpus import flatzinc_of
from benchmarks.distances import instance_of, write_whole
from benchmarks.practice import generate as practice
from benchmarks.runner import markdown_table, statistics_in

GROWTH = 10  # It is halved for as long as MiniZinc fails, or takes too long.
COMPILING_SECONDS = 60
LOADINGS, SPARE_SECONDS = 3, 2  # The first solution is due after so many times the loading, and these seconds.
MOST_EXCESS = 1.5  # Time and memory may grow this many times as fast as the file.


class Case(NamedTuple):
    name: str
    model: Path
    sizes: tuple[int, int]
    data: Callable[[int], textbook.Data]


class Measure(NamedTuple):
    size: int
    megabytes: float  # of the file
    loading: float
    seconds: float  # of processor time, up to the first solution; infinite if there is none
    memory: float

    def rounded(self) -> tuple[float, ...]:
        return self.size, *(round(value, 2) for value in self[1:4]), round(self.memory)


def all_cases(seed: int) -> list[Case]:
    folder = Path(textbook.__file__).parent
    cases = [
        Case(name, folder / f"{name}.mzn", sizes, partial(textbook.data, name, seed=seed))
        for name, sizes in textbook.SIZES.items()
    ]
    return cases + [
        Case(name, practice.models_of(name)["first"], problem.sizes, partial(practice.data, name, seed=seed))
        for name, problem in practice.PROBLEMS.items()
    ]


def measure(setting: Setting, flatzinc: Path, size: int, seconds: float) -> Measure:
    limits = ["-n", "1", "-i", "-s", "-t", str(round(1000 * seconds))]
    with TemporaryFile("w+") as output:
        process = subprocess.Popen(
            [*setting.build.command("fzn-sber"), *setting.flags, *limits, flatzinc], stdout=output
        )
        usage = os.wait4(process.pid, 0)[2]
        output.seek(0)
        text = output.read()
    if not (statistics := statistics_in(text)):
        raise BenchmarkError(f"the solver has failed on {flatzinc}")
    used = usage.ru_utime + usage.ru_stime if "----------" in text else float("inf")
    return Measure(
        size, flatzinc.stat().st_size / 1e6, float(statistics["initTime"]), used, float(statistics["peakMem"])
    )


def run_case(runs: Runs, setting: Setting, case: Case) -> tuple[Measure, Measure]:
    """The tenfold size is extrapolated from the growth of the file between the two usual ones, and then kept."""

    def compiled(size: int) -> Path:
        instance = instance_of(f"{case.name} {size}", case.model, case.data(size), runs.cache)
        return flatzinc_of(instance, setting.build, runs.cache, COMPILING_SECONDS)

    small, large = case.sizes
    note = runs.cache / "tenfold" / case.name
    if not note.exists():
        power = max(log(compiled(large).stat().st_size / compiled(small).stat().st_size) / log(large / small), 1)
        for growth in (GROWTH, GROWTH / 2, GROWTH / 4, GROWTH / 8):
            with suppress(BenchmarkError, subprocess.TimeoutExpired):
                compiled(huge := round(large * growth ** (1 / power)))
                break
        write_whole(note, str(huge))
    huge = int(note.read_text())
    return measure(setting, compiled(large), large, runs.seconds), measure(setting, compiled(huge), huge, runs.seconds)


def faults_of(usual: Measure, huge: Measure) -> list[str]:
    most = MOST_EXCESS * huge.megabytes / usual.megabytes
    checks = {
        "late": huge.seconds <= LOADINGS * huge.loading + SPARE_SECONDS,
        "time grows": huge.seconds / usual.seconds <= most,
        "memory grows": huge.memory / usual.memory <= most,
    }
    return [name for name, holds in checks.items() if not holds]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("setting", nargs="?", default=".", help="a built checkout, with any flags (default: .)")
    parser.add_argument("--seed", type=int, default=1, help="of the data (default: %(default)s)")
    add_run_arguments(parser, seconds=40)
    arguments = parser.parse_args()
    cases = [case for case in all_cases(arguments.seed) if re.search(arguments.only, case.name)]
    try:
        runs, setting = Runs(arguments), read_setting(arguments.setting, arguments.cache)
        pairs = list(runs.each(partial(run_case, runs, setting), cases))
    except BenchmarkError as error:
        parser.error(str(error))
    rows = [
        [case.name, *map("{:,} to {:,}".format, usual.rounded(), huge.rounded()), ", ".join(faults_of(usual, huge))]
        for case, (usual, huge) in zip(cases, pairs, strict=True)
    ]
    titles = ["Problem", "Size", "File (MB)", "Loading (s)", "First solution (s)", "Memory (MB)", "Faults"]
    print(markdown_table(titles, rows))
    return int(any(row[-1] for row in rows))


if __name__ == "__main__":
    sys.exit(main())
