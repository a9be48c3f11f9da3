"""What MiniZinc was asked for, and does not pass on to the solver that it runs.

It keeps back the number of `--num-optimal`, and from a solver that takes the model itself, the time limit too.
No solver configuration changes that, so they are read from its command line and its parameter files.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from fzn_backend.base.host import system

CALLER_FLAG = "--minizinc-exe"  # MiniZinc adds it, since our configurations say `needsMznExecutable`
PARAMETER_FLAGS = ("--param-file", "--param-file-no-push")
NAMED_FOLDER, FORMER_FOLDER = "--push-working-directory", "--pop-working-directory"


def number_given_to_minizinc(*flags: str) -> int | None:
    """After the last of these flags. Only for when MiniZinc is the process that has started this one."""
    number = None
    for flag, value in pairwise(_expanded(system.parent_words()[1:], "", set())):
        if flag in flags:
            with suppress(ValueError):
                number = int(value)
    return number


def _expanded(words: list[str], folder: str, seen: set[str]) -> Iterator[str]:
    """With the flags of each parameter file in its place. That is how the IDE gives its options."""
    folders = [folder]
    for flag, word in pairwise(["", *words]):
        if flag == NAMED_FOLDER:
            folders.append(word)
        elif word == FORMER_FOLDER:
            folders = folders[:-1] or folders
        elif flag not in PARAMETER_FLAGS and not word.endswith(".mpc"):
            yield word
        elif (path := os.path.realpath(os.path.join(folders[-1], word))) not in seen and os.path.isfile(path):
            home = folders[-1] if flag == "--param-file-no-push" else os.path.dirname(path)
            yield from _expanded(_parameters(path), home, seen | {path})


def _parameters(path: str) -> list[str]:
    import json

    words: list[str] = []
    # MiniZinc has accepted the file, so it is not for us to complain.
    with suppress(OSError, ValueError, AttributeError), open(path, encoding="utf-8", errors="surrogateescape") as file:
        for key, values in json.load(file, strict=False).items():
            for value in values if isinstance(values, list) else [values]:
                words += key if key.startswith("-") else f"--{key}", str(value)
    return words
