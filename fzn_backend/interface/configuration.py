"""The solver configuration that tells MiniZinc about sber: its content and its place."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from fzn_backend.base import host
from fzn_backend.base.errors import SetupError
from fzn_backend.base.files import write_file
from fzn_backend.base.options import OPTIONS, Option
from fzn_backend.base.version import VERSION

FILE_NAME = "sber.msc"
EXPLAINER_FILE_NAME = "sber-explain.msc"
EXECUTABLE, MANAGER = (name + host.PROGRAM_SUFFIX for name in ("fzn-sber", "sber"))
PACKAGE = Path(__file__).resolve().parents[1]


def shipped(folder: str) -> Path:
    """A data folder: inside an installed package, and beside that of a checkout."""
    return PACKAGE / folder if (PACKAGE / folder).is_dir() else PACKAGE.parent / folder


def executable() -> Path:
    """The backend of this installation, which need not be on the PATH."""
    for distribution in metadata.distributions(name="sber"):
        for file in distribution.files or []:
            if file.name == EXECUTABLE:
                return Path(file.locate()).resolve()
    raise SetupError(f"{EXECUTABLE} is missing from this installation; install sber again with pip")


def configuration() -> dict[str, Any]:
    """The IDE saves the name of an extra flag as it stands, so each spelling is a flag of its own."""
    return {
        **json.loads((shipped("msc") / "sber.msc.in").read_text(encoding="utf-8")),
        "version": VERSION,
        "executable": executable().as_posix(),  # MiniZinc would double each backslash
        "mznlib": shipped("mzn-lib").as_posix(),
        "stdFlags": [f"-{option.letter}" for option in OPTIONS if option.letter],
        "extraFlags": [
            *(_extra_flag(option, flag) for option in OPTIONS if not option.letter for flag in option.spellings),
            ["--num_optimal", "--num-optimal, as a keyword in Python spells it", "int", "1"],
        ],
    }


def explainer_configuration() -> dict[str, Any]:
    """MiniZinc hands this solver the model's own files. It has no tag that `--solver sber` would match."""
    return {
        **json.loads((shipped("msc") / "sber-explain.msc.in").read_text(encoding="utf-8")),
        "version": VERSION,
        "executable": executable().with_name(MANAGER).as_posix(),
    }


def _extra_flag(option: Option, flag: str) -> list[str]:
    text = option.help if flag == option.flag else f"{option.flag}, as a keyword in Python spells it"
    if option.kind is bool:
        return [flag, text, "bool", "false"]
    if option.choices:
        return [flag, text, ":".join(("opt", *option.choices)), str(option.default)]
    if option.kind is int and option.default is not None:
        return [flag, text, f"int:{option.least}:{option.most}", str(option.default)]
    # The IDE would save a small float with an exponent, which older MiniZinc cannot read in a parameter file.
    return [flag, text, "string", "" if option.default is None else str(option.default)]


def find_minizinc() -> str | None:
    """Looks on the PATH, and then where the IDE's installer puts MiniZinc."""
    folders = [*os.get_exec_path(), *(str(_expanded(folder)) for folder in host.MINIZINC_FOLDERS)]
    return shutil.which("minizinc", path=os.pathsep.join(folders))


def minizinc_program() -> str:
    """If MiniZinc is missing, the attempt to run this name gives the error."""
    return find_minizinc() or "minizinc"


def ask(*command: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", errors="replace", timeout=60)


def ask_minizinc(*arguments: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    try:
        return ask(minizinc_program(), *arguments, stdin=stdin)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SetupError(f"cannot run minizinc: {error}") from None


def user_folder() -> Path:
    """Where MiniZinc looks for the current user's solvers."""
    with suppress(SetupError, ValueError, KeyError):
        return Path(json.loads(ask_minizinc("--config-dirs").stdout)["userSolverConfigDir"])
    return _expanded(host.SOLVER_FOLDER)


def _expanded(folder: str) -> Path:
    return Path(os.path.expandvars(folder)).expanduser()


def register(folder: Path) -> Path:
    for name, fields in (EXPLAINER_FILE_NAME, explainer_configuration()), (FILE_NAME, configuration()):
        write_file(folder / name, json.dumps(fields, indent=2, ensure_ascii=False) + "\n")
    return folder / FILE_NAME


def unregister(folder: Path) -> Path | None:
    path = folder / FILE_NAME
    try:
        (folder / EXPLAINER_FILE_NAME).unlink(missing_ok=True)
        path.unlink()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise SetupError(f"cannot remove {path}: {error.strerror}") from None
    return path
