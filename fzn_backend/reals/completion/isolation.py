"""Finds a box around a solution in which its equations have no other root.

Two roots cannot share a box in which the Jacobian changes by less than its least singular value. That change is taken
from the ends of the box's axes, which suffices for smooth functions over so short a way.

Source: Neumaier, "Interval methods for systems of equations", 1990, chapter 5.
"""

from __future__ import annotations

from math import hypot, inf

from fzn_backend.model.decimals import ROUNDING
from fzn_backend.reals.arithmetic.cholesky import is_definite
from fzn_backend.reals.completion.pieces import Piece, Point, Spans

RADII = 1e-4, 1e-6, 1e-8, 1e-10, 1e-12  # relative to each value, or to its unit
LEAST_SINGULAR_VALUE = 1e-7  # the square of a smaller one is lost in rounding
MOST_VARIABLES = 300

Gradient = dict[int, float]  # by free slots


def isolating_box(piece: Piece, point: Point, spans: Spans, shown: list[int], units: list[float]) -> Spans | None:
    """For each free slot, a span. Within those, all solutions give the shown slots the same values."""
    if not piece.evaluated(point, spans):
        return None
    network, sizes = piece.network, piece.network.sizes(point)
    network.evaluate()
    lows, highs, values = network.lows, network.highs, network.values
    equations = [slot for slot, (low, high) in enumerate(zip(lows, highs, strict=True)) if low == high]
    free, equations = _connected(piece, shown, equations)
    if not 0 < len(free) <= min(len(equations), MOST_VARIABLES):
        return None
    scales = {slot: max(sizes[slot], min(units[slot], 1)) for slot in free}
    rows = _scaled(_gradients(piece, equations), scales)
    norms = [hypot(*row.values()) for row in rows]
    if not all(0 < norm < inf for norm in norms):
        return None
    # The root that the point stands for must lie well inside.
    miss = hypot(*((values[slot] - lows[slot]) / norm for slot, norm in zip(equations, norms, strict=True)))
    product = _normal_matrix(rows, norms, free)

    def change_along(slot: int, distance: float) -> float:
        """How far the Jacobian gets from those rows when the slot moves by that distance, either way."""
        changes = []
        for value in (point[slot] - distance, point[slot] + distance):
            if not piece.evaluated([*point[:slot], value, *point[slot + 1 :]], spans):
                return inf
            triples = zip(rows, _scaled(_gradients(piece, equations), scales), norms, strict=True)
            changes.append(hypot(*((new[key] - old[key]) / norm for old, new, norm in triples for key in old)))
        return max(changes)

    for radius in RADII:
        change = 0.0 if piece.is_linear else sum(change_along(slot, radius * scales[slot]) for slot in free)
        least = max(2 * change, 2 * (miss + ROUNDING / 100) / radius, LEAST_SINGULAR_VALUE)
        if least < inf and is_definite(product, len(free), least * least):
            box = {slot: (point[slot] - radius * scale, point[slot] + radius * scale) for slot, scale in scales.items()}
            return [box.get(slot, (-inf, inf)) for slot in piece.free]
    return None


def _gradients(piece: Piece, slots: list[int]) -> list[Gradient]:
    return [{piece.free[place]: slope for place, slope in cells} for cells in piece.network.jacobian(slots)]


def _connected(piece: Piece, shown: list[int], equations: list[int]) -> tuple[list[int], list[int]]:
    """The free slots that the shown ones depend on, or that equations tie to those; and these equations."""
    free = {slot for gradient in _gradients(piece, shown) for slot in gradient}
    left, taken = dict(zip(equations, _gradients(piece, equations), strict=True)), []
    while touching := [equation for equation, gradient in left.items() if not free.isdisjoint(gradient)]:
        taken += touching
        free.update(slot for equation in touching for slot in left.pop(equation))
    return sorted(free), taken


def _scaled(gradients: list[Gradient], scales: dict[int, float]) -> list[Gradient]:
    return [{slot: slope * scales[slot] for slot, slope in gradient.items()} for gradient in gradients]


def _normal_matrix(rows: list[Gradient], norms: list[float], free: list[int]) -> list[float]:
    """The transpose of the Jacobian times itself, with each row brought to length 1."""
    places = {slot: place for place, slot in enumerate(free)}
    product = [0.0] * len(free) ** 2
    for row, norm in zip(rows, norms, strict=True):
        for first, left in row.items():
            for second, right in row.items():
                product[places[first] * len(free) + places[second]] += left / norm * right / norm
    return product
