"""`sber doctor`: the usual faults of a set-up, each with its cure."""

from __future__ import annotations

import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fzn_backend.base.errors import SetupError
from fzn_backend.interface.configuration import FILE_NAME, ask, ask_minizinc, configuration, find_minizinc, user_folder

OLDEST_MINIZINC = (2, 6)
NEWEST_TESTED = (2, 10, 0)
INSTALL_MINIZINC = "install it from https://www.minizinc.org or your package manager, and put it on the PATH"
REGISTER = "run `sber register`"
REINSTALL = f"install sber again and {REGISTER}"
TINY_MODEL = """include "globals.mzn";
array[1..3] of var 1..3: x;
constraint all_different(x);
solve maximize 100 * x[1] + 10 * x[2] + x[3];
"""


def _fault(fault: str, cure: str) -> SetupError:
    return SetupError(f"{fault}\n         To mend it, {cure}.")


def examine() -> bool:
    """Print the findings up to the first fault, and return whether all is well."""
    try:
        for finding in _findings():
            print(f"ok       {finding}")
    except SetupError as error:
        print(f"PROBLEM  {error}")
        return False
    return True


def _findings() -> Iterator[str]:
    path, version = _check_minizinc()
    yield f"MiniZinc {_dotted(version)} at {path}"
    expected = configuration()
    yield _check_backend(expected["executable"])
    yield _check_configuration(expected)
    yield _check_library(version)
    answer = ask_minizinc("--solver", "sber", "--input-from-stdin", stdin=TINY_MODEL)
    if "[3, 2, 1]" not in answer.stdout or "==========" not in answer.stdout:
        raise _fault(f"a tiny model was not solved: {(answer.stderr or answer.stdout).strip()}", REINSTALL)
    yield "a tiny model is solved through `minizinc --solver sber`"


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def _check_minizinc() -> tuple[str, tuple[int, ...]]:
    """Returns its path and its version."""
    path = find_minizinc()
    if path is None:
        raise _fault("MiniZinc is not on the PATH", INSTALL_MINIZINC)
    found = re.search(r"version (\d+(?:\.\d+)+)", ask_minizinc("--version").stdout)
    if found is None:
        raise _fault(f"{path} does not answer as MiniZinc does", INSTALL_MINIZINC)
    version = tuple(map(int, found[1].split(".")))
    if version < OLDEST_MINIZINC:
        fault = f"MiniZinc {found[1]} at {path} is too old: sber needs {_dotted(OLDEST_MINIZINC)} or newer"
        raise _fault(fault, INSTALL_MINIZINC)
    return path, version


def _compile_error(*flags: str) -> str:
    """The compiler's message on one line. It is empty if the tiny model compiles."""
    words = ["-c", "--solver", "sber", "--input-from-stdin", "--output-fzn-to-stdout", "-O-", *flags]
    answer = ask_minizinc(*words, stdin=TINY_MODEL)
    if answer.returncode == 0:
        return ""
    return " ".join(answer.stderr.split()) or f"it ended with status {answer.returncode}"


def _check_library(version: tuple[int, ...]) -> str:
    error = _compile_error()
    if not error:
        return "globals.mzn compiles with sber's library"
    if standard_error := _compile_error("-G", "std"):
        fault = f"MiniZinc cannot compile its own globals.mzn, even without sber's library: {standard_error}"
        if folder := os.environ.get("MZN_STDLIB_DIR"):
            raise _fault(fault, f"unset MZN_STDLIB_DIR, which points to {folder}")
        raise _fault(fault, "install MiniZinc again")
    if version > NEWEST_TESTED:
        raise _fault(
            f"sber's library does not suit MiniZinc {_dotted(version)}: {error}",
            f"upgrade sber, or use MiniZinc {_dotted(NEWEST_TESTED)}, the newest that this sber is tested with",
        )
    raise _fault(f"sber's library does not compile: {error}", REINSTALL)


def _check_backend(path: str) -> str:
    try:
        answer = ask(path, "-", stdin="solve satisfy;")
        trouble = "" if "----------" in answer.stdout else answer.stderr.strip().rpartition("\n")[2] or "no answer"
    except (OSError, subprocess.TimeoutExpired) as error:
        trouble = str(error)
    if trouble:
        fault = f"{path} does not run ({trouble}); its environment may have been moved"
        raise _fault(fault, f"make the environment anew, install sber in it and {REGISTER}")
    return f"the backend runs: {path}"


def _check_configuration(expected: dict[str, Any]) -> str:
    registered = user_folder() / FILE_NAME
    try:
        solvers = json.loads(ask_minizinc("--solvers-json").stdout)
    except ValueError:
        raise _fault("MiniZinc cannot list its solvers", "see what `minizinc --solvers` says") from None
    rivals = [
        solver
        for solver in solvers
        if "sber" in (solver["id"].rpartition(".")[2].lower(), solver.get("name", "").lower(), *solver.get("tags", []))
    ]
    if not rivals:
        fault = f"MiniZinc cannot read {registered}" if registered.exists() else "sber is not registered with MiniZinc"
        raise _fault(fault, REGISTER)
    for solver in rivals:
        path = Path(solver["extraInfo"]["configFile"])
        fault = _staleness(path, expected)
        if fault and path.resolve() != registered.resolve() and registered.exists():
            raise _fault(
                f"{path} shadows {registered}, and {fault}", f"delete {path}, or take its folder out of MZN_SOLVER_PATH"
            )
        if fault:
            cure = REGISTER if path.resolve() == registered.resolve() else f"delete it and {REGISTER}"
            raise _fault(f"{path} is stale: {fault}", cure)
    return f"the solver configuration is current: {path}"


def _staleness(path: Path, expected: dict[str, Any]) -> str:
    try:
        found = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return "it is not valid JSON"
    for key in ("executable", "mznlib"):
        target = path.parent / str(found.get(key, ""))
        if not target.exists():
            return f"its {key} {target} is gone, so the environment was moved or deleted"
        if not target.samefile(expected[key]):
            return f"its {key} {target} belongs to another installation"
    if found.get("version") != expected["version"]:
        return f"it is for version {found.get('version')}, and this is {expected['version']}"
    if any(found.get(key) != expected[key] for key in ("stdFlags", "extraFlags")):
        return "its flags are not those of this version"
    return ""
