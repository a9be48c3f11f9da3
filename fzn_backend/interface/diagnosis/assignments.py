"""Assignments to variables, in a model or its data. Each is a constraint, unlike an assignment to a parameter."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress

from fzn_backend.interface.diagnosis.declarations import Declarations
from fzn_backend.interface.diagnosis.items import File, Item
from fzn_backend.interface.diagnosis.tokens import Token, Tokens, identifier, split, tokenise, words

OPEN_INDEX_SETS = (["int"], ["_"])


class Assignments:
    def __init__(self, items: list[tuple[File, Tokens]], declarations: Declarations) -> None:
        """The items are all those of a model."""
        self.types: dict[str, tuple[File, Tokens]] = {}  # of the variables that are declared without a value
        for file, tokens in items:
            if "=" not in words(tokens) and (found := declarations.variable_in(tokens)) and found[0][0].text != "any":
                self.types[identifier(found[1])] = file, found[0]

    def in_statement(self, file: File, tokens: Tokens, end: int, replacement: str) -> Iterator[Item]:
        """Yields the item if it is an assignment to a variable. To leave it out, the text up to `end` is replaced."""
        if words(tokens[1:2]) == ["="] and identifier(tokens[0]) in self.types:
            yield self._item(file, tokens, end, replacement)

    def in_data(self, file: File) -> Iterator[Item]:
        # Most data is large and has none, so a quick look comes before taking it apart.
        forms = {form for name in self.types for form in (name, json.dumps(name)[1:-1])}
        forms |= {json.dumps(name, ensure_ascii=False)[1:-1] for name in self.types}
        if not any(form in file.text and re.search(rf"(?<!\w){re.escape(form)}(?!\w)", file.text) for form in forms):
            return
        tokens = tokenise(file.text)
        if file.suffix == ".json" and tokens:
            yield from self._in_json(file, tokens[0].inner)
            return
        ends = [*(token.end for token in tokens if token.text == ";"), len(file.text)]
        for statement, end in zip(split(tokens, ";"), ends, strict=True):
            yield from self.in_statement(file, statement, end, "")

    def _in_json(self, file: File, members: Tokens) -> Iterator[Item]:
        for pair in split(members, ","):
            if pair and _name_in(pair[0]) in self.types:
                yield self._item(file, pair, pair[0].end, '"_"')  # MiniZinc skips a key that starts with an underscore.

    def _item(self, file: File, tokens: Tokens, end: int, replacement: str) -> Item:
        name = tokens[0]
        variable = _name_in(name)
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


def _name_in(token: Token) -> str:
    """The name that an identifier or a key of JSON spells."""
    if token.text.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(token.text, strict=False))
    return identifier(token)


def _has_open_shape(kind: Tokens) -> bool:
    match words(kind):
        case ["list", "of", *_]:
            return True
        case ["array", "[", "of", *_]:
            return any(words(index_set) in OPEN_INDEX_SETS for index_set in split(kind[1].inner, ","))
    return False
