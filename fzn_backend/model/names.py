"""The model's names for the variables that MiniZinc has renamed.

Messages are written with the names of the FlatZinc, and translated on their way out. Loading only notes where to look.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from fzn_backend.model.data import Model, Term

MADE_UP = "X_INTRODUCED_"
HINT = " (run minizinc with --keep-paths to see what these are in the model)"


class Names:
    def __init__(self) -> None:
        # Each is a name, the terms that it stands for, and their index sets: none for a scalar, None if not known.
        self.declarations: list[tuple[str, list[Any], list[tuple[int, int]] | None]] = []
        self.labels: dict[str, str] = {}  # what the model calls an expression
        self.paths: dict[str, str] = {}  # MiniZinc's record of where a variable comes from

    def restore(self, message: str) -> str:
        if MADE_UP not in message:
            return message
        pattern = re.compile(rf"\b{MADE_UP}\d+_\b")
        wanted = set(pattern.findall(message))
        names = {name: _origin(self.paths[name]) for name in wanted & self.paths.keys()}
        names |= {name: self.labels[name] for name in wanted & self.labels.keys()}
        names |= reversed(list(self._entries(wanted, has_indices=False)))
        names |= reversed(list(self._entries(wanted, has_indices=True)))
        hint = HINT if wanted - names.keys() and not self.paths else ""
        return pattern.sub(lambda match: names.get(match[0], match[0]), message) + hint

    def _entries(self, wanted: set[str], has_indices: bool) -> Iterator[tuple[str, str]]:
        for name, terms, index_sets in self.declarations:
            if (index_sets is not None) == has_indices:
                for place, term in enumerate(terms):
                    if getattr(term, "name", "") in wanted:
                        yield term.name, _entry(name, place, index_sets)


def shown_names(model: Model) -> Iterator[tuple[Term, str]]:
    """The terms of the output for which the model's author has a name."""
    for output in model.outputs:
        if output.elements is None and not output.name.startswith(MADE_UP):
            indices = product(*(range(low, high + 1) for low, high in output.index_sets or []))
            for term, index in zip(output.terms, indices, strict=False):
                yield term, f"{output.name}{list(index) or ''}"


def _entry(name: str, place: int, index_sets: list[tuple[int, int]] | None) -> str:
    if index_sets is None:
        return f"entry {place + 1} of {name}"
    indices: list[int] = []
    for low, high in reversed(index_sets):
        place, offset = divmod(place, high - low + 1)
        indices.insert(0, low + offset)
    return f"{name}{indices}" if indices else name


def _origin(path: str) -> str:
    """A path has steps that end in `;`. Each is a file, four numbers for a stretch of it, a kind and its details."""
    if entry := re.fullmatch(r"[^;]*\|id\|([^;]+);(?:[^;]*\|vd;)?\|0\|0\|0\|0\|il\|(\d+);", path):
        return _entry(entry[1], int(entry[2]), None)
    steps = re.findall(r"([^;|]+)\|(\d+)\|(\d+)\|\d+\|\d+\|[^;]*;", path)
    # The last steps may lie in a library, and the first is always in the model.
    places = [f"{file}:{line}.{column}" for file, line, column in steps if file == steps[0][0]]
    return f"the expression at {places[-1]}" if places else "an expression"
