"""Just enough of MiniZinc's syntax to find items, loops and the operators between them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

TOKEN = re.compile(r"(?P<blank>\s+|%.*|/\*(?s:.*?)\*/)|\w+|'[^'\n]*'|<->|->|<-|/\\|\\/|::|\.\.|\+\+|[<>=!]=|(?s:.)")
STRING_PART = re.compile(r'\\\(|\\.|"|\Z', re.DOTALL)
ESCAPE = re.compile(rb"\\(x[0-9A-Fa-f]{1,2}|[0-7]{1,3}|.)")
OPENERS = frozenset(["(", "[", "{", "if"])
CLOSERS = frozenset([")", "]", "}", "endif"])
SPELLINGS = {"∧": "/\\", "\u2228": "\\/", "→": "->", "←": "<-", "↔": "<->", "⊻": "xor", "∈": "in"}
SPELLINGS |= {"∀": "forall", "'forall'": "forall"}


class Token(NamedTuple):
    """A bracket, or `if` to `endif`, is one token that holds those inside it."""

    text: str  # for a bracket, its opener
    start: int
    end: int
    inner: tuple[Token, ...] = ()
    holds_loop: bool = False  # whether `forall` is inside it, at any depth


Tokens = tuple[Token, ...]


def tokenise(source: str) -> Tokens:
    """Whatever is malformed is left for the compiler to complain of."""
    stack: list[tuple[Token, list[Token]]] = [(Token("", 0, 0), [])]
    for token in _flat(source):
        if token.text in OPENERS:
            stack.append((token, []))
        elif token.text in CLOSERS and len(stack) > 1:
            opener, inner = stack.pop()
            stack[-1][1].append(Token(opener.text, opener.start, token.end, tuple(inner), has_loop(inner)))
        else:
            stack[-1][1].append(token)
    return tuple(stack[0][1])


def _flat(source: str) -> Iterator[Token]:
    position = 0
    while match := TOKEN.match(source, position):
        position = _string_end(source, match.end()) if match[0] == '"' else match.end()
        if not match["blank"]:
            text = source[match.start() : position]
            yield Token(SPELLINGS.get(text, text), match.start(), position)


def _string_end(source: str, position: int) -> int:
    """A string may hold expressions, `\\(...)`, and those further strings."""
    opened = ['"']
    while opened:
        is_text = opened[-1] == '"'
        part = STRING_PART.search(source, position) if is_text else TOKEN.match(source, position)
        if not part or not part[0]:
            return len(source)
        position = part.end()
        if part[0] == ('"' if is_text else ")"):
            opened.pop()
        elif part[0] in ("\\(", "(", '"'):
            opened.append(part[0])
    return position


def identifier(token: Token) -> str:
    """Quotes are no part of a name."""
    return token.text.strip("'")


def string_literal(text: str) -> str:
    return '"' + re.sub(r'[\x00-\x1f"\\]', lambda match: f"\\x{ord(match[0]):02x}", text) + '"'


def string_value(literal: str) -> str:
    """The value of a literal with no expression in it. An escape stands for a byte."""

    def unescaped(match: re.Match[bytes]) -> bytes:
        code = match[1]
        if code[:1] in b"01234567" or len(code) > 1:
            return bytes([int(code[1:], 16) if code[:1] == b"x" else int(code, 8) % 256])
        return {b"n": b"\n", b"t": b"\t"}.get(code, code)

    return ESCAPE.sub(unescaped, literal[1:-1].encode(errors="surrogateescape")).decode(errors="surrogateescape")


def split(tokens: Tokens, *separators: str) -> list[Tokens]:
    places = [place for place, token in enumerate(tokens) if token.text in separators]
    return [tokens[first + 1 : last] for first, last in zip([-1, *places], [*places, len(tokens)], strict=True)]


def words(tokens: Tokens) -> list[str]:
    return [token.text for token in tokens]


def all_words(tokens: Tokens) -> set[str]:
    """It looks inside brackets too, which may nest deeper than Python can recurse."""
    found, waiting = set(), list(tokens)
    while waiting:
        token = waiting.pop()
        found.add(token.text)
        waiting += token.inner
    return found


def has_loop(tokens: Iterable[Token]) -> bool:
    return any(token.holds_loop or token.text == "forall" for token in tokens)
