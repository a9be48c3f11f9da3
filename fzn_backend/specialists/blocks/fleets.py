"""A circuit with copies of a depot, as equal blocks: each is a route, and every customer is on one of them.

The depots are the places at which a time or a load may fall. They count as one, with the cheapest of their arcs.
"""

from __future__ import annotations

from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Variable
from fzn_backend.model.ordering.orders import Skeleton
from fzn_backend.posting.encoder import Encoder, Literal
from fzn_backend.posting.recognition.routes import Arc, Growth, arc_assignments, growth_along
from fzn_backend.posting.structures import Route
from fzn_backend.specialists.blocks.decomposition import LARGEST_NUMBER, Decomposition, Family, NoBlocksError
from fzn_backend.specialists.blocks.functions import Functions
from fzn_backend.specialists.blocks.kinds import UNTOLD, Kind
from fzn_backend.specialists.blocks.network import Network
from fzn_backend.specialists.blocks.ng_routes import NgRoutes
from fzn_backend.specialists.blocks.relations import Relations

USUAL_LEVELS = 250  # A quantity is counted in so many steps, unless some arc would then add nothing to it.
MOST_LEVELS = 2000
MEMORIES = 5, 3, 1, 0  # A route remembers so many neighbours of each place: the most that its network has room for.
Weights = dict[int, int]  # of the cost, by root
Costs = dict[Arc, int]


class Link(NamedTuple):
    """An arc between customers, or the best of those between a customer and the depots."""

    cost: int
    rise: int
    literal: Literal


class Quantity(NamedTuple):
    spans: list[tuple[int, int]]  # by place
    gaps: dict[Arc, int]
    customers: list[int]

    def inner_gaps(self) -> list[int]:
        inner = set(self.customers)
        return [gap for (tail, head), gap in self.gaps.items() if tail in inner and head in inner]

    def freedom(self) -> float:
        """The fewer arcs fit between a place's bounds, the more the quantity says."""
        return fmean(self.spans[place][1] - self.spans[place][0] for place in self.customers) / fmean(self.inner_gaps())


def decompose_route(encoder: Encoder, skeleton: Skeleton, route: Route) -> Decomposition:
    """Only at the root."""
    is_reversed = all(quantity.trend <= 0 for quantity in route.quantities)
    encoder.engine.set_hasty(True)
    try:
        arcs, growths = growth_along(encoder, route, is_reversed)
    finally:
        encoder.engine.set_hasty(False)
    quantity = min(_quantities(encoder, growths), key=Quantity.freedom, default=None)
    if quantity is None:
        raise NoBlocksError("nothing grows along the routes of its circuit")
    weights, constant = skeleton.expansion or ({}, 0)
    weights, costs = dict(weights), dict.fromkeys(sorted(arcs), 0)
    for item, growth in zip(route.quantities, growths, strict=True):
        constant += _price_levels(encoder, item.levels, growth, set(quantity.customers), weights, costs)
    literals, least = _price_links(encoder, route, is_reversed, weights, costs)
    constant += least
    if not 0 < max(map(abs, costs.values())) <= LARGEST_NUMBER or abs(constant) > LARGEST_NUMBER:
        raise NoBlocksError("the arcs of its circuit have no costs, or huge ones")
    spans, gaps, customers = quantity
    floor, top = min(spans[place][0] for place in customers), max(spans[place][1] for place in customers)
    grain = min((top - floor) // USUAL_LEVELS + 1, *quantity.inner_gaps())
    if (top - floor) // grain > MOST_LEVELS:
        raise NoBlocksError("its routes have too many states")
    places, last = {place: number for number, place in enumerate(customers, 1)}, (top - floor) // grain
    links: dict[Arc, Link] = {}
    spend(len(costs))
    for (tail, head), cost in costs.items():
        arc, gap = (places.get(tail, 0), places.get(head, 0)), gaps[tail, head]
        if all(arc):
            links[arc] = Link(cost, min(gap // grain, last + 1), literals[tail, head])
            continue
        first, latest = (spans[tail][0] + gap - floor) // grain, (spans[head][1] - gap - floor) // grain
        rise = min(max(first if arc[1] else last - latest, 0), last + 1) if any(arc) else 0
        known = links.get(arc) or Link(cost, rise, UNTOLD)
        links[arc] = Link(min(cost, known.cost), min(rise, known.rise), UNTOLD)
    levels = [
        (0, last),
        *(((spans[place][0] - floor) // grain, (spans[place][1] - floor) // grain) for place in places),
    ]
    network, memory = _network(encoder, links, levels)
    entries, told = [[(head - 1, 1)] if head else [] for _, head in links], [[link.literal for link in links.values()]]
    kind = Kind(network, [link.cost for link in links.values()], entries, told, len(spans) - len(customers))
    description = (
        f"{kind.copies} routes, with {network.size()} arcs and a memory of {memory} neighbours; "
        f"the visits to {len(customers)} places join them"
    )
    rows = len(customers)
    return Decomposition([Family(kind, told, frozenset())], [1] * rows, [True] * rows, constant, description)


def _quantities(encoder: Encoder, growths: list[Growth]) -> Iterator[Quantity]:
    for levels, gaps in growths:
        spend(len(gaps) // 2)
        depots = {head for (_, head), gap in gaps.items() if gap < 0}
        depots |= {head for (tail, head), gap in gaps.items() if gap == 0 and tail not in depots}
        customers = sorted({tail for tail, head in gaps if head not in depots} - depots)
        quantity = Quantity(list(map(encoder.bounds, levels)), gaps, customers)
        if depots and len(customers) >= len(levels) // 4 and quantity.inner_gaps():
            yield quantity


def _price_levels(
    encoder: Encoder, levels: dict[int, Variable], growth: Growth, customers: set[int], weights: Weights, costs: Costs
) -> int:
    """If the last level of each route has a weight, moves that to the arcs which add up to it. Returns a constant."""
    ends = {head for tail, head in costs if tail in customers} - customers
    aliases = [encoder.simplified.resolve(levels[end].index) for end in ends if end in levels]
    roots = {root: offset for scale, root, offset in aliases if scale == 1}
    weight = min((weights.get(root, 0) for root in roots), default=0)
    if len(roots) < len(ends) or weight <= 0:
        return 0
    spend(len(costs))
    for root in roots:
        weights[root] -= weight
    for tail, head in costs:
        if head in customers or head in ends:
            first = 0 if tail in customers else encoder.bounds(growth.levels[tail])[0]
            costs[tail, head] += weight * (first + growth.gaps[tail, head])
    return -weight * sum(roots.values())


def _price_links(
    encoder: Encoder, route: Route, is_reversed: bool, weights: Weights, costs: Costs
) -> tuple[dict[Arc, Literal], int]:
    """Adds what follows from a link to the cost of its arc. Returns the arcs' literals, and the least of all else."""
    simplified = encoder.simplified
    functions = Functions(simplified, Relations(simplified))
    for lookup in encoder.named("array_int_element"):
        functions.define(lookup)
    tables, offset, least, _ = functions.sum(weights)
    extras, literals = dict[tuple[int, int], int](), {}
    for root, table in tables.items():
        low = min(table)
        extras |= {(root, value): cost - low for value, cost in zip(functions.choices[root].values, table, strict=True)}
    spend(len(extras) + 2 * len(costs))
    for arc in costs:
        given = arc_assignments(simplified, route, arc[::-1] if is_reversed else arc) or []
        costs[arc] += sum(extras.pop((root.index, value), 0) for root, value in given)
        literals[arc] = encoder.equals(encoder.view(given[0][0]), given[0][1]) if given else UNTOLD
    return literals, offset + least


def _network(encoder: Encoder, links: dict[Arc, Link], spans: list[tuple[int, int]]) -> tuple[Network, int]:
    moves: list[list[tuple[int, int]]] = [[] for _ in spans]
    nearest: list[list[tuple[int, int]]] = [[] for _ in spans]
    spend(len(links))
    for option, ((tail, head), link) in enumerate(links.items()):
        moves[tail].append((head, option))
        if tail and head and (back := links.get((head, tail))):
            nearest[tail].append((link.cost + back.cost, head))
    for memory in MEMORIES:
        neighbours = [[place for _, place in sorted(row)[:memory]] for row in nearest]
        routes = NgRoutes(moves, [link.rise for link in links.values()], spans, neighbours)
        network = routes.network(tuning.ROUTE_ARCS)
        encoder.engine.add_effort(routes.work)
        if network:
            return network, memory
    raise NoBlocksError("its routes have too many states")
