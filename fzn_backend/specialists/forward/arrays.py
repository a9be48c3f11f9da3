"""Where the variables stand in the arrays of the model's output, and the lines of 0/1 arrays that are choices.

FlatZinc keeps only the arrays that are shown, but those nearly always hold the decisions. It often flattens them, so
their lines are found from the distances between the variables that a constraint reads.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import gcd
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Term, Variable
from fzn_backend.model.presolve.linear_form import LinearForm, linear_form
from fzn_backend.model.presolve.simplify import Simplified


class Place(NamedTuple):
    array: int
    size: int  # of the array
    position: int


class Line(NamedTuple):
    row: int  # the number of the row that lies on it
    place: Place  # in the array of all parallel lines
    options: dict[int, Term]  # by their coordinates along it


def stride_of(positions: Sequence[int]) -> int:
    return gcd(*[position - positions[0] for position in positions])


class Arrays:
    def __init__(self, simplified: Simplified) -> None:
        self.simplified = simplified

    @cached_property
    def places(self) -> dict[int, Place]:
        """Of the roots."""
        simplified, places = self.simplified, dict[int, Place]()
        for array, output in enumerate(sorted(simplified.model.outputs, key=lambda output: -len(output.terms))):
            spend(1 + len(output.terms) // 4)
            for position, term in enumerate(output.terms):
                if output.index_sets and isinstance(term, Variable):
                    places.setdefault(simplified.root_of(term), Place(array, len(output.terms), position))
        return places

    def lines(self, rows: Sequence[Sequence[Term]]) -> Iterator[Line]:
        """Of each array, those along the axis on which the rows hold most of it. A line gets its longest row."""
        arrays: dict[tuple[int, int], dict[int, list[int]]] = {}
        for number, row in enumerate(rows):
            spend(1 + len(row) // 4)
            places = [self.places.get(self.simplified.root_of(term)) for term in row]
            if places[0] and all(place and place.array == places[0].array for place in places):
                arrays.setdefault(places[0][:2], {})[number] = [place.position for place in places if place]
        for (array, size), positions in arrays.items():
            axes = Counter(axis for row in positions.values() if (axis := _axis_of(row, size)))
            fits = [(_fitting(positions, *axis), *axis) for axis, _ in axes.most_common(4)]
            if fits:
                found, stride, length = max(
                    fits, key=lambda fit: sum(len(positions[row]) - 1 for row in fit[0].values())
                )
                for line, number in sorted(found.items()):
                    coordinates = [position // stride % length for position in positions[number]]
                    yield Line(
                        number, Place(array, size // length, line), dict(zip(coordinates, rows[number], strict=True))
                    )

    def exclusive_rows(self) -> list[list[Term]]:
        """The sets of 0/1 variables that a linear constraint adds up to at most 1, or to another 0/1 variable."""
        linears = [item for item in self.simplified.constraints if item.name.endswith(("_lin_le", "_lin_eq"))]
        return [row for item in linears if (form := linear_form(item)) and len(row := self._exclusive(form)) > 1]

    def _exclusive(self, form: LinearForm) -> list[Term]:
        spend(1 + len(form.terms) // 2)
        if not {*form.coefficients} <= {-1, 1} or abs(form.constant) > 1:
            return []
        (weights, total), domains = self.simplified.over_roots(form), self.simplified.domains
        total -= sum(weight * domains[root].low for root, weight in weights.items())
        weights = {root: weight for root, weight in weights.items() if domains[root].low < domains[root].high}
        sign = -1 if form.is_equation and sum(weights.values()) < 0 else 1
        is_boolean = all((domains[root].low, domains[root].high) == (0, 1) for root in weights)
        is_exclusive = is_boolean and sign * total - sum(min(sign * weight, 0) for weight in weights.values()) == 1
        options = [root for root, weight in weights.items() if weight == sign and is_exclusive]
        return [self.simplified.model.variables[root] for root in options]


def _axis_of(positions: list[int], size: int) -> tuple[int, int] | None:
    """The stride, and the length of the lines. A row may lack a few variables at its ends."""
    stride = stride_of(positions)
    if not stride or size % stride:
        return None
    least = (max(positions) - min(positions)) // stride + 1
    length = next((length for length in range(least, least + 8) if size // stride % length == 0), size)
    return (stride, length) if length < size else None


def _fitting(rows: dict[int, list[int]], stride: int, length: int) -> dict[int, int]:
    """For each line, the longest row that lies on it."""
    found: dict[int, int] = {}
    for number, positions in rows.items():
        spend(1 + len(positions) // 8)
        line, *others = {position // (stride * length) * stride + position % stride for position in positions}
        if not others and (line not in found or len(rows[found[line]]) < len(positions)):
            found[line] = number
    return found
