"""Plans a business problem, changes 2% of its data, and compares 2 s from that plan with 10 s from nothing."""

from __future__ import annotations

import argparse
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.bench import positive
from benchmarks.practice.generate import data, models_of
from benchmarks.runner import markdown_table

CHANGED_PART = 0.02
COLD_SECONDS, WARM_SECONDS = 10, 2
# The size of each problem, and the data that change together.
CASES = {
    "deliveries": (200, [["demand"], ["opens", "closes"]]),
    "nurses": (60, [["unwanted"], ["ideal"], ["contract"]]),
    "setup_shop": (40, [["time"]]),
}


def mixed(old: Any, new: Any, random: Random, keeps_zeros: bool) -> Any:
    """A few of the numbers are those of other data."""
    if isinstance(old, list):
        others = [item for item in new if item] if keeps_zeros and not isinstance(old[0], list) else new
        return [mixed(item, others[place % len(others)], random, keeps_zeros) for place, item in enumerate(old)]
    return new if random.random() < CHANGED_PART and (old or not keeps_zeros) else old


def solve(problem: str, given: Path, seconds: int, *flags: str) -> tuple[float, float]:
    """The time of the first solution, and the last cost."""
    command = ["minizinc", "--solver", "sber", "--verbose-solving", "--solver-time-limit", str(1000 * seconds), *flags]
    log = subprocess.run([*command, models_of(problem)["first"], given], capture_output=True, text=True, check=True)
    found = re.findall(r"([\d.]+)s .*objective (\d+)", log.stderr)
    return float(found[0][0]), float(found[-1][1])


def trial(problem: str, seed: int) -> tuple[float, float, float]:
    """The cold cost, the time of the first solution from the plan, and the cost from the plan."""
    size, groups = CASES[problem]
    given, other = data(problem, size, seed), data(problem, size, seed + 100)
    with TemporaryDirectory() as folder:
        path, plan = Path(folder, "data.json"), str(Path(folder, "plan.json"))
        path.write_text(json.dumps(given))
        solve(problem, path, COLD_SECONDS, "--save-solution", plan)
        for number, names in enumerate(groups):
            for name in names:
                old: Any = given[name]
                count = size if problem == "deliveries" else len(old)  # the depots stay
                random = Random(f"{seed} {number}")
                old[:count] = mixed(old[:count], other[name], random, keeps_zeros=name == "time")
        path.write_text(json.dumps(given))
        return solve(problem, path, COLD_SECONDS)[1], *solve(problem, path, WARM_SECONDS, "--start-from", plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=positive, default=5, help="data sets of each problem (default: %(default)s)")
    parser.add_argument("--first-seed", type=int, default=21, help="of the data (default: %(default)s)")
    parser.add_argument("--jobs", type=positive, default=1, help="runs at a time")
    arguments = parser.parse_args()
    seeds, rows = range(arguments.first_seed, arguments.first_seed + arguments.seeds), []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        tasks = {problem: pool.map(trial, [problem] * len(seeds), seeds) for problem in CASES}
        for problem, trials in tasks.items():
            cold, firsts, warm = zip(*trials, strict=True)
            wins = sum(one <= other for one, other in zip(warm, cold, strict=True))
            costs = [f"{fmean(cold):,.0f}", f"{fmean(warm) / fmean(cold) - 1:+.1%}"]
            rows.append([problem, *costs, f"{wins} of {len(seeds)}", f"{max(firsts):.1f} s"])
    print(markdown_table(["Problem", "Cold", "From the plan", "No worse", "Slowest first solution"], rows))


if __name__ == "__main__":
    main()
