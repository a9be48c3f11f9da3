"""A model's own files and its data, and the items in them that can be left out."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import starmap
from pathlib import Path

from fzn_backend.interface.diagnosis.assignments import Assignments
from fzn_backend.interface.diagnosis.declarations import Declarations
from fzn_backend.interface.diagnosis.includes import SearchPath
from fzn_backend.interface.diagnosis.inputs import Inputs, read
from fzn_backend.interface.diagnosis.items import Edit, File, Item
from fzn_backend.interface.diagnosis.loops import bodies
from fzn_backend.interface.diagnosis.tokens import Tokens, all_words, split, tokenise, words


class Sources:
    """The files that are given, and those that they include from anywhere but a library."""

    def __init__(self, inputs: Inputs, search_path: SearchPath) -> None:
        self.search_path = search_path
        self.files: list[File] = []  # those that a variant has copies of
        self.known: dict[Path, File] = {}
        self.given: list[File] = []
        self.other_data = Inputs([], [], [], inputs.folders)  # what a variant takes as it is
        self.constraints: list[Item] = []  # all that constrains, save the declarations
        self.edits: list[Edit] = []  # for every variant: no output, and includes of the copies
        items = [item for path in inputs.models for item in self._items_from(path)]
        declarations = Declarations(items)
        self.declarations = dict(filter(None, starmap(declarations.parts_of, items)))  # each with its parts
        assignments = Assignments(items, declarations)
        self.uses_objective = any(
            "_objective" in all_words(tokens)
            for file, tokens in items
            if tokens[0].text != "output" and file.text.find("_objective", tokens[0].start, tokens[-1].end) >= 0
        )
        for file, tokens in items:
            self._add_item(file, tokens)
            self.constraints += assignments.in_statement(file, tokens, tokens[-1].end, "constraint true")
        for path in inputs.data_files:
            if not self._add_data(path, read(path), path.suffix, assignments):
                self.other_data.data_files.append(path)
        for flag, text in inputs.data_texts:
            if not self._add_data(Path(flag), text, ".dzn" if flag == "-D" else ".json", assignments):
                self.other_data.data_texts.append((flag, text))

    def _items_from(self, path: Path) -> Iterator[tuple[File, Tokens]]:
        """Those of an included file stand in the place of its first include."""
        waiting: list[tuple[File, Tokens]] = []

        def opened(path: Path) -> File:
            text = read(path)
            if (real := path.resolve()) not in self.known:
                self.known[real] = file = File(len(self.files), path, text, ".mzn")
                self.files.append(file)
                waiting.extend((file, tokens) for tokens in reversed(split(tokenise(text), ";")) if tokens)
            return self.known[real]

        if (first := opened(path)) not in self.given:
            self.given.append(first)
        while waiting:
            file, tokens = waiting.pop()
            if tokens[0].text != "include" or len(tokens) != 2:
                yield file, tokens
            elif found := self.search_path.user_file(tokens[1].text, file.path):
                self.edits.append(Edit(file.number, tokens[1].start, tokens[1].end, f'"{opened(found).copy_name}"'))

    def _add_data(self, path: Path, text: str, suffix: str, assignments: Assignments) -> bool:
        """Returns whether it assigns to a variable, and so needs a copy."""
        file = File(len(self.files), path, text, suffix)
        if items := list(assignments.in_data(file)):
            self.files.append(file)
            self.constraints += items
        return bool(items)

    def _add_item(self, file: File, tokens: Tokens) -> None:
        start, end = tokens[0].start, tokens[-1].end

        def add_constraint(expression: Tokens, name: str = "") -> None:
            item = file.item("constraint", tokens, start, end, "constraint true")
            self.constraints.append(item._replace(bodies=tuple(bodies(expression, name))))

        match words(tokens):
            case ["constraint", "::", name, _, *_]:
                add_constraint(tokens[3:], name)
            case ["constraint", _, *_]:
                add_constraint(tokens[1:])
            case ["output", *_]:
                self.edits.append(Edit(file.number, start, end, "output []"))
            case ["solve", *_]:
                self._add_solve_item(file, tokens)

    def _add_solve_item(self, file: File, tokens: Tokens) -> None:
        """The objective must be defined, and so must goals and whatever else the annotations mention."""
        method = next((token for token in tokens if token.text in ("satisfy", "minimize", "maximize")), None)
        if method and method is not tokens[1]:
            self.constraints.append(file.item("annotations", tokens, tokens[1].start, method.start, ""))
        if method and method.text != "satisfy":
            item = file.item("objective", tokens, method.start, tokens[-1].end, "satisfy")
            self.constraints.append(item._replace(substitute="var int: _objective;" if self.uses_objective else ""))
