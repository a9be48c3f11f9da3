"""`sber`: tells MiniZinc about the solver, checks the set-up, and explains unsatisfiable models."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from fzn_backend.base.errors import SberError
from fzn_backend.base.version import VERSION
from fzn_backend.interface.commands import explain
from fzn_backend.interface.commands.caller import CALLER_FLAG
from fzn_backend.interface.commands.doctor import INSTALL_MINIZINC, examine
from fzn_backend.interface.configuration import find_minizinc, register, unregister, user_folder


def main() -> int:
    _write_utf8()
    parser = argparse.ArgumentParser(
        prog="sber", description="Set up the sber solver. Then solve with `minizinc --solver sber model.mzn`."
    )
    parser.add_argument("--version", action="version", version=f"sber {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, text in (("register", "make sber known to MiniZinc"), ("unregister", "undo that")):
        command = commands.add_parser(name, help=text, description=text)
        command.add_argument("--directory", type=Path, help="of the solver configuration (default: the current user's)")
    commands.add_parser("doctor", help="find faults in the set-up, and say how to mend them")
    commands.add_parser("explain", help=explain.SUMMARY)  # its own parser lets options stand between files
    # MiniZinc gives the solver "sber explain" files and flags, but no command.
    words = sys.argv[1:]
    if any(word == CALLER_FLAG or word.endswith(".mzn") for word in words) and words[0] not in commands.choices:
        return explain.run_as_solver(words)
    try:
        if words[:1] == ["explain"]:
            explain.run_as_command(words[1:])
            return 0
        arguments = parser.parse_args()
        if arguments.command == "doctor":
            return 0 if examine() else 1
        folder = arguments.directory or user_folder()
        if arguments.command == "unregister":
            removed = unregister(folder)
            print(f"Removed {removed}" if removed else f"sber is not registered in {folder}")
            return 0
        print(f"Wrote {register(folder)}")
        if not find_minizinc():
            print(f"minizinc is not on the PATH: {INSTALL_MINIZINC}")
    except SberError as error:
        print(f"sber: error: {error}", file=sys.stderr)
        return 1
    return 0


def _write_utf8() -> None:
    """MiniZinc and its IDE expect it, and the code page that Windows gives a pipe cannot spell every path."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
