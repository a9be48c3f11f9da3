"""The fast reader, for the plain items that the MiniZinc compiler writes.

It reports no syntax errors: an item that it does not recognise goes to the grammar, at first abridged and then whole.
The text is a bytes object, so a zero byte always follows its end.
"""

from __future__ import annotations

import re
from typing import Any

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.model.flatzinc.characters import ascii_text, is_digit, is_letter

from fzn_backend.base.errors import UnsupportedError
from fzn_backend.model.data import Annotation
from fzn_backend.model.flatzinc.builder import DEEPEST_NESTING, Builder, Span, Type
from fzn_backend.model.integer_set import IntegerSet

REAL = re.compile(rb"-?[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)(?!\w)")
RADIXES = {"0x": (16, "0123456789ABCDEFabcdef"), "0o": (8, "01234567")}
SHARED_INTEGERS = 16384  # Equal integers below this are one object, which saves most of the memory of a large table.


class NotPlainError(Exception):
    """The item is for the grammar."""


class Scanner:
    text: bytes
    position: int
    depth: int
    cuts: Vector[int]  # the starts and ends of the stretches of the item in hand that its abridgement leaves out

    def __init__(self, source: bytes, builder: Builder) -> None:
        self.source = source
        self.text = self.source
        self.size = len(source)
        self.line = 1
        self.builder = builder
        self.integers: list[int] = []  # each at its own place
        self.types: dict[bytes, Type] = {}  # by their text

    def read(self, plain_items: bool = True) -> None:
        """Without `plain_items`, everything goes to the grammar."""
        self.skip_blank()
        while self.position < self.size:
            start = self.position
            self.builder.line = self.line
            self.depth = 0
            self.cuts.clear()
            try:
                if not plain_items:
                    raise NotPlainError
                self.item()
            except NotPlainError:
                self.ask_grammar(start)
            self.skip_blank()

    def ask_grammar(self, start: int) -> None:
        # pyparsing is slow to import, and most runs do not need it.
        from fzn_backend.model.flatzinc.grammar import check_abridged, read_item

        self.builder.checkpoint()
        self.skip_blank()
        stop = self.position
        self.position, self.line = start, self.builder.line
        self.skip_item()
        check_abridged(self.source, start, list(self.cuts), stop, self.position, self.builder.line)
        read_item(self.source[start : self.position].decode(errors="replace"), self.builder)

    def cut(self, earlier: int, start: int) -> None:
        """Cuts from `start` to here. The first `earlier` entries of the cuts stay; the others lie within this one."""
        if self.cuts.size() != earlier + 2:
            self.cuts.resize(earlier + 2)
        self.cuts[earlier] = start
        self.cuts[earlier + 1] = self.position

    def skip_blank(self) -> None:
        while True:
            character = self.text[self.position]
            if character == ord("%"):
                while self.position < self.size and self.text[self.position] != ord("\n"):
                    self.position += 1
            elif character == ord(" ") or ord("\t") <= character <= ord("\r"):
                self.line += 1 if character == ord("\n") else 0
                self.position += 1
            else:
                break

    def skip_item(self) -> None:
        while self.position < self.size and not self.accept(ord(";")):
            if self.text[self.position] == ord('"'):
                self.skip_string()
            elif self.position < self.size:
                self.position += 1

    def skip_string(self) -> bool:
        """Returns whether it is closed. If not, it ends with its line."""
        self.position += 1
        while self.position < self.size and self.text[self.position] != ord("\n"):
            character = self.text[self.position]
            self.position += 1
            if character == ord('"'):
                return True
            if character == ord("\\") and self.position < self.size and self.text[self.position] != ord("\n"):
                self.position += 1
        return False

    def accept(self, character: int) -> bool:
        self.skip_blank()
        if self.text[self.position] != character:
            return False
        self.position += 1
        return True

    def expect(self, character: int) -> None:
        if not self.accept(character):
            raise NotPlainError

    def accept_pair(self, character: int) -> bool:
        self.skip_blank()
        if self.text[self.position] != character or self.text[self.position + 1] != character:
            return False
        self.position += 2
        return True

    def accept_word(self, word: bytes) -> bool:
        self.skip_blank()
        length = 0
        while word[length] and self.text[self.position + length] == word[length]:
            length += 1
        if word[length] or is_letter(self.text[self.position + length]) or is_digit(self.text[self.position + length]):
            return False
        self.position += length
        return True

    def name(self) -> str:
        self.skip_blank()
        start = self.position
        if not is_letter(self.text[start]):
            raise NotPlainError
        while is_letter(self.text[self.position]) or is_digit(self.text[self.position]):
            self.position += 1
        return ascii_text(self.text, start, self.position)

    def integer(self) -> int:
        sign = -1 if self.accept(ord("-")) else 1
        start = self.position
        value = 0
        while is_digit(self.text[self.position]) and self.position - start < 18:
            value = 10 * value + (self.text[self.position] - ord("0"))
            self.position += 1
        if self.position == start:
            raise NotPlainError
        if is_digit(self.text[self.position]) or is_letter(self.text[self.position]):
            return self.unusual_integer(start, sign < 0)
        if 256 < value < SHARED_INTEGERS and sign > 0:
            if value >= len(self.integers):
                self.integers += range(len(self.integers), value + 1)
            return self.integers[value]
        return sign * value

    def unusual_integer(self, start: int, is_negative: bool) -> int:
        """One with many digits, or in another base."""
        while is_digit(self.text[self.position]) or is_letter(self.text[self.position]):
            self.position += 1
        word = ascii_text(self.text, start, self.position)
        base, alphabet = RADIXES.get(word[:2], (10, "0123456789"))
        digits = word if base == 10 else word[2:]
        if not digits or digits.strip(alphabet):
            raise NotPlainError
        size = int(digits.lstrip("0")[:30] or "0", base)
        number = -size if is_negative else size
        if not -(2**63) <= number < 2**63:
            raise NotPlainError
        return number

    def real(self) -> float | None:
        self.skip_blank()
        end = self.position + 1 if self.text[self.position] == ord("-") else self.position
        while is_digit(self.text[end]):
            end += 1
        has_fraction = self.text[end] == ord(".") and is_digit(self.text[end + 1])
        if (has_fraction or self.text[end] in b"eE") and (match := REAL.match(self.source, self.position)):
            self.position = match.end()
            return float(match[0])
        return None

    def number_or_range(self) -> int | float | Span | tuple[tuple[float, float]]:
        if (value := self.real()) is not None:
            if not self.accept_pair(ord(".")):
                return value
            if (high := self.real()) is None:
                raise NotPlainError
            return ((value, high),)
        low = self.integer()
        return Span(low, self.integer()) if self.accept_pair(ord(".")) else low

    def expression(self, in_annotation: bool) -> Any:
        self.builder.count_step()
        if self.accept(ord("[")):
            return self.sequence(ord("]"), in_annotation)
        start = self.position
        if is_letter(self.text[start]):
            name = self.name()
            if self.accept(ord("(")):
                if not in_annotation:
                    self.builder.refuse_call(name)
                return Annotation(name, self.sequence(ord(")"), True))
            if self.accept(ord("[")):
                index = self.integer()
                self.expect(ord("]"))
                return self.builder.subscript(name, index)
            return self.builder.lookup(name, in_annotation)
        if self.accept(ord("{")):
            return self.listed_set()
        if self.text[start] == ord('"'):
            if not self.skip_string():
                self.position = start
                raise NotPlainError
            return self.source[start + 1 : self.position - 1].decode(errors="replace")
        return self.number_or_range()

    def listed_set(self) -> IntegerSet | tuple[tuple[float, float], ...]:
        """Its first member says whether it is of floats, so that one is never cut."""
        if self.accept(ord("}")):
            return IntegerSet([])
        first = self.real()
        members: list[Any] = [self.integer() if first is None else first]
        earlier, start = self.cuts.size(), self.position
        while self.has_more(ord("}")):
            self.builder.count_step()
            member = self.integer() if first is None else self.real()
            if member is None:
                raise NotPlainError
            members.append(member)
            self.cut(earlier, start)
        return IntegerSet.of(members) if first is None else tuple(zip(members, members, strict=True))

    def has_more(self, closer: int) -> bool:
        """Passes what follows a member of a list. The last may have a comma too."""
        if self.accept(ord(",")):
            return not self.accept(closer)
        self.expect(closer)
        return False

    def sequence(self, closer: int, in_annotation: bool) -> list[Any]:
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise UnsupportedError(f"brackets are nested more than {DEEPEST_NESTING} deep", self.line)
        items: list[Any] = []
        earlier, start = self.cuts.size(), self.position
        goes_on = not self.accept(closer)
        while goes_on:
            items.append(self.expression(in_annotation))
            self.skip_blank()
            if self.text[self.position] == ord(","):
                self.cut(earlier, start)
            goes_on = self.has_more(closer)
        self.depth -= 1
        return items

    def annotations(self) -> list[Annotation]:
        found = []
        self.skip_blank()
        earlier, start = self.cuts.size(), self.position
        while self.accept_pair(ord(":")):
            self.builder.count_step()
            name = self.name()
            found.append(Annotation(name, self.sequence(ord(")"), True) if self.accept(ord("(")) else []))
            self.skip_blank()
            if self.text[self.position] == ord(":"):
                self.cut(earlier, start)
        return found

    def kind(self) -> Type:
        """The type of a declaration, and the colon after it."""
        start = end = self.position
        while self.text[end] and self.text[end] not in b":\n%":
            end += 1
        key = self.source[start : end + 1]
        if key in self.types:
            self.position = end + 1
            return self.types[key]
        length = domain = None
        ranges: tuple[tuple[float, float], ...] = ()
        if self.accept_word(b"array"):
            self.expect(ord("["))
            indices = self.number_or_range()
            self.expect(ord("]"))
            if not isinstance(indices, Span) or indices.ends[0] != 1 or not self.accept_word(b"of"):
                raise NotPlainError
            length = indices.high
        is_variable = self.accept_word(b"var")
        base = "set" if self.accept_word(b"set") else "int"
        if base == "set" and not self.accept_word(b"of"):
            raise NotPlainError
        if base == "int" and self.accept_word(b"bool"):
            base = "bool"
        elif self.accept_word(b"float"):
            base = "float" if base == "int" else base
        elif not self.accept_word(b"int"):
            values = None if is_letter(self.text[self.position]) else self.expression(False)
            if isinstance(values, IntegerSet):
                domain = values
            elif isinstance(values, tuple) and base == "int":
                base, ranges = "float", values
            else:
                raise NotPlainError
        self.expect(ord(":"))
        kind = Type(base, is_variable, domain, length, ranges)
        if self.position == end + 1:
            self.types[key] = kind
        return kind

    def item(self) -> None:
        self.builder.count_step()
        if self.accept_word(b"constraint"):
            name = self.name()
            self.expect(ord("("))
            arguments, annotations = self.sequence(ord(")"), False), self.annotations()
            self.expect(ord(";"))
            self.builder.constrain(name, arguments, annotations)
        elif self.accept_word(b"solve"):
            annotations, goal = self.annotations(), self.name()
            if goal not in ("satisfy", "minimize", "maximize"):
                raise NotPlainError
            objective = 0 if goal == "satisfy" else self.expression(False)
            self.expect(ord(";"))
            self.builder.solve(goal, objective, annotations)
        elif self.accept_word(b"predicate"):
            self.name()
            self.expect(ord("("))
            while self.text[self.position] and self.text[self.position] not in b'();"%\n':
                self.position += 1
            self.expect(ord(")"))
            self.expect(ord(";"))
        else:
            kind, name, annotations = self.kind(), self.name(), self.annotations()
            value = self.expression(False) if self.accept(ord("=")) else None
            self.expect(ord(";"))
            self.builder.declare(kind, name, annotations, value)
