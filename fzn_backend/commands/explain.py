"""`sber explain`: prints why a model is unsatisfiable. MiniZinc runs it too, as the solver "sber explain"."""

from __future__ import annotations

import argparse
import json
import os
import signal
import subprocess
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fzn_backend.configuration import register

VERDICTS = {
    "satisfiable": "The model is satisfiable, so there is nothing to explain.",
    "unknown": "Stopped before it was known whether the model is satisfiable.",
}
STATUS_LINES = {"unsatisfiable": "=====UNSATISFIABLE=====", "unknown": "=====UNKNOWN====="}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="the model and its data")
    parser.add_argument("-t", "--time-limit", type=int, default=0, metavar="MS", help="then print the best set so far")
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress on standard error")
    parser.add_argument("-D", "--cmdline-data", dest="data", action="append", default=[], help="data, as for minizinc")
    parser.add_argument("-I", dest="folders", action="append", default=[], type=Path, help="a folder for includes")


def run(arguments: argparse.Namespace, is_solver: bool) -> None:
    from fzn_backend.diagnosis.conflicts import Diagnosis

    start = time.monotonic()

    def log(text: str) -> None:
        if not arguments.quiet:
            print(f"{time.monotonic() - start:8.2f}s  {text}", file=sys.stderr, flush=True)

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    diagnosis = Diagnosis(arguments.files, arguments.folders, log)
    command = [_calling_minizinc() if is_solver else "minizinc"]
    command += [word for text in arguments.data for word in ("-D", text)]
    command += [word for folder in arguments.folders for word in ("-I", str(folder))]
    with suppress(KeyboardInterrupt):
        diagnosis.run(command, arguments.time_limit / 1000 or inf)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    report = diagnosis.report()
    text = json.dumps(report, indent=2) if arguments.json else "\n".join(_lines(report))
    if is_solver:  # as comments, which no reader of MiniZinc's output takes for a solution
        text = textwrap.indent(text, "% ", lambda _: True) + "\n" + STATUS_LINES.get(report["status"], "")
    with suppress(BrokenPipeError):
        os.write(1, f"{text.rstrip()}\n".encode())


def inspect_model(words: list[str]) -> int:
    """What the IDE asks of a solver that takes MiniZinc itself, the compiler can answer."""
    with TemporaryDirectory() as folder:
        command = [_calling_minizinc(), "--solver", str(register(Path(folder))), *words]
        return subprocess.run(command + ["--json-stream"] * ("--model-check-only" in words)).returncode


def _calling_minizinc() -> str:
    """The IDE's own need not be on the PATH."""
    with suppress(OSError):
        if (parent := Path(f"/proc/{os.getppid()}/exe").readlink()).name == "minizinc":
            return str(parent)
    return "minizinc"


def _lines(report: dict[str, Any]) -> Iterator[str]:
    if report["status"] in VERDICTS:
        yield VERDICTS[report["status"]]
        return
    members = report["constraints"] or report["declarations"]
    if report["constraints"]:
        yield "The model is unsatisfiable. These constraints clash:"
    else:
        yield "The model is unsatisfiable with no constraint at all." + " These declarations clash:" * bool(members)
    yield from _listing(members, shows_text=True)
    yield ""
    yield "None of them can be spared." if report["minimal"] else "The search was cut short: this may not be minimal."
    if report["drop"]:
        yield "\nThe whole model has a solution if you drop:"
        yield from _listing(report["drop"], shows_text=False)


def _listing(members: list[dict[str, Any]], shows_text: bool) -> Iterator[str]:
    for (file, line, text), group in groupby(members, lambda own: (own["file"], own["line"], own["text"])):
        instances = list(group)
        names = {own["name"] for own in instances}
        label = f'  "{instances[0]["name"]}"' if len(names) == 1 and None not in names else ""
        yield f"\n{file}:{line}{label}"
        if shows_text or not label:
            yield textwrap.indent(f"{text};", "    ")
        for own in instances:
            values = [
                f"{name} = {str(value).lower() if isinstance(value, bool) else value}"
                for name, value in own.get("bindings", {}).items()
            ]
            if values:
                yield f"  with {', '.join(values)}" + f'  "{own["name"]}"' * bool(own["name"] and not label)
