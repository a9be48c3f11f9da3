"""The one record of a model's structure, over the model's variables, which every technique reads.

The globals for resources enter themselves as they are posted, and recognition/ finds the rest.
An entry is proved, so that it holds in every solution, unless its `is_proved` is false. Whatever prunes or bounds must
pass over such a guess.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.tours import Tour

PERMUTED_PART = 0.33  # A model is about a permutation if that has at least this part of its decisions.


class Task(NamedTuple):
    """It takes place if its choice is true or, if it has a mode, if its choice has that value."""

    start: Term
    duration: Term
    demand: Term = 1
    choice: Term = True
    mode: int | None = None


class Resource(NamedTuple):
    tasks: list[Task]
    capacity: Term = 1
    is_machine: bool = True  # whether no two tasks fit side by side
    constraint: Constraint | None = None  # the global that states it, unless disjunctions do
    setups: Sequence[list[int]] = ()  # if there are any, for each task the time that it waits after each other one
    is_implied: bool = False  # whether the globals keep the tasks of such disjunctions apart already


class Permutation(NamedTuple):
    """Its terms all differ. If it has an inverse, the values of each side are the indices of the other."""

    terms: list[Term]
    constraints: list[Constraint]  # those that say no more than this
    first: int = 1  # the index of the first term
    inverse: Sequence[Term] = ()
    inverse_first: int = 1


class ExactlyOne(NamedTuple):
    """Exactly one of some 0/1 variables is 1."""

    options: dict[int, Variable]  # numbered from zero, or in a square by their columns
    constraint: Constraint


class Square(NamedTuple):
    """A permutation that is written as a 0/1 matrix."""

    rows: list[ExactlyOne]
    columns: list[ExactlyOne]


class Fleet(NamedTuple):
    """Routes with a 0/1 variable for each arc, and one depot. It is only a guess."""

    arcs: list[list[Term]]  # by tail and head; the depot is last
    constraints: list[Constraint]  # those that give each customer one arc in and one out
    vehicles: int


class Quantity(NamedTuple):
    """A time, a load or a label that is passed along a route. How much each arc adds is for `growth_along` to prove."""

    levels: dict[int, Variable]  # by place
    trend: int  # 1 if it seems to grow along the arcs, -1 if against them, and otherwise 0


class Route(NamedTuple):
    """A circuit through some places. Several vehicles make one, with a copy of the depot for each."""

    links: Permutation | Square  # the successors, with the predecessors as their inverse
    has_loops: bool = False  # whether a place may be left out, as its own successor
    is_proved: bool = True  # a guessed route is only known to be a permutation
    quantities: Sequence[Quantity] = ()

    def size(self) -> int:
        return len(self.links.rows if isinstance(self.links, Square) else self.links.terms)


class BinPacking(NamedTuple):
    items: list[tuple[int, Variable]]  # the weight of each, and its bin
    first: int  # the value that stands for the first bin
    capacities: list[int]


class Structures:
    def __init__(self, tours: list[Tour]) -> None:
        self.resources: list[Resource] = []
        self.bottlenecks: list[list[Task]] = []  # tasks of cumulatives, of which no two fit side by side
        self.permutations: list[Permutation] = []
        self.exactly_ones: list[ExactlyOne] = []
        self.squares: list[Square] = []
        self.routes: list[Route] = []
        self.fleets: list[Fleet] = []
        self.tours = tours  # those that are stated by positions
        self.packings: list[BinPacking] = []

    def order_length(self, decisions: int) -> int:
        """Of the longest permutation or circuit, if the model is about that, and otherwise 0."""
        lengths = [len(permutation.terms) for permutation in self.permutations]
        lengths += [route.size() for route in self.routes] + [len(fleet.arcs) for fleet in self.fleets]
        longest = max(lengths, default=0)
        return longest if self.routes or self.fleets or self.tours or longest >= PERMUTED_PART * decisions else 0

    def summary(self) -> str:
        machines = [len(resource.tasks) for resource in self.resources if resource.is_machine]
        cumulatives = [len(resource.tasks) for resource in self.resources if not resource.is_machine]
        kinds = [
            ("machine", machines, "tasks"),
            ("cumulative resource", cumulatives, "tasks"),
            ("route", [route.size() for route in self.routes if route.is_proved], "places"),
            ("guessed route", [route.size() for route in self.routes if not route.is_proved], "places"),
            ("guessed fleet", [len(fleet.arcs) for fleet in self.fleets], "places"),
            ("running total", [len(item.levels) for route in self.routes for item in route.quantities], "variables"),
            ("tour", [len(tour.order) for tour in self.tours], "positions"),
            ("permutation", [len(permutation.terms) for permutation in self.permutations], "variables"),
            ("0/1 permutation", [len(square.rows) for square in self.squares], "rows"),
            ("exactly-one row", [len(row.options) for row in self.exactly_ones], "options"),
            ("bin packing", [len(packing.items) for packing in self.packings], "items"),
        ]
        found = [
            f"{len(sizes)} {name}{'s' if len(sizes) > 1 else ''} with {sum(sizes)} {parts}"
            for name, sizes, parts in kinds
            if sizes
        ]
        return ", ".join(found) or "none found"
