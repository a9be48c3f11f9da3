"""Runs solvers on instances through MiniZinc, and keeps the results in a CSV file from which a run resumes."""

from __future__ import annotations

import argparse
import csv
import json
import os
import re
import shlex
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

COMPLETE = ("OPTIMAL_SOLUTION", "ALL_SOLUTIONS", "UNSATISFIABLE")
GRACE_SECONDS = 20  # past the limit, before a run is killed


class Instance(NamedTuple):
    name: str
    files: tuple[Path, ...]
    goal: str  # "satisfy", "minimize" or "maximize"
    known: str = "unknown"  # an objective, "satisfiable" or "unsatisfiable"
    proved: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.goal == "maximize" else 1

    @property
    def known_objective(self) -> int | None:
        return int(self.known) if self.known.lstrip("-").isdigit() else None

    def is_matched_by(self, objective: int | None) -> bool:
        known = self.known_objective
        return known is not None and objective is not None and self.sign * objective <= self.sign * known


@dataclass
class Result:
    instance: str
    solver: str  # a MiniZinc solver and its flags
    status: str = "UNKNOWN"
    objective: int | None = None
    wall_time: float = 0.0
    solve_time: float = 0.0
    failures: int = 0
    extension_literals: int = 0
    bound: float | None = None  # on the objective

    @property
    def has_solution(self) -> bool:
        return self.status in ("SATISFIED", "OPTIMAL_SOLUTION", "ALL_SOLUTIONS")

    @property
    def is_complete(self) -> bool:
        return self.status in COMPLETE or (self.status == "SATISFIED" and self.objective is None)


Results = dict[tuple[str, str], Result]


def add_arguments(parser: argparse.ArgumentParser, name: str, seconds: float) -> None:
    parser.add_argument("--seconds", type=float, default=seconds, help="the limit for each run (default: %(default)s)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--out", type=Path, default=Path("results", name), help="delete this folder to start afresh")
    parser.add_argument("--only", default="", help="a regular expression that instance names must match")


def split_overrides(words: list[str]) -> tuple[list[str], list[str]]:
    """The other words, and those such as LUBY_UNIT=50 that override entries of fzn_backend/base/tuning.py."""
    overrides = [word for word in words if re.match(r"[A-Z_]+=", word)]
    return [word for word in words if word not in overrides], overrides


def run_one(instance: Instance, solver: str, seconds: float) -> Result:
    words, overrides = split_overrides(shlex.split(solver))
    environment = {**os.environ, "SBER_TUNING": " ".join(overrides)}
    command = ["minizinc", "--solver", *words]
    command += ["--time-limit", str(round(1000 * seconds))]
    command += ["-s", "--json-stream", "--output-mode", "json", "--output-objective", *map(str, instance.files)]
    result = Result(instance.name, solver)
    start = time.monotonic()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=environment
    ) as process:
        try:
            output = process.communicate(timeout=seconds + GRACE_SECONDS)[0]
        except subprocess.TimeoutExpired:
            process.terminate()
            output = process.communicate()[0]
    result.wall_time = round(time.monotonic() - start, 4)
    decoder, position = json.JSONDecoder(), output.find("{")
    while position >= 0:
        end = position + 1
        with suppress(ValueError):
            message, end = decoder.raw_decode(output, position)
            _absorb(result, message)
        position = output.find("{", end)
    return result


def _absorb(result: Result, message: dict[str, Any]) -> None:
    match message:
        case {"type": "solution", "output": output}:
            result.status, result.objective = "SATISFIED", output.get("json", {}).get("_objective")
        case {"type": "status", "status": status} if status != "UNKNOWN":
            result.status = status
        case {"type": "error"}:
            result.status = "ERROR"
        case {"type": "statistics", "statistics": statistics}:
            result.solve_time = float(statistics.get("solveTime", result.solve_time))
            if result.objective is None and "objective" in statistics and result.has_solution:
                result.objective = int(statistics["objective"])  # FlatZinc input has no _objective
            result.bound = statistics.get("objectiveBound", result.bound)
            result.failures = int(statistics.get("failures", result.failures))
            result.extension_literals = int(statistics.get("extensionLiterals", result.extension_literals))


def run_all(runs: list[tuple[Instance, str]], arguments: argparse.Namespace) -> Results:
    """Runs that are in the CSV file already are not made again."""
    path = arguments.out / f"runs-{arguments.seconds:g}s.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    results = _read(path) if path.exists() else {}
    pending = [(instance, solver) for instance, solver in dict.fromkeys(runs) if (instance.name, solver) not in results]
    with path.open("a", newline="") as file, ThreadPoolExecutor(arguments.jobs) as pool:
        writer = csv.DictWriter(file, [field.name for field in fields(Result)])
        if file.tell() == 0:
            writer.writeheader()
        futures = [pool.submit(run_one, instance, solver, arguments.seconds) for instance, solver in pending]
        try:
            for future in tqdm(as_completed(futures), total=len(futures), unit="run"):
                result = future.result()
                results[result.instance, result.solver] = result
                writer.writerow(asdict(result))
                file.flush()
        finally:
            pool.shutdown(cancel_futures=True)
    return {(instance.name, solver): results[instance.name, solver] for instance, solver in runs}


def _read(path: Path) -> Results:
    with path.open(newline="") as file:
        _, *rows = csv.reader(file)
    results = {}
    for name, solver, status, best, wall, solve, failures, literals, bound in rows:
        measures = float(wall), float(solve), int(failures), int(literals), float(bound) if bound else None
        results[name, solver] = Result(name, solver, status, int(best) if best else None, *measures)
    return results


def statistics_in(output: str) -> dict[str, str]:
    """Those that `fzn-sber -s` has printed."""
    return dict(re.findall(r"mzn-stat: (\w+)=(.*)", output))


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])
