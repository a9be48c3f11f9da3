"""Runs a backend up to a limit of processor time, and records when its objective and its bound moved."""

from __future__ import annotations

import os
import re
import subprocess
import time
from bisect import bisect_left
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import psutil

from benchmarks.answers import Answer
from benchmarks.builds import Setting
from benchmarks.clock import Clock

POLL_SECONDS = 0.015
GRACE_SECONDS = 10  # of wall time after the request to stop, before a run is killed
PROGRESS = re.compile(r"objective (\S+)  bound (\S+)")
NOTE = re.compile(r"s  ((?:work|applied|extended): .*|dynamic programme: after .*|blocks: .*)")

Step = tuple[float, float]  # a processor time, and the value from then on


class Sample(NamedTuple):
    log_length: int
    seconds: float


class Trace(NamedTuple):
    status: str  # as MiniZinc names it
    seconds: float
    objectives: list[Step]
    bounds: list[Step]
    failures: int
    notes: str  # the lines of its log that say which techniques were at work, or else its error

    def answer(self, source: str) -> Answer:
        objective, bound = (steps[-1][1] if steps else None for steps in (self.objectives, self.bounds))
        return Answer(source, self.status, objective, bound, self.notes)


def trace(setting: Setting, flatzinc: Path, seconds: float, clock: Clock) -> Trace:
    command = [*setting.build.command("fzn-sber"), *setting.flags, "-s", "-v", str(flatzinc)]
    environment = {**os.environ, "SBER_TUNING": " ".join(setting.overrides)}
    with TemporaryFile() as output, TemporaryFile() as log:
        # In a session of its own, so that Ctrl-C cannot cut short a run that is then stored.
        process = subprocess.Popen(command, stdout=output, stderr=log, env=environment, start_new_session=True)
        samples = _watch(process, log, seconds, clock)
        output.seek(0)
        log.seek(0)
        return read_trace(output.read().decode(), log.read(), samples, process.returncode)


def _watch(process: subprocess.Popen[bytes], log: IO[bytes], seconds: float, clock: Clock) -> list[Sample]:
    """Samples the process until it has ended, which is when the last sample is taken."""
    samples, watched, deadline = [], psutil.Process(process.pid), None
    while True:
        time.sleep(POLL_SECONDS)
        ended, status, usage = os.wait4(process.pid, os.WNOHANG)
        used = usage.ru_utime + usage.ru_stime if ended else sum(watched.cpu_times()[:2])
        samples.append(Sample(os.fstat(log.fileno()).st_size, clock.advance_to(used)))
        if ended:
            process.returncode = os.waitstatus_to_exitcode(status)
            return samples
        if deadline is None and clock.seconds >= seconds:
            deadline = time.monotonic() + GRACE_SECONDS
            watched.terminate()
        elif deadline and time.monotonic() > deadline:
            watched.kill()


def read_trace(output: str, log: bytes, samples: list[Sample], exit_status: int) -> Trace:
    objectives: list[Step] = []
    bounds: list[Step] = []
    text = log.decode("latin-1")  # so that positions count bytes
    for line in PROGRESS.finditer(text):
        _, moment = samples[bisect_left(samples, Sample(line.end(), 0))]
        for steps, value in zip((objectives, bounds), line.groups(), strict=True):
            if value != "-" and not (steps and steps[-1][1] == float(value)):
                steps.append((round(moment, 3), float(value)))
    status, failures = _status(output, exit_status), re.search(r"%%%mzn-stat: failures=(\d+)", output)
    notes = text[-500:] if status == "ERROR" else "\n".join(NOTE.findall(text))
    return Trace(status, round(samples[-1].seconds, 3), objectives, bounds, int(failures[1]) if failures else 0, notes)


def _status(output: str, exit_status: int) -> str:
    lines = output.splitlines()
    if exit_status or "=====ERROR=====" in lines:
        return "ERROR"
    if "=====UNSATISFIABLE=====" in lines:
        return "UNSATISFIABLE"
    if "==========" in lines:
        return "OPTIMAL_SOLUTION"
    return "SATISFIED" if "----------" in lines else "UNKNOWN"
