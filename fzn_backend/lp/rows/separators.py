"""The separators that what has been posted calls for."""

from __future__ import annotations

from functools import partial

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import bound_of, opposite, plus_side, side_of, variable_of
from fzn_backend.lp.cuts.aggregation import cover_cuts, gomory_cuts, rounding_cuts
from fzn_backend.lp.cuts.capacities import capacity_cuts
from fzn_backend.lp.cuts.completions import Job, completion_cuts
from fzn_backend.lp.cuts.counting import counting_cuts
from fzn_backend.lp.cuts.cut import Affine
from fzn_backend.lp.cuts.implications import Implications
from fzn_backend.lp.cuts.paths import path_cuts
from fzn_backend.lp.cuts.pool import CutPool, Family, Separator
from fzn_backend.lp.cuts.subtours import subtour_cuts
from fzn_backend.lp.cuts.support import Successors
from fzn_backend.lp.cuts.tangents import tangent_cuts
from fzn_backend.lp.cuts.triangles import Arcs, triangle_cuts
from fzn_backend.lp.rows.loads import circuit_loads
from fzn_backend.lp.simplex.program import Program
from fzn_backend.posting.constraints.permutations import arcs_and_loops, is_encodable
from fzn_backend.posting.constraints.scheduling import member_of
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View, negation, transformed
from fzn_backend.posting.probing import consequences
from fzn_backend.posting.structures import Permutation, Route

DENSE = "cover cuts", "rounding cuts", "Gomory cuts"


def cut_pool(encoder: Encoder, program: Program) -> CutPool:
    """This and the pool's rounds probe. They need the root, after propagation, with the relaxation paused."""
    columns = _Columns(encoder, program.variables)
    subtours, capacities, machines = _circuits(columns)
    structural: dict[str, list[Separator]] = {
        "triangle cuts": [_equalities(columns), _orders(columns)] if tuning.TRIANGLE_CUTS else [],
        "subtour cuts": subtours if tuning.SUBTOUR_CUTS else [],
        "capacity cuts": capacities if tuning.CAPACITY_CUTS else [],
        "completion cuts": [*machines, *_machines(columns, program)] if tuning.COMPLETION_CUTS else [],
        "tangents": [_tangents(columns)],
        "counting cuts": [counting_cuts] if tuning.COUNTING_CUTS else [],
        "path cuts": [path_cuts] if tuning.PATH_CUTS else [],
    }
    general: dict[str, list[Separator]] = {
        "implied cuts": [_implications(columns, program)] if tuning.IMPLIED_CUTS else [],
        "cover cuts": [cover_cuts] if tuning.COVER_CUTS else [],
        "rounding cuts": [rounding_cuts] if tuning.ROUNDING_CUTS else [],
        "Gomory cuts": [gomory_cuts] if tuning.GOMORY_CUTS else [],
    }
    first, second = (
        [Family(name, separator, name in DENSE) for name, separators in kinds.items() for separator in separators]
        for kinds in (structural, general)
    )
    return CutPool(program, first, second, encoder.applied)


class _Columns:
    def __init__(self, encoder: Encoder, variables: list[int]) -> None:
        self.encoder = encoder
        self.numbers = {variable: column for column, variable in enumerate(variables)}

    def of_view(self, view: View) -> Affine | None:
        """None if the relaxation does not have it."""
        (scale, variable, offset), (low, high) = view, self.encoder.bounds(view)
        if low == high:
            return 0, 0, low
        column = self.numbers.get(plus_side(variable))
        return None if column is None else (-scale if side_of(variable) else scale, column, offset)

    def of_literal(self, literal: Literal) -> Affine | None:
        low, high = self.encoder.engine.bounds(variable_of(literal))
        is_made = literal in self.encoder.booleans or negation(literal) in self.encoder.booleans
        has_view = is_made or high - low <= 1 or not low < bound_of(literal) <= high
        return self.of_view(self.encoder.indicator(literal)) if has_view else None

    def add_arc(self, arcs: Arcs, tail: int, head: int, literal: Literal) -> None:
        if affine := self.of_literal(literal):
            arcs.setdefault(tail, {})[head] = affine


def _equalities(columns: _Columns) -> Separator:
    same: Arcs = {}
    different: Arcs = {}
    for first, second, literal in columns.encoder.sameness:
        for tail, head in ((first, second), (second, first)):
            columns.add_arc(same, tail, head, literal)
        columns.add_arc(different, first, second, negation(literal))
    return partial(triangle_cuts, same, different)


def _orders(columns: _Columns) -> Separator:
    at_most: Arcs = {}
    below: Arcs = {}
    for ((_, first), (_, second)), limit, condition in columns.encoder.inequalities.differences.listed():
        if limit <= 0 and condition != TRUE and side_of(first) != side_of(second):
            tail, head = (second, opposite(first)) if side_of(first) else (first, opposite(second))
            columns.add_arc(at_most, tail, head, condition)
            if limit < 0:
                columns.add_arc(below, tail, head, condition)
    return partial(triangle_cuts, at_most, below)


def _circuits(columns: _Columns) -> tuple[list[Separator], list[Separator], list[Separator]]:
    """The separators of subtours, of capacity cuts, and of completion times along a single route."""
    machines: list[Separator] = []
    subtours: list[Separator] = []
    capacities: list[Separator] = []
    encoder = columns.encoder
    circuits: list[tuple[list[View], int, Route | None]] = [(views, 0, None) for views in encoder.successors]
    for route in encoder.structures.routes:
        if route.is_proved and isinstance(route.links, Permutation):
            circuits.append((encoder.views(route.links.terms), route.links.first, route))
    for views, first, stated in circuits:
        if not is_encodable(encoder, views, tuning.PERMUTATION_VALUES):
            continue
        arcs, literals = arcs_and_loops(encoder, views, first)
        loops = [loop for literal in literals if (loop := columns.of_literal(literal))]
        if len(loops) < len(views):
            continue
        successors: Successors = [{} for _ in views]
        for tail, head, literal in arcs:
            if (arc := columns.of_literal(literal)) and arc != (0, 0, 0):
                successors[tail][head] = arc
        subtours.append(partial(subtour_cuts, successors, loops))
        if stated is None or any(map(any, loops)):
            continue
        for levels, demands, floor, capacity in circuit_loads(encoder, stated):
            if sum(demands.values()) > capacity:
                capacities.append(partial(capacity_cuts, successors, demands, capacity))
            if len(levels) == len(views) - 1:
                jobs = [(transformed(levels[place], 1, -demand), demand, floor) for place, demand in demands.items()]
                machines += _completions(columns, jobs)
    return subtours, capacities, machines


def _machines(columns: _Columns, program: Program) -> list[Separator]:
    """Only for a cost of many terms. A makespan gains nothing that edge finding does not see."""
    encoder, bounds = columns.encoder, columns.encoder.bounds
    if len(program.objective_terms()) <= tuning.MAKESPAN_TERMS:
        return []
    machines = [item.tasks for item in encoder.structures.resources if item.is_machine and not item.is_implied]
    separators = []
    for tasks in machines + encoder.structures.bottlenecks:
        sure = [extent for extent, demand in (member_of(encoder, task) for task in tasks) if bounds(demand)[0] > 0]
        separators += _completions(columns, [(start, bounds(time)[0], bounds(start)[0]) for start, time in sure])
    return separators


def _completions(columns: _Columns, tasks: list[tuple[View, int, int]]) -> list[Separator]:
    jobs = [
        Job(column, length, release)
        for start, length, release in tasks
        if length and (column := columns.of_view(start))
    ]
    return [partial(completion_cuts, jobs)] if len(jobs) > 2 else []


def _tangents(columns: _Columns) -> Separator:
    pairs = [map(columns.of_view, (left, result)) for left, right, result in columns.encoder.products if left == right]
    return partial(tangent_cuts, [(base, square) for base, square in pairs if base and square])


def _implications(columns: _Columns, program: Program) -> Implications:
    encoder, variables = columns.encoder, program.variables
    sides = {variable + side: 2 * column + side for variable, column in columns.numbers.items() for side in (0, 1)}

    def probe(side: int, bound: int) -> list[tuple[int, int]]:
        """A literal that fails implies anything, such as that it is false."""
        found = consequences(encoder.engine, (variables[side // 2] + side % 2, bound))
        if found is None:
            return [(opposite(side), 1 - bound)]
        return [(sides[variable], least) for variable, least in found.items() if variable in sides]

    return Implications(probe, len(variables))
