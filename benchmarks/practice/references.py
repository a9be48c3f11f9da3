"""Runs the specialists, each in a process of its own, and keeps their results in the cache."""

from __future__ import annotations

import json
import subprocess
import sys

from benchmarks.answers import Answer
from benchmarks.bench import Runs
from benchmarks.builds import BenchmarkError, digest
from benchmarks.clock import present_speed
from benchmarks.distances import write_whole
from benchmarks.practice.generate import FOLDER, data
from benchmarks.practice.tools.task import Outcome


def specialist_answer(runs: Runs, tool: str, problem: str, size: int, seed: int) -> Answer:
    sources = sorted(file for file in (FOLDER / "tools").iterdir() if file.suffix in (".py", ".cpp"))
    version = digest(json.dumps(data(problem, size, seed)).encode(), *(file.read_bytes() for file in sources))
    path = runs.cache / "specialists" / f"{problem}-{size}-{seed}-{tool}-{runs.seconds:g}s-{version}.json"
    if not (runs.reuses and path.exists()):
        seconds = runs.seconds / present_speed(runs.loop_seconds)
        command = [sys.executable, "-m", "benchmarks.practice.specialists", problem, str(size), str(seed)]
        command += ["--tool", tool, "--seconds", str(seconds), "--cache", str(runs.cache.absolute())]
        process = subprocess.run(command, cwd=FOLDER.parent.parent, check=False, capture_output=True, text=True)
        if process.returncode:
            needs = "the specialists need `pip install -e '.[specialists]'` and a C++17 compiler"
            raise BenchmarkError(f"{tool} failed on {problem}; {needs}\n{process.stderr[-500:]}")
        write_whole(path, process.stdout)
    cost, bound, _ = Outcome(**json.loads(path.read_text()))
    return Answer(tool, "UNKNOWN" if cost is None else "SATISFIED", cost, bound)
