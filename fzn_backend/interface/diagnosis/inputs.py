"""What the user gives: the files of a model, its data, and where its includes are."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from fzn_backend.base.errors import InputError


class Inputs(NamedTuple):
    models: list[Path]
    data_files: list[Path]
    data_texts: list[tuple[str, str]]  # each after its flag: -D or --cmdline-json-data
    folders: list[Path]  # for includes


def sorted_inputs(
    files: Iterable[Path], data_texts: Iterable[tuple[str, str]] = (), folders: Iterable[Path] = ()
) -> Inputs:
    """Files are told apart by their endings, as MiniZinc does. A solution checker has no say in the verdict."""
    inputs = Inputs([], [], [(flag, text) for flag, text in data_texts if text.strip()], list(folders))
    for file in files:
        if file.suffix in (".dzn", ".json"):
            inputs.data_files.append(file)
        elif file.suffix not in (".mzn", ".mzc"):
            raise InputError(f"{file} is neither a MiniZinc model (.mzn) nor data (.dzn, .json)")
        elif not file.name.endswith((".mzc", ".mzc.mzn")):
            inputs.models.append(file)
    if not inputs.models:
        raise InputError("no MiniZinc model (.mzn) was given")
    return inputs


def readable(text: str) -> str:
    """The text as the user is shown it, without the bytes that are not UTF-8."""
    return text.encode(errors="replace").decode()


def read(path: Path) -> str:
    """Bytes that are not UTF-8 survive being written again."""
    try:
        return path.read_text(encoding="utf-8-sig", errors="surrogateescape")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:  # no file can have that name
        raise InputError(f"cannot read {str(path)!r}: {error}") from None
