"""`sber explain`: prints why a model is unsatisfiable. MiniZinc runs it too, as the solver "sber explain"."""

from __future__ import annotations

import argparse
import json
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from math import inf
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fzn_backend.base import host
from fzn_backend.base.errors import InputError, SberError, SetupError
from fzn_backend.interface.commands.caller import CALLER_FLAG, number_given_to_minizinc
from fzn_backend.interface.commands.streams import CLOSED_PIPE, Stream
from fzn_backend.interface.configuration import minizinc_program, register
from fzn_backend.interface.diagnosis.inputs import sorted_inputs

SUMMARY = "name the constraints that make a model unsatisfiable"
INSPECTIONS = {"--model-check-only", "--model-interface-only"}
INPUT_FLAGS = {"-", "--input-from-stdin"}
SOLVER_TIME_FLAGS = ("-t", "--solver-time-limit", "--fzn-time-limit")
PATIENCE_SECONDS = 2  # for MiniZinc to read a message
LONGEST_LIMIT = 2**63  # in milliseconds; a float cannot hold every whole number
VERDICTS = {
    "satisfiable": "The model is satisfiable, so there is nothing to explain.",
    "unknown": "Stopped before it was known whether the model is satisfiable.",
}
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
    report = _diagnose(arguments, minizinc_program(), [])
    _print(json.dumps(report, indent=2) if arguments.json else "\n".join(_lines(report)))


def run_as_solver(words: list[str]) -> int:
    """MiniZinc adds flags that mean nothing here, such as -s and -v, and ignores our exit status."""
    is_stream = "--json-stream" in words
    caller = _calling_minizinc(words)
    program = shutil.which(caller or "") or minizinc_program()  # the IDE's own need not be on the PATH
    words = words[2:] if words[0] == CALLER_FLAG else words
    try:
        if INSPECTIONS & set(words):
            return _inspect_model(words, program, has_caller=caller is not None)
        if INPUT_FLAGS & set(words):
            raise InputError("only a model in a file can be explained, not one on standard input")
        arguments = _parser().parse_known_intermixed_args(words)[0]
        kinds = [("--time-limit",), SOLVER_TIME_FLAGS] if caller else []
        report = _diagnose(arguments, program, [number_given_to_minizinc(*flags) for flags in kinds])
        text = json.dumps(report, indent=2) if arguments.json else "\n".join(_lines(report))
        # As comments, which no reader of MiniZinc's output takes for a solution.
        comment = _printable(textwrap.indent(text, "% ", lambda _: True))
        _print(json.dumps({"type": "comment", "comment": f"{comment}\n"}) if is_stream else comment)
        if report["status"] != "satisfiable":
            _print_status(report["status"].upper(), is_stream)
        return 0
    except SberError as error:
        if is_stream:
            _print(json.dumps({"type": "error", "what": "error", "message": _printable(str(error))}))
        else:
            print(f"sber: error: {error}", file=sys.stderr, flush=True)
    except SystemExit as stop:  # argparse has said why
        if not stop.code:
            return 0
    host.wait_for_reader(2, PATIENCE_SECONDS)  # MiniZinc reads no further once standard output is closed
    _print_status("ERROR", is_stream)
    return 1


def _calling_minizinc(words: list[str]) -> str | None:
    """The MiniZinc that runs us, if one does. It names itself, unless the solver configuration does not ask it to."""
    if words[0] == CALLER_FLAG and words[1:]:
        return words[1]
    return next((program for program in host.parent_words()[:1] if Path(program).stem.lower() == "minizinc"), None)


def _print_status(status: str, is_stream: bool) -> None:
    _print(json.dumps({"type": "status", "status": status}) if is_stream else f"====={status}=====")


def _diagnose(arguments: argparse.Namespace, program: str, other_limits: list[int | None]) -> dict[str, Any]:
    """`program` is the path of MiniZinc. Of the time limits, the shortest holds."""
    from fzn_backend.interface.diagnosis.conflicts import Diagnosis

    start = time.monotonic()

    def log(text: str) -> None:
        if not arguments.quiet:
            print(f"{time.monotonic() - start:8.2f}s  {text}", file=sys.stderr, flush=True)

    host.on_request_to_stop(signal.default_int_handler)
    data = [("-D", text) for text in arguments.cmdline_data]
    data += [("--cmdline-json-data", text) for text in arguments.cmdline_json_data]
    diagnosis = Diagnosis(sorted_inputs(arguments.files + arguments.flagged, data, arguments.search_dir), log)
    limits = [arguments.time_limit, arguments.solver_time_limit, *other_limits]
    seconds = min((max(limit, 0) / 1000 for limit in limits if limit and limit < LONGEST_LIMIT), default=inf)
    with suppress(KeyboardInterrupt):
        diagnosis.run(program, seconds)
    host.on_request_to_stop(lambda *_: None)
    return diagnosis.report()


def _printable(text: str) -> str:
    """A byte in a file's name that is not UTF-8 is shown by its number."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _print(text: str) -> None:
    try:
        Stream(1).write(f"{_printable(text).rstrip()}\n")
    except OSError as error:
        if error.errno not in CLOSED_PIPE:
            raise SetupError(f"cannot write the answer: {error.strerror}") from None


def _inspect_model(words: list[str], program: str, has_caller: bool) -> int:
    """Passes the IDE's questions about the model on to the compiler, since MiniZinc leaves them to this solver.

    While the user types, the IDE writes the model to MiniZinc's standard input, which MiniZinc leaves unread.
    """
    model = None
    if INPUT_FLAGS & set(words) and has_caller and (model := host.parent_input()) is None:
        raise SetupError("this system does not let sber explain read MiniZinc's standard input; name a file instead")
    with TemporaryDirectory() as folder:
        try:
            answer = subprocess.run([program, "--solver", str(register(Path(folder))), *words], input=model)
        except OSError as error:
            raise SetupError(f"cannot run minizinc: {error.strerror}") from None
    host.wait_for_reader(2, PATIENCE_SECONDS)
    return answer.returncode


def _lines(report: dict[str, Any]) -> Iterator[str]:
    yield from _verdict_lines(report)
    if nearest := report["nearest"]:
        yield "\nNo plan breaks fewer than this one:" if nearest["fewest"] else "\nThe nearest plan that was found is:"
        yield ""
        yield from (f"    {name} = {json.dumps(value)}" for name, value in nearest["plan"].items())
        yield "\nIt breaks only:" if nearest["broken"] else "\nIt seems to break nothing."
        yield from _listing(nearest["broken"], is_clash=False)


def _verdict_lines(report: dict[str, Any]) -> Iterator[str]:
    if report["status"] in VERDICTS:
        yield VERDICTS[report["status"]]
        return
    members = report["constraints"] or report["declarations"]
    if report["constraints"]:
        yield "The model is unsatisfiable. These constraints clash:"
    elif members:
        yield "The model is unsatisfiable with no constraint at all. These declarations clash:"
    elif report["minimal"]:
        yield "The model is unsatisfiable even without its own constraints and variables. Look at what it includes."
        return
    else:
        yield "The model is unsatisfiable."
    yield from _listing(members, is_clash=True)
    yield ""
    yield "None of them can be spared." if report["minimal"] else "The search was cut short: this may not be minimal."
    if report["drop"]:
        yield "\nThe whole model has a solution if you drop:"
        yield from _listing(report["drop"], is_clash=False)


def _listing(members: list[dict[str, Any]], is_clash: bool) -> Iterator[str]:
    for (file, line, text), group in groupby(members, itemgetter("file", "line", "text")):
        instances = list(group)
        names = {instance["name"] for instance in instances}
        label = f'  "{instances[0]["name"]}"' if len(names) == 1 and None not in names else ""
        yield f"\n{file}:{line}{label}"
        if is_clash or not label:
            yield textwrap.indent(f"{text};", "    ")
        for instance in instances:
            if instance.get("kind") in NOTES:
                yield f"  {NOTES[instance['kind']]}" if is_clash else f"  only its {instance['kind']}"
            values = [
                f"{name} = {str(value).lower() if isinstance(value, bool) else value}"
                for name, value in instance.get("bindings", {}).items()
            ]
            if values:
                suffix = f'  "{instance["name"]}"' if instance["name"] and not label else ""
                yield f"  with {', '.join(values)}{suffix}"
