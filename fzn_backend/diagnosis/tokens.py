"""Just enough of MiniZinc's syntax to find items, loops and the operators between them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

TOKEN = re.compile(r"(?P<blank>\s+|%.*|/\*(?s:.*?)\*/)|\w+|'[^'\n]*'|<->|->|<-|/\\|\\/|::|\.\.|[<>=!]=|(?s:.)")
STRING_PART = re.compile(r'\\\(|\\.|"|\Z', re.DOTALL)
OPENERS = frozenset(["(", "[", "{", "if"])
CLOSERS = frozenset([")", "]", "}", "endif"])
SPELLINGS = {"∧": "/\\", "\u2228": "\\/", "→": "->", "←": "<-", "↔": "<->", "⊻": "xor", "∈": "in"}


class Token(NamedTuple):
    """A bracket, or `if` to `endif`, is one token that holds those inside it."""

    text: str  # for a bracket, its opener
    start: int
    end: int
    inner: tuple[Token, ...] = ()


Tokens = tuple[Token, ...]


def tokenise(source: str) -> Tokens:
    """Whatever is malformed is left for the compiler to complain of."""
    stack: list[tuple[Token, list[Token]]] = [(Token("", 0, 0), [])]
    for token in _flat(source, 0):
        if token.text in OPENERS:
            stack.append((token, []))
        elif token.text in CLOSERS and len(stack) > 1:
            opener, inner = stack.pop()
            stack[-1][1].append(opener._replace(end=token.end, inner=tuple(inner)))
        else:
            stack[-1][1].append(token)
    return tuple(stack[0][1])


def _flat(source: str, position: int) -> Iterator[Token]:
    while match := TOKEN.match(source, position):
        position = _string_end(source, match.end()) if match[0] == '"' else match.end()
        if not match["blank"]:
            text = source[match.start() : position]
            yield Token(SPELLINGS.get(text, text), match.start(), position)


def _string_end(source: str, position: int) -> int:
    """A string may hold expressions, `\\(...)`, and those further strings."""
    while (part := STRING_PART.search(source, position)) and part[0] not in ('"', ""):
        position, depth = part.end(), int(part[0] == "\\(")
        for token in _flat(source, position) if depth else ():
            position, depth = token.end, depth + (token.text == "(") - (token.text == ")")
            if depth == 0:
                break
    return part.end() if part else len(source)


def split(tokens: Tokens, *separators: str) -> list[Tokens]:
    places = [place for place, token in enumerate(tokens) if token.text in separators]
    return [tokens[first + 1 : last] for first, last in zip([-1, *places], [*places, len(tokens)], strict=True)]


def words(tokens: Tokens) -> list[str]:
    return [token.text for token in tokens]


def all_words(tokens: Tokens) -> set[str]:
    """Inside brackets too."""
    return {word for token in tokens for word in (token.text, *all_words(token.inner))}
