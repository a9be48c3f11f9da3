"""Solutions, verdicts and statistics, as the text that the MiniZinc driver reads."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.libcpp.string import string, to_string

from fzn_backend.model.codes import as_number
from fzn_backend.model.data import Output


class Template:
    """The text of a solution around its values."""

    pieces: Vector[string]  # the text before each value, and after the last
    booleans: Vector[int]  # for each value, whether it is one
    denominators: Vector[int]  # for each value, or zero unless it is a float
    is_member: Vector[int]  # for each value, whether it says that a set has an element
    elements: Vector[int]  # for each value, that element
    text: string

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
                value = values[solution * width + place]
                self.text.append(self.pieces[place])
                if self.is_member[place]:
                    if value:
                        if self.text.back() != ord("{"):
                            self.text.append(b",")
                        self.text.append(to_string(self.elements[place]))
                elif self.booleans[place]:
                    self.text.append(b"true" if value else b"false")
                elif self.denominators[place]:
                    self.text.append(repr(as_number(value, self.denominators[place])).encode())
                else:
                    self.text.append(to_string(value))
            self.text.append(self.pieces[width])
        return self.text


def format_statistics(statistics: Mapping[str, float]) -> str:
    lines = [
        f"%%%mzn-stat: {name}={value if isinstance(value, int) or 'objective' in name else f'{value:.6f}'}\n"
        for name, value in statistics.items()
    ]
    return "".join(lines) + "%%%mzn-stat-end\n"
