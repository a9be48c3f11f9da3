"""The parts of a constraint that its `forall` loops repeat. To replace one by `true` only relaxes the constraint."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fzn_backend.interface.diagnosis.tokens import Tokens, all_words, has_loop, split, words

TRANSPARENT = ("redundant_constraint", "symmetry_breaking_constraint", "implied_constraint")


class Body(NamedTuple):
    tokens: Tokens
    variables: tuple[str, ...]  # of the loops around it
    name: str  # a MiniZinc string, or empty


def bodies(expression: Tokens, name: str = "") -> Iterator[Body]:
    """The bodies that it consists of, as far as its form shows. An expression with no loop is its own only body."""
    waiting = [Body(expression, (), name)]  # a stack, since brackets may nest deeper than Python can recurse
    while waiting:
        tokens, variables, name = waiting.pop()
        core = tokens
        while len(core) > 2 and core[-2].text == "::" and _is_primary(split(core, "::")[0]):
            core, name = core[:-2], name or (core[-1].text if core[-1].text.startswith('"') else "")
        parts = _parts(core) if has_loop(core) else []
        for part, gained in reversed(parts):
            waiting.append(Body(part, (*(other for other in variables if other not in gained), *gained), name))
        if tokens and not parts:
            yield Body(tokens, variables, name)


def _is_primary(tokens: Tokens) -> bool:
    return all(token.text == "(" for token in tokens[1:])


def _parts(tokens: Tokens) -> list[tuple[Tokens, tuple[str, ...]]]:
    """What it is a conjunction of, or implies, each with the loop variables that it gains."""
    match words(tokens):
        case ["("]:
            return [(tokens[0].inner, ())]
        case [name, "("] if name in TRANSPARENT:
            return [(tokens[1].inner, ())]
        case ["forall", "(", "("]:
            return [(tokens[2].inner, _generated(tokens[1].inner))]
        case ["forall", "("] if (
            words(tokens[1].inner) == ["["] and len(halves := split(tokens[1].inner[0].inner, "|")) == 2
        ):
            return [] if ":" in words(halves[0]) else [(halves[0], _generated(halves[1]))]
        case ["if"]:
            return [(split(branch, "elseif")[0], ()) for branch in split(tokens[0].inner, "then", "else")[1:]]
        case ["let", "{", "in", *_]:  # local variables and constraints belong with the body
            return [] if all_words(tokens[1].inner) & {"var", "any", "constraint"} else [(tokens[3:], ())]
    return [(part, ()) for part in _operands(tokens)]


def _operands(tokens: Tokens) -> list[Tokens]:
    head = split(tokens, "let")[0]  # a let reaches to the end
    operators = set(words(head))
    if operators & {"<->", "<-"} or ("->" not in operators and operators & {"\\/", "xor"}):
        return []
    *earlier, last = split(head, "->" if "->" in operators else "/\\")
    last += tokens[len(head) :]
    return [] if not earlier else [last] if "->" in operators else [*earlier, last]


def _generated(generators: Tokens) -> tuple[str, ...]:
    names = [part[0].text for part in split(generators, ",") if part and words(part[1:2]) in ([], ["in"])]
    return tuple(name for name in names if name != "_" and not name.startswith(("(", "[")))
