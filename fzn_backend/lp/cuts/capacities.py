"""Rounded capacity cuts: a circuit enters a set of nodes as often as their demands need, if each run has a capacity.

Source: Laporte, Nobert and Desrochers, "Optimal routing under capacity and distance restrictions", Operations Research
33(5), 1985.
The sets that are tried grow greedily from each node.
"""

from __future__ import annotations

from collections.abc import Iterator

from fzn_backend.lp.cuts.cut import Cut, at_most
from fzn_backend.lp.cuts.point import Point
from fzn_backend.lp.cuts.support import Successors, Support, arcs_within


def capacity_cuts(successors: Successors, demands: dict[int, int], capacity: int, point: Point) -> Iterator[Cut]:
    """The demands of any run of consecutive nodes that have one add up to at most the capacity."""
    support, customers = Support(point, successors), set(demands)
    limits: dict[frozenset[int], int] = {}
    for seed in customers:
        nodes, demand, inner = [], 0, 0.0
        found: dict[int, tuple[float, int]] = {}  # by the runs that a set needs: the worst excess, and its size
        for node, flow in support.by_attachment(support.edges, customers, [seed]):
            nodes.append(node)
            demand, inner = demand + demands[node], inner + flow
            runs = -(-demand // capacity)
            if (excess := inner - len(nodes) + runs) > found.get(runs, (0.02, 0))[0]:
                found[runs] = excess, len(nodes)
        limits |= {frozenset(nodes[:count]): count - runs for runs, (_, count) in found.items()}
    everything = frozenset(range(len(successors)))
    for inside, limit in limits.items():
        # As many runs lie outside the set as inside it, and the smaller side has fewer arcs.
        smaller = min(inside, everything - inside, key=len)
        yield at_most(arcs_within(point, successors, smaller), limit + len(smaller) - len(inside))
