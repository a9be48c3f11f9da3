"""`sber`: tells MiniZinc about the solver, checks the set-up, and explains unsatisfiable models."""

from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

from fzn_backend.commands import explain
from fzn_backend.commands.doctor import INSTALL_MINIZINC, examine
from fzn_backend.configuration import register, unregister, user_folder
from fzn_backend.errors import SberError
from fzn_backend.version import VERSION


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="sber", description="Set up the sber solver. Then solve with `minizinc --solver sber model.mzn`."
    )
    parser.add_argument("--version", action="version", version=f"sber {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, text in (("register", "make sber known to MiniZinc"), ("unregister", "undo that")):
        command = commands.add_parser(name, help=text, description=text)
        command.add_argument("--directory", type=Path, help="of the solver configuration (default: the current user's)")
    commands.add_parser("doctor", help="find faults in the set-up, and say how to mend them")
    text = "name the constraints that make a model unsatisfiable"
    explain.add_arguments(commands.add_parser("explain", help=text, description=text))
    # MiniZinc gives the solver "sber explain" files and flags, but no command.
    words = sys.argv[1:]
    is_solver = any(word.endswith(".mzn") for word in words) and words[0] not in commands.choices
    arguments = parser.parse_known_args(["explain", *words])[0] if is_solver else parser.parse_args()
    try:
        if is_solver and {"--model-check-only", "--model-interface-only"} & set(words):
            return explain.inspect_model(words)
        if arguments.command == "explain":
            explain.run(arguments, is_solver)
            return 0
        if arguments.command == "doctor":
            return 0 if examine() else 1
        folder = arguments.directory or user_folder()
        if arguments.command == "unregister":
            removed = unregister(folder)
            print(f"Removed {removed}" if removed else f"sber is not registered in {folder}")
            return 0
        print(f"Wrote {register(folder)}")
        if not shutil.which("minizinc"):
            print(f"minizinc is not on the PATH: {INSTALL_MINIZINC}")
    except SberError as error:
        print(f"sber: error: {error}", file=sys.stderr)
        return 1
    return 0
