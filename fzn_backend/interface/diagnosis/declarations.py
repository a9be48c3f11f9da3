"""What a declaration asks of its variable, in parts that can be lifted one by one."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_backend.interface.diagnosis.items import File, Item
from fzn_backend.interface.diagnosis.tokens import Token, Tokens, all_words, split, words

PLAIN_TYPES = ("int", "bool", "float", "string", "ann", "any")
# Only the compiler knows whether a domain is of integers or of floats.
UNBOUNDED = """
function set of int: sber_unbounded(set of int: domain) = -infinity..infinity;
function set of float: sber_unbounded(set of float: domain) = let { float: most = infinity } in -most..most;
"""


class Declarations:
    def __init__(self, items: list[tuple[File, Tokens]]) -> None:
        """The items are all those of a model."""
        self.aliases = {tokens[1].text: tokens[3:] for _, tokens in items if tokens[0].text == "type" and tokens[3:]}
        self.marks = {"var"}  # and the aliases of types that hold it
        while more := {name for name, kind in self.aliases.items() if all_words(kind) & self.marks} - self.marks:
            self.marks |= more

    def variable_in(self, tokens: Tokens) -> tuple[Tokens, Token] | None:
        """The type and the name, if the item declares what may be a variable."""
        match split(tokens, ":"):
            case [kind, (name, *rest), *_] if words(kind) == ["any"] or all_words(kind) & self.marks:
                is_function = bool(rest) and rest[0].text == "("
                if not is_function and tokens[0].text not in ("constraint", "output", "solve", "type"):
                    return None if "=" in words(kind) else (kind, name)
        return None

    def parts_of(self, file: File, tokens: Tokens) -> tuple[Item, list[Item]] | None:
        """The whole item, and its domains and its definition."""
        if tokens[0].text == "type" and tokens[3:]:
            kind, name, sign = tokens[3:], tokens[1], None
        elif found := self.variable_in(tokens):
            (kind, name), sign = found, next((token for token in tokens if token.text == "="), None)
        else:
            return None
        edits = [("domain", *edit) for edit in self._lifted(file, kind)]
        if sign:
            edits.append(("definition", sign.start, tokens[-1].end, ""))
        edits.append(("declaration", tokens[0].start, tokens[-1].end, "constraint true"))
        *parts, whole = (file.item(edit[0], tokens, *edit[1:])._replace(variable=name.text) for edit in edits)
        return whole, parts

    def _lifted(self, file: File, kind: Tokens) -> Iterator[tuple[int, int, str]]:
        """For each domain and cardinality in a type: its stretch of the text, and what leaves it open."""
        waiting = [kind]
        while waiting:
            match tokens := waiting.pop():
                case [first, *_] if first.text in ("var", "par", "opt", "of", "list", "set"):
                    if words(tokens[:3]) == ["set", "(", "of"]:
                        yield tokens[1].start, tokens[1].end, " "
                        tokens = tokens[1:]
                    waiting.append(tokens[1:])
                case [first, _, *_] if first.text == "array":
                    waiting.append(tokens[2:])
                case _ if len(halves := split(tokens, "++")) > 1:
                    waiting += halves
                case [first, fields] if first.text in ("tuple", "record"):
                    waiting += (split(field, ":")[0] for field in split(fields.inner, ","))
                case [first, *rest] if rest or not (first.text in PLAIN_TYPES or first.text in self.aliases):
                    start, end = first.start, tokens[-1].end
                    yield start, end, f" sber_unbounded({file.text[start:end]})"
