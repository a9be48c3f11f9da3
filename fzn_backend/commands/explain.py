"""`sber explain`: prints why a model is unsatisfiable. MiniZinc runs it too, as the solver "sber explain"."""

from __future__ import annotations

import argparse
import json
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

from fzn_backend.configuration import minizinc_program, register
from fzn_backend.diagnosis.caller import SOLVER_TIME_FLAGS, Caller
from fzn_backend.diagnosis.inputs import sorted_inputs
from fzn_backend.errors import SberError, SetupError
from fzn_backend.machine import system

SUMMARY = "name the constraints that make a model unsatisfiable"
INSPECTIONS = {"--model-check-only", "--model-interface-only"}
LONGEST_LIMIT = 2**63  # in milliseconds; a float cannot hold every whole number
VERDICTS = {
    "satisfiable": "The model is satisfiable, so there is nothing to explain.",
    "unknown": "Stopped before it was known whether the model is satisfiable.",
}
STATUS_LINES = {"unsatisfiable": "=====UNSATISFIABLE=====", "unknown": "=====UNKNOWN====="}
NOTES = {"objective": "the objective must be defined", "annotations": "what the annotations mention must be defined"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sber explain", description=SUMMARY)
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="the model and its data")
    for flags, text in (("-m", "--model"), "a file of the model"), (("-d", "--data"), "a file of data"):
        add(*flags, dest="flagged", action="append", default=[], type=Path, metavar="FILE", help=text)
    add("-D", "--cmdline-data", action="append", default=[], metavar="DATA", help="data, as in a .dzn file")
    add("--cmdline-json-data", action="append", default=[], metavar="DATA", help="data, as in a .json file")
    add("-I", "--search-dir", action="append", default=[], type=Path, metavar="FOLDER", help="a folder for includes")
    add("--time-limit", type=int, default=0, metavar="MS", help="then print the best set so far")
    add(*SOLVER_TIME_FLAGS, type=int, default=0, metavar="MS", help="the same; the shorter of the two holds")
    add("--json", action="store_true", help="print the answer as JSON")
    add("-q", "--quiet", action="store_true", help="show no progress on standard error")
    return parser


def run_as_command(words: list[str]) -> None:
    parser = _parser()
    # Mixing options with files, argparse would lose a `--`.
    cut = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_intermixed_args(words[:cut])
    arguments.files += map(Path, words[cut + 1 :])
    if not arguments.files and not arguments.flagged:
        parser.error("the following arguments are required: FILE")
    report = _diagnose(arguments, None)
    _print(json.dumps(report, indent=2) if arguments.json else "\n".join(_lines(report)))


def run_as_solver(words: list[str], caller: Caller | None) -> int:
    """MiniZinc adds flags that mean nothing here, such as -s and -v."""
    try:
        if INSPECTIONS & set(words):
            return _inspect_model(words, caller)
        arguments = _parser().parse_known_intermixed_args(words)[0]
        report = _diagnose(arguments, caller)
        text = json.dumps(report, indent=2) if arguments.json else "\n".join(_lines(report))
        # As comments, which no reader of MiniZinc's output takes for a solution.
        _print(textwrap.indent(text, "% ", lambda _: True) + "\n" + STATUS_LINES.get(report["status"], ""))
        return 0
    except SberError as error:
        print(f"sber: error: {error}", file=sys.stderr, flush=True)
    except SystemExit as stop:  # argparse has said why
        if not stop.code:
            return 0
    _print("=====ERROR=====")
    if caller:
        caller.fail()
    return 1


def _diagnose(arguments: argparse.Namespace, caller: Caller | None) -> dict[str, Any]:
    from fzn_backend.diagnosis.conflicts import Diagnosis

    start = time.monotonic()

    def log(text: str) -> None:
        if not arguments.quiet:
            print(f"{time.monotonic() - start:8.2f}s  {text}", file=sys.stderr, flush=True)

    for number in system.STOP_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    data = [("-D", text) for text in arguments.cmdline_data]
    data += [("--cmdline-json-data", text) for text in arguments.cmdline_json_data]
    diagnosis = Diagnosis(sorted_inputs(arguments.files + arguments.flagged, data, arguments.search_dir), log)
    limits = [arguments.time_limit, arguments.solver_time_limit, *(caller.time_limits() if caller else [])]
    seconds = min((max(limit, 0) / 1000 for limit in limits if limit and limit < LONGEST_LIMIT), default=inf)
    with suppress(KeyboardInterrupt):
        diagnosis.run(caller.program if caller else minizinc_program(), seconds)
    for number in system.STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    return diagnosis.report()


def _print(text: str) -> None:
    """A byte in a file's name that is not UTF-8 is shown by its number."""
    left = f"{text.rstrip()}\n".encode(errors="surrogateescape").decode(errors="backslashreplace").encode()
    try:
        while left:
            left = left[system.write(1, left) :]
    except BrokenPipeError:
        pass
    except OSError as error:
        raise SetupError(f"cannot write the answer: {error.strerror}") from None


def _inspect_model(words: list[str], caller: Caller | None) -> int:
    """What the IDE asks of a solver that takes MiniZinc itself, the compiler can answer."""
    with TemporaryDirectory() as folder:
        command = [caller.program if caller else minizinc_program(), "--solver", str(register(Path(folder))), *words]
        try:
            return subprocess.run([*command, "--json-stream"] if "--model-check-only" in words else command).returncode
        except OSError as error:
            raise SetupError(f"cannot run minizinc: {error.strerror}") from None


def _lines(report: dict[str, Any]) -> Iterator[str]:
    if report["status"] in VERDICTS:
        yield VERDICTS[report["status"]]
        return
    members = report["constraints"] or report["declarations"]
    if report["constraints"]:
        yield "The model is unsatisfiable. These constraints clash:"
    else:
        yield "The model is unsatisfiable with no constraint at all." + (
            " These declarations clash:" if members else ""
        )
    yield from _listing(members, is_clash=True)
    yield ""
    yield "None of them can be spared." if report["minimal"] else "The search was cut short: this may not be minimal."
    if report["drop"]:
        yield "\nThe whole model has a solution if you drop:"
        yield from _listing(report["drop"], is_clash=False)


def _listing(members: list[dict[str, Any]], is_clash: bool) -> Iterator[str]:
    for (file, line, text), group in groupby(members, lambda own: (own["file"], own["line"], own["text"])):
        instances = list(group)
        names = {own["name"] for own in instances}
        label = f'  "{instances[0]["name"]}"' if len(names) == 1 and None not in names else ""
        yield f"\n{file}:{line}{label}"
        if is_clash or not label:
            yield textwrap.indent(f"{text};", "    ")
        for own in instances:
            if own.get("kind") in NOTES:
                yield f"  {NOTES[own['kind']]}" if is_clash else f"  only its {own['kind']}"
            values = [
                f"{name} = {str(value).lower() if isinstance(value, bool) else value}"
                for name, value in own.get("bindings", {}).items()
            ]
            if values:
                yield f"  with {', '.join(values)}" + (f'  "{own["name"]}"' if own["name"] and not label else "")
