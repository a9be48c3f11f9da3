"""Assignments to variables, in a model or its data. Each is a constraint, unlike an assignment to a parameter."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fzn_backend.diagnosis.items import File, Item
from fzn_backend.diagnosis.tokens import Tokens, all_words, split, tokenise, words

OPEN_INDEX_SETS = (["int"], ["_"])


class Assignments:
    def __init__(self, items: list[tuple[File, Tokens]]) -> None:
        """From all the items of a model."""
        self.types: dict[str, tuple[File, Tokens]] = {}  # of the variables that are declared without a value
        marks = _marks_of_variables([tokens for _, tokens in items])
        for file, tokens in items:
            match split(tokens, ":"):
                case [kind, (name, *rest)] if all_words(kind) & marks and "=" not in words(tokens):
                    if not rest or rest[0].text != "(":  # which would make it a function
                        self.types[name.text.strip("'")] = file, kind

    def in_model(self, file: File, tokens: Tokens) -> Iterator[Item]:
        """The item, if it is one."""
        if words(tokens[1:2]) == ["="] and tokens[0].text.strip("'") in self.types:
            yield self._item(file, tokens, tokens[-1].end, "constraint true")

    def in_data(self, file: File) -> Iterator[Item]:
        # Most data is large and has none, so a quick look comes before taking it apart.
        if not any(
            name in file.text and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", file.text) for name in self.types
        ):
            return
        tokens = tokenise(file.text)
        if file.suffix == ".json":
            for pair in split(tokens[0].inner if tokens else (), ","):
                if pair and pair[0].text[1:-1] in self.types:  # MiniZinc skips a key that starts with an underscore
                    yield self._item(file, pair, pair[0].end, '"_"')
            return
        ends = [*(token.end for token in tokens if token.text == ";"), len(file.text)]
        for own, end in zip(split(tokens, ";"), ends, strict=True):
            if words(own[1:2]) == ["="] and own[0].text.strip("'") in self.types:
                yield self._item(file, own, end, "")

    def _item(self, file: File, tokens: Tokens, end: int, replacement: str) -> Item:
        name = tokens[0]
        variable = name.text.strip("'\"")
        home, kind = self.types[variable]
        item = file.item("assignment", tokens, name.start, end, replacement)
        if not _has_open_shape(kind):
            return item
        # Only the value says how large the array is. So it goes to another name, and lends its shape to free variables.
        given = f"sber_given_{file.number}_{name.start}"
        if file.suffix == ".json":
            item = file.item("assignment", tokens, name.start, end, f'"{given}"')
            declaration = f"{home.text[kind[0].start : kind[-1].end]}: {given};"
        else:
            declaration = f"any: {given} {file.text[tokens[1].start : tokens[-1].end]};"
        member = home.text[kind[words(kind).index("of")].end : kind[-1].end]
        free = f"let {{ array [1..length({given})] of {member}: sber_free }} in arrayXd({given}, sber_free)"
        return item._replace(substitute=f"{declaration} '{variable}' = {free};")


def _marks_of_variables(items: list[Tokens]) -> set[str]:
    """`var`, and the aliases of types that hold it."""
    aliases = {tokens[1].text: all_words(tokens[2:]) for tokens in items if tokens[0].text == "type" and tokens[2:]}
    marks = {"var"}
    while more := {name for name, used in aliases.items() if used & marks} - marks:
        marks |= more
    return marks


def _has_open_shape(kind: Tokens) -> bool:
    match words(kind):
        case ["list", "of", *_]:
            return True
        case ["array", "[", "of", *_]:
            return any(words(index_set) in OPEN_INDEX_SETS for index_set in split(kind[1].inner, ","))
    return False
