"""Solutions, verdicts and statistics, as the text that the MiniZinc driver reads."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain

from cython.cimports.fzn_backend.engine.kernel.native import Vector, halved
from cython.cimports.fzn_backend.model.flatzinc.characters import as_bytes

from fzn_backend.model.codes import as_number
from fzn_backend.model.data import Output


class Template:
    """The text of a solution around its values."""

    booleans: Vector[int]  # for each value, whether it is one
    denominators: Vector[int]  # for each value, or zero unless it is a float
    is_member: Vector[int]  # for each value, whether it says that a set has an element
    elements: Vector[int]  # for each value, that element
    text: Vector[int]

    def __init__(self, outputs: list[Output]) -> None:
        lines = []
        denominators: list[int] = []
        elements: list[int] = []
        for output in outputs:
            sets = ["{" + "\0" * len(members) + "}" for members in output.elements or ()]
            text = ", ".join(sets or "\0" * len(output.terms))
            if output.index_sets is not None:
                ranges = ", ".join(f"{low}..{high}" for low, high in output.index_sets)
                text = f"array{len(output.index_sets)}d({ranges}, [{text}])"
            lines.append(f"{output.name.replace(chr(0), '')} = {text};\n")
            zeros = [0] * len(output.terms)
            denominators += output.denominators or zeros
            elements += chain.from_iterable(output.elements) if output.elements else zeros
        self.pieces = "".join([*lines, "----------\n"]).encode(errors="replace").split(b"\0")
        self.booleans = [output.is_boolean for output in outputs for _ in output.terms]
        self.is_member = [output.elements is not None for output in outputs for _ in output.terms]
        self.denominators, self.elements = denominators, elements

    def fill(self, values: list[int], count: int) -> bytes:
        """The text of `count` solutions, whose values stand one after another."""
        self.text.clear()
        width = self.booleans.size()
        for solution in range(count):
            for place in range(width):
                self.add_text(self.pieces[place])
                if self.is_member[place]:
                    if values[solution * width + place]:
                        self.add_text(b"" if self.text.back() == ord("{") else b",")
                        self.add_number(self.elements[place])
                elif self.booleans[place]:
                    self.add_text(b"true" if values[solution * width + place] else b"false")
                elif self.denominators[place]:
                    self.add_text(repr(as_number(values[solution * width + place], self.denominators[place])).encode())
                else:
                    self.add_number(values[solution * width + place])
            self.add_text(self.pieces[width])
        return as_bytes(self.text)

    def add_text(self, piece: bytes) -> None:
        for character in piece:
            self.text.push_back(character)

    def add_number(self, value: int) -> None:
        rest = value
        if value < 0:
            self.text.push_back(ord("-"))
            rest = ~rest + 1  # unsigned, as the least integer has no opposite
        first = self.text.size()
        while rest or self.text.size() == first:
            self.text.push_back(ord("0") + rest % 10)
            rest //= 10
        last = self.text.size() - 1
        for step in range(halved(last - first + 1)):
            digit = self.text[first + step]
            self.text[first + step] = self.text[last - step]
            self.text[last - step] = digit


def format_statistics(statistics: Mapping[str, float]) -> str:
    lines = [
        f"%%%mzn-stat: {name}={value if isinstance(value, int) or 'objective' in name else f'{value:.6f}'}\n"
        for name, value in statistics.items()
    ]
    return "".join(lines) + "%%%mzn-stat-end\n"
