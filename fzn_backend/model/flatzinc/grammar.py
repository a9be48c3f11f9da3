"""The complete FlatZinc grammar, one item at a time, and the source of every syntax message."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import pyparsing as pp

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.model.data import Annotation
from fzn_backend.model.flatzinc.builder import DEEPEST_NESTING, Builder, Span, Type
from fzn_backend.model.integer_set import IntegerSet

SEQUEL_BYTES = 1000  # An abridged item keeps this much after the scanner's stop, for the message to quote.
STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
WORD = re.compile(rf'%.*|((?:{STRING}|[^\s%"]+|")+)'.encode())  # all between blanks and comments
BRACKET = re.compile(rf"%.*|{STRING}|[][()]")
MINIZINC_ONLY = re.compile(r"\b(?:include|output|function|enum|forall|exists|sum)\b|!=|<|>|/\\|\\/|\+")
PARSING = threading.Lock()  # pyparsing adapts its actions when first called, which threads must not race for


class Unresolved(NamedTuple):
    """An expression that has names in it, which only the builder can resolve."""

    kind: str  # "name", "subscript", "call" or "array"
    name: str
    parts: tuple[Any, ...] = ()


def _integer(text: str, location: int, tokens: pp.ParseResults) -> int:
    digits = tokens[0].lstrip("-")
    base = {"0x": 16, "0o": 8}.get(digits[:2], 10)
    significant = (digits if base == 10 else digits[2:]).lstrip("0")[:30] or "0"
    value = int(significant, base) * (-1 if tokens[0][0] == "-" else 1)
    if not -(2**63) <= value < 2**63:
        raise pp.ParseFatalException(text, location, f"The integer {tokens[0][:40]} does not fit in 64 bits")
    return value


def _make(element: pp.ParserElement, build: Callable[..., object]) -> pp.ParserElement:
    """An element that yields one value, built from its tokens."""
    return element.copy().add_parse_action(lambda tokens: [build(*tokens)])


def _list_of(opener: str, member: pp.ParserElement, closer: str) -> pp.ParserElement:
    comma, end = pp.Suppress(","), pp.Suppress(closer)
    rest = pp.ZeroOrMore(comma - (pp.FollowedBy(end) | member).set_name(member.name))
    return pp.Suppress(opener) - pp.Opt(member + rest) - end.copy().set_name(f"',' or '{closer}'")


def _grammar() -> pp.ParserElement:
    def keyword(word: str) -> pp.ParserElement:
        return pp.Keyword(word, ident_chars=pp.alphanums + "_").set_name(f"'{word}'")

    def mark(text: str) -> pp.ParserElement:
        return pp.Suppress(text).set_name(f"'{text}'")

    name = pp.Regex(r"[A-Za-z_][A-Za-z0-9_]*").set_name("a name")
    integer = pp.Regex(r"-?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+)").set_parse_action(_integer).set_name("an integer")
    real = _make(pp.Regex(r"-?[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)").set_name("a float"), float)
    span = _make(integer + mark("..") - integer, Span)
    floats = pp.FollowedBy("{" + real) + _list_of("{", real, "}")
    float_span = _make(real + mark("..") - real, lambda *ends: (ends,))
    float_set = float_span | _make(floats, lambda *members: tuple((member, member) for member in members))
    integer_set = span | _make(_list_of("{", integer, "}"), lambda *members: IntegerSet.of(members))

    expression = pp.Forward()
    expression.set_name("an expression")
    call = _make(name + _list_of("(", expression, ")"), lambda name, *parts: Unresolved("call", name, parts))
    expression <<= (
        float_set
        | real
        | integer_set
        | integer
        | _make(pp.Regex(STRING), lambda text: text[1:-1])
        | _make(_list_of("[", expression, "]"), lambda *parts: Unresolved("array", "", parts))
        | call
        | _make(name + mark("[") - integer - mark("]"), lambda name, index: Unresolved("subscript", name, (index,)))
        | _make(name, lambda name: Unresolved("name", name))
    ).set_name("an expression")
    annotation = (call | _make(name, lambda name: Unresolved("call", name))).set_name("an annotation")
    annotations = pp.Group(pp.ZeroOrMore(mark("::") - annotation))

    base = (
        _make(keyword("bool") | keyword("int") | keyword("float"), lambda word: Type(word, False))
        | _make(
            keyword("set") - keyword("of") - (keyword("int") | keyword("float") | integer_set),
            lambda *words: Type("set", False, words[-1] if isinstance(words[-1], IntegerSet) else None),
        )
        | _make(float_set, lambda ranges: Type("float", False, ranges=ranges))
        | _make(integer_set, lambda domain: Type("int", False, domain))
    ).set_name("a type")
    scalar = _make(keyword("var") - base | base, lambda *parts: parts[-1]._replace(is_variable=len(parts) == 2))
    indices = span.copy().add_condition(lambda tokens: tokens[0].ends[0] == 1, message="Arrays start at 1", fatal=True)
    array = keyword("array").suppress() - mark("[") - indices - mark("]") - keyword("of").suppress() - scalar
    kind = _make(array, lambda indices, member: member._replace(length=indices.high)) | scalar

    goal = keyword("satisfy") | (keyword("minimize") | keyword("maximize")) - expression
    item = (
        keyword("constraint") - name - pp.Group(_list_of("(", expression, ")")) - annotations
        | keyword("solve") - annotations - goal.set_name("satisfy, minimize or maximize")
        | keyword("predicate") - name - mark("(") - pp.ZeroOrMore(pp.Regex(r"[^();%]+")) - mark(")")
        | kind - mark(":") - name - annotations - pp.Opt(mark("=") - expression)
    ).set_name("a declaration, a constraint or the solve item")
    whole: pp.ParserElement = (item - mark(";")).ignore(pp.Regex(r"%.*|[\f\v]")).parse_with_tabs()
    return whole


ITEM = _grammar()


def check_abridged(source: bytes, start: int, cuts: list[int], stop: int, end: int, line: int) -> None:
    """Finds an error in a long item at once, by leaving out its comments and the members that the scanner has passed.

    The item starts on that line. The other numbers are places in the source, and the cuts are starts and ends in turn.
    """
    words: list[tuple[bytes, int, int]] = []  # each with its stretch of the source
    ends = [start, *cuts, min(end, stop + SEQUEL_BYTES)]
    for first, last in zip(ends[::2], ends[1::2], strict=True):
        words += [(match[1], *match.span()) for match in WORD.finditer(source, first, last) if match[1]]
        if last < ends[-1] and source[last - 1] in b"([":
            words.append((b"0", last, last))  # in the place of the members that are cut
    text = b"\n".join(word for word, _, _ in words).decode(errors="replace")
    try:
        _parse(text, line)
    except pp.ParseBaseException as error:
        _, first, last = words[error.lineno - 1]
        if (place := min(first + error.col - 1, last)) <= stop:  # Abridging may have caused one further on.
            raise InputError(_cause(error, text), line + source.count(b"\n", start, place)) from None


def read_item(text: str, builder: Builder) -> None:
    """Parse one item, which starts on the builder's line, and report it to the builder."""
    try:
        first, *rest = _parse(text, builder.line)
    except pp.ParseBaseException as error:
        lines = text.count("\n", 0, min(error.loc, len(text.rstrip())))
        raise InputError(_cause(error, text), builder.line + lines) from None
    if first == "constraint":
        name, arguments, annotations = rest
        builder.constrain(name, _resolve(arguments, builder, False), _resolve(annotations, builder, True))
    elif first == "solve":
        annotations, goal, *objective = rest
        resolved = _resolve(annotations, builder, True)
        builder.solve(goal, _resolve(objective or [0], builder, False)[0], resolved)
    elif first != "predicate":
        name, annotations, *value = rest
        builder.declare(first, name, _resolve(annotations, builder, True), _resolve(value or [None], builder, False)[0])


def _parse(text: str, line: int) -> pp.ParseResults:
    depth = 0
    for bracket in BRACKET.findall(text):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(bracket, 0)
        if depth > DEEPEST_NESTING:
            raise UnsupportedError(f"brackets are nested more than {DEEPEST_NESTING} deep", line)
    try:
        with PARSING:
            return ITEM.parse_string(text, parse_all=True)
    except RecursionError:
        raise UnsupportedError("brackets are nested too deeply for an item that is not in plain form", line) from None


def _cause(error: pp.ParseBaseException, text: str) -> str:
    cause = error.msg[0].lower() + error.msg[1:]
    if cause.startswith("expected"):
        rest = text[error.loc :].split(maxsplit=1)
        cause = f"syntax error: {cause}, found {repr(rest[0][:30]) if rest else 'the end of the input'}"
        if MINIZINC_ONLY.search(BRACKET.sub("", text)):
            cause += "; if this is a MiniZinc model, run it with `minizinc --solver sber`"
    return cause


def _resolve(parts: Any, builder: Builder, in_annotation: bool) -> list[Any]:
    values = []
    for part in parts:
        if not isinstance(part, Unresolved):
            values.append(part)
        elif part.kind == "name":
            values.append(builder.lookup(part.name, in_annotation))
        elif part.kind == "subscript":
            values.append(builder.subscript(part.name, part.parts[0]))
        elif part.kind == "array":
            values.append(_resolve(part.parts, builder, in_annotation))
        elif in_annotation:
            values.append(Annotation(part.name, _resolve(part.parts, builder, True)))
        else:
            builder.refuse_call(part.name)
    return values
