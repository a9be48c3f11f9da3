"""The options that MiniZinc is given but does not pass on to the solver that it runs.

It keeps back the number of `--num-optimal`, and from a solver that takes the model itself, the time limit too.
No solver configuration changes that, so they are read from its command line and its parameter files.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from fzn_backend.base.host import parent_words

CALLER_FLAG = "--minizinc-exe"  # MiniZinc adds it, since our configurations say `needsMznExecutable`
PARAMETER_FLAGS = ("--param-file", "--param-file-no-push")
NAMED_FOLDER, FORMER_FOLDER = "--push-working-directory", "--pop-working-directory"


def number_given_to_minizinc(*flags: str) -> int | None:
    """The number after the last of these flags. MiniZinc must be the process that has started this one."""
    number = None
    for flag, value in pairwise(_expanded(parent_words()[1:], "", set())):
        if flag in flags:
            with suppress(ValueError):
                number = int(value)
    return number


def _expanded(words: list[str], folder: str, seen: set[str]) -> Iterator[str]:
    """The words, with each parameter file replaced by its flags. The IDE gives its options in such a file."""
    folders = [folder]
    for flag, word in pairwise(["", *words]):
        if flag == NAMED_FOLDER:
            folders.append(word)
        elif word == FORMER_FOLDER:
            folders = folders[:-1] or folders
        elif flag not in PARAMETER_FLAGS and not word.endswith(".mpc"):
            yield word
        else:
            from pathlib import Path  # Most runs have no such file, and start sooner without it.

            path = Path(folders[-1], word).resolve()
            if str(path) not in seen and path.is_file():
                home = folders[-1] if flag == "--param-file-no-push" else str(path.parent)
                yield from _expanded(_parameters(path.read_bytes()), home, seen | {str(path)})


def _parameters(content: bytes) -> list[str]:
    import json

    words: list[str] = []
    # MiniZinc has accepted the file, so it is not for us to complain.
    with suppress(ValueError, AttributeError):
        for key, values in json.loads(content.decode(errors="surrogateescape"), strict=False).items():
            for value in values if isinstance(values, list) else [values]:
                words += key if key.startswith("-") else f"--{key}", str(value)
    return words
