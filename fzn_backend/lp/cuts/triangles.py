"""Triangle cuts, for the literals of a transitive relation such as `=` or `<`.

Source: Grötschel and Wakabayashi, "A cutting plane algorithm for a clustering problem", Mathematical Programming 45,
1989.
The paper treats equivalence relations; here the same cut serves orders too. Its other inequalities are left out.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import nlargest

from fzn_backend.base import tuning
from fzn_backend.lp.cuts.cut import Affine, Cut, at_most
from fzn_backend.lp.cuts.point import Point

Arcs = dict[int, dict[int, Affine]]  # by tail and head


class Triangles:
    """Two steps in a row, and a closer from the end back to the start, cannot all be true."""

    def __init__(self, steps: Arcs, closers: Arcs) -> None:
        self.steps = steps
        self.closers = closers

    def __call__(self, point: Point) -> Iterator[Cut]:
        steps, closers = (
            {
                tail: {head: value for head, arc in heads.items() if (value := point.value(arc)) > 0.01}
                for tail, heads in arcs.items()
            }
            for arcs in (self.steps, self.closers)
        )
        found = []
        for last, firsts in closers.items():
            for first, closing in firsts.items():
                middles = steps.get(first, {})
                point.steps += 2 + len(middles) // 2
                totals = [(value + steps.get(middle, {}).get(last, 0), middle) for middle, value in middles.items()]
                total, middle = max(totals, default=(0, 0))
                if total + closing > 2.01:
                    found.append((total + closing, first, middle, last))
        for _, first, middle, last in nlargest(3 * tuning.CUTS_A_ROUND, found):
            arcs = self.steps[first][middle], self.steps[middle][last], self.closers[last][first]
            yield at_most([(1, arc) for arc in arcs], 2)
