"""A first order from the costs of the arcs: always on to the nearest item that is left.

Copies of a depot would all be visited at once, which leaves one vehicle with all the work. So they are spread evenly.
"""

from __future__ import annotations

from fzn_backend.specialists.local_search.arcs import ArcCosts


def greedy_order(arcs: ArcCosts) -> list[int]:
    costs, stops = arcs.costs, _depot_stops(arcs)
    left = sorted(set(range(len(costs))).difference(*stops))
    path = [left.pop(0)]
    while left:
        path.append(min(left, key=costs[path[-1]].__getitem__))
        left.remove(path[-1])
    for count, stop in reversed(list(enumerate(stops))):
        place = count * (len(costs) - sum(map(len, stops))) // len(stops)
        path[place:place] = stop
    return path


def _depot_stops(arcs: ArcCosts) -> list[list[int]]:
    """The copies of a depot. One that has only one possible successor forms a stop together with that."""
    copies = {item: row for item, row in enumerate(arcs.costs) if row.count(0) > 2}
    allowed = {
        item: [head for head, cost in enumerate(row) if cost < arcs.forbidden] for item, row in enumerate(arcs.costs)
    }
    forced = {item: heads[0] for item, heads in allowed.items() if len(heads) == 1 and heads[0] != item}
    stops = [[item, head] for item, head in forced.items()] or [[item] for item in copies]
    members = [item for stop in stops for item in stop]
    return stops if len(set(members)) == len(members) <= len(arcs.costs) // 2 else []
