"""A model's own files, and the items in them that can be left out."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from fzn_backend.diagnosis.loops import Body, bodies
from fzn_backend.diagnosis.tokens import Tokens, split, tokenise, words
from fzn_backend.errors import InputError

PLAIN_TYPES = (["int"], ["bool"], ["float"])


class Edit(NamedTuple):
    file: int
    start: int
    end: int
    text: str


class Item(NamedTuple):
    """A constraint item, or the domain or the definition in a declaration."""

    path: Path
    line: int
    text: str
    removal: Edit
    bodies: tuple[Body, ...] = ()
    variable: str = ""  # that it declares
    is_domain: bool = False


class Sources:
    """The files that are given, and those that they include from their own folders or the search folders."""

    def __init__(self, paths: list[Path], folders: list[Path]) -> None:
        self.folders = folders
        self.paths: list[Path] = []
        self.texts: list[str] = []
        self.constraints: list[Item] = []
        self.declarations: list[Item] = []
        self.edits: list[Edit] = []  # for every variant: no objective, no output, and includes of the copies
        self.given = list(dict.fromkeys(map(self._read, paths)))

    def copy_name(self, file: int) -> str:
        return f"sber-copy-{file}.mzn"

    def _read(self, path: Path) -> int:
        for file, known in enumerate(self.paths):
            if known.resolve() == path.resolve():
                return file
        try:
            text = path.read_text(encoding="utf-8-sig", errors="surrogateescape")
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        file = len(self.paths)
        self.paths.append(path)
        self.texts.append(text)
        for tokens in filter(None, split(tokenise(text), ";")):
            self._add_item(file, tokens)
        return file

    def _add_item(self, file: int, tokens: Tokens) -> None:
        path, source, start, end = self.paths[file], self.texts[file], tokens[0].start, tokens[-1].end

        def item(removal: Edit) -> Item:
            return Item(path, source.count("\n", 0, start) + 1, source[start:end], removal)

        def add_constraint(expression: Tokens, name: str = "") -> None:
            parts = tuple(bodies(expression, name=name))
            self.constraints.append(item(Edit(file, start, end, "constraint true"))._replace(bodies=parts))

        match words(tokens):
            case ["constraint", "::", name, _, *_]:
                add_constraint(tokens[3:], name)
            case ["constraint", _, *_]:
                add_constraint(tokens[1:])
            case ["include", name]:
                folders = [path.parent, *self.folders]
                if found := next((own for folder in folders if (own := folder / name[1:-1]).is_file()), None):
                    self.edits.append(Edit(file, start, end, f'include "{self.copy_name(self._read(found))}"'))
            case ["output", *_]:
                self.edits.append(Edit(file, start, end, "output []"))
            case ["solve", *_]:
                for token in tokens:
                    if token.text in ("minimize", "maximize"):
                        self.edits.append(Edit(file, token.start, end, "satisfy"))
            case ["var" | "array" | "list" | "any", *_]:
                for removal, variable, is_domain in _relaxations(file, tokens):
                    self.declarations.append(item(removal)._replace(variable=variable, is_domain=is_domain))


def _relaxations(file: int, tokens: Tokens) -> list[tuple[Edit, str, bool]]:
    """The edits that would take a variable's domain, and its definition, away."""
    kind, *rest = split(tokens, ":")
    if not rest or not rest[0] or "var" not in words(kind) or words(rest[0][1:2]) == ["("]:
        return []
    edits, domain = [], split(kind, "var", "opt")[-1]
    if domain and words(domain) not in PLAIN_TYPES and domain[0].text != "set":
        edits.append((Edit(file, domain[0].start, domain[-1].end, "int"), rest[0][0].text, True))
    if sign := next((token for token in rest[0] if token.text == "="), None):
        edits.append((Edit(file, sign.start, tokens[-1].end, ""), rest[0][0].text, False))
    return edits
