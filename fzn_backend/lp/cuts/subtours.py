"""Subtour elimination: a circuit leaves every set of nodes, if it visits one inside and one outside.

Source: Dantzig, Fulkerson and Johnson, "Solution of a large-scale traveling-salesman problem", 1954.
Here arcs are directed and nodes may be left out.
"""

from __future__ import annotations

from collections.abc import Iterator

from fzn_backend.lp.cuts.cut import Affine, Cut, at_most
from fzn_backend.lp.cuts.point import Point
from fzn_backend.lp.cuts.support import Successors, Support, arcs_within


def subtour_cuts(successors: Successors, loops: list[Affine], point: Point) -> Iterator[Cut]:
    """The loop of a node says whether the circuit leaves it out."""
    nodes = frozenset(range(len(loops)))
    absences = list(map(point.value, loops))
    for inside, crossing in Support(point, successors).thin_sets():
        if crossing < 1.98:
            smaller, larger = sorted([inside, nodes - inside], key=len)
            ends = [min(side, key=absences.__getitem__) for side in (smaller, larger)]
            if crossing / 2 + absences[ends[0]] + absences[ends[1]] < 0.99:
                # Each node has one successor, so the arcs within a set say how many leave it, in fewer terms.
                members = arcs_within(point, successors, smaller)
                members += [(1, loops[node]) for node in smaller] + [(-1, loops[node]) for node in ends]
                yield at_most(members, len(smaller) - 1)
