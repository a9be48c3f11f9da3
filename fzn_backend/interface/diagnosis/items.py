"""The parts of a model that can be left out, and the edits of its text that do so."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from fzn_backend.interface.diagnosis.loops import Body
from fzn_backend.interface.diagnosis.tokens import Tokens


class Edit(NamedTuple):
    file: int
    start: int
    end: int
    text: str


class Item(NamedTuple):
    kind: str  # constraint, assignment, objective or annotations; or declaration, and in that domain or definition
    path: Path
    line: int
    text: str
    removal: Edit
    bodies: tuple[Body, ...] = ()
    variable: str = ""  # that it declares
    substitute: str = ""  # items that the model needs in its place

    @property
    def loop_variables(self) -> list[str]:
        return list(dict.fromkeys(name for body in self.bodies for name in body.variables))


class File(NamedTuple):
    """A file of the model or its data. Data on the command line has its flag for a path."""

    number: int
    path: Path
    text: str
    suffix: str

    @property
    def copy_name(self) -> str:
        return f"sber-copy-{self.number}{self.suffix}"

    def item(self, kind: str, tokens: Tokens, start: int, end: int, replacement: str) -> Item:
        """An item that is shown as these tokens, and is left out by replacing the text from `start` to `end`."""
        first, last = tokens[0].start, tokens[-1].end
        line = self.text.count("\n", 0, first) + 1
        return Item(kind, self.path, line, self.text[first:last], Edit(self.number, start, end, replacement))
