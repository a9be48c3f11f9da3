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


def triangle_cuts(steps: Arcs, closers: Arcs, point: Point) -> Iterator[Cut]:
    """Two steps in a row, and a closer from the end back to the start, cannot all be true."""
    taken, found = _used(steps, point), []
    for last, firsts in _used(closers, point).items():
        for first, closing in firsts.items():
            middles = taken.get(first, {})
            point.steps += 2 + len(middles) // 2
            totals = [(value + taken.get(middle, {}).get(last, 0), middle) for middle, value in middles.items()]
            total, middle = max(totals, default=(0, 0))
            if total + closing > 2.01:
                found.append((total + closing, first, middle, last))
    for _, first, middle, last in nlargest(3 * tuning.CUTS_A_ROUND, found):
        yield at_most([(1, steps[first][middle]), (1, steps[middle][last]), (1, closers[last][first])], 2)


def _used(arcs: Arcs, point: Point) -> dict[int, dict[int, float]]:
    return {
        tail: {head: value for head, arc in heads.items() if (value := point.value(arc)) > 0.01}
        for tail, heads in arcs.items()
    }
