"""Compiles the annealers of anneal.cpp, feeds them, and reads their answers."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.builds import digest
from benchmarks.classes.generate import Data
from benchmarks.practice.generators.assignments import PERIODS
from benchmarks.practice.tools.task import Outcome, Task

SOURCE = Path(__file__).with_name("anneal.cpp")


def _program(cache: Path) -> Path:
    target = cache.absolute() / "specialists" / f"anneal-{digest(SOURCE.read_bytes())}"
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=target.parent) as scratch:  # so that no other job runs a half-written file
            program = Path(scratch, "anneal")
            subprocess.run([os.environ.get("CXX", "c++"), "-O2", "-std=c++17", "-o", program, SOURCE], check=True)
            program.replace(target)
    return target


def _input(problem: str, given: Data) -> list[Any]:
    """The numbers in the order that the annealer reads them, in nested lists."""

    def fields(names: str) -> list[Any]:
        return [given[name] for name in names.split()]

    def from_zero(name: str) -> list[int]:
        return [number - 1 for number in given[name]]

    n = given["n"]
    match problem:
        case "setup_shop":  # It has no release dates, due dates or weights.
            return [fields("n steps m families time setup"), from_zero("family"), [0] * 3 * n]
        case "due_shop":  # It is a flexible shop with one family, and one machine for each operation.
            times = [
                [time * (other == machine) for other in range(1, given["m"] + 1)]
                for job in range(n)
                for machine, time in zip(given["machine"][job], given["time"][job], strict=True)
            ]
            return [fields("n m m"), 1, times, 0, [0] * len(times), fields("release due weight")]
        case "parallel_lines":
            return fields("n m time changeover")
        case "nurses":
            return [fields("n days"), len(given["senior"]["set"]), fields("least ideal unwanted contract longest")]
        case "timetable":
            return [
                fields("n lectures rooms curricula"),
                from_zero("course"),
                fields("teacher students spread seats"),
                [[int(period in absent["set"]) for period in range(PERIODS)] for absent in given["absent"]],
                [[int(course + 1 in courses["set"]) for courses in given["curriculum"]] for course in range(n)],
            ]
        case "servers":
            return [fields("n m need capacity safe service"), from_zero("current"), given["price"]]
        case "cars":
            return fields("n kinds run ordered paint most window has")
    raise ValueError(f"there is no annealer for {problem}")


def _text(numbers: int | list[Any]) -> str:
    return " ".join(map(_text, numbers)) if isinstance(numbers, list) else str(numbers)


def _rows(numbers: list[int], width: int) -> list[list[int]]:
    return [numbers[first : first + width] for first in range(0, len(numbers), width)]


def _solution(problem: str, given: Data, found: list[int]) -> Data:
    from_one, half = [number + 1 for number in found], len(found) // 2
    match problem:
        case "setup_shop":
            return {"start": found[:half], "machine": from_one[half:]}
        case "due_shop":
            return {"start": _rows(found[:half], given["m"])}
        case "nurses":
            return {"shift": _rows(found, given["days"])}
        case "timetable":
            rooms = given["rooms"]
            return {"period": [slot // rooms for slot in found], "room": [slot % rooms + 1 for slot in found]}
    return {{"parallel_lines": "previous", "servers": "server", "cars": "kind"}[problem]: from_one}


def solve(task: Task) -> Outcome:
    command = [str(_program(task.cache)), task.problem, str(task.seconds)]
    printed = subprocess.check_output(command, input=_text(_input(task.problem, task.given)), text=True)
    if not printed:
        return Outcome()
    cost, *found = map(int, printed.split())
    return Outcome(cost, None, _solution(task.problem, task.given, found))
