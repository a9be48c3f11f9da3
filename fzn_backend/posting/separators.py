"""The separators that what has been posted calls for."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.cuts.point import Affine
from fzn_backend.cuts.pool import CutPool, Families, Separator
from fzn_backend.cuts.rounding import gomory_cuts, row_cuts
from fzn_backend.cuts.subtours import SubtourCuts
from fzn_backend.cuts.triangles import Arcs, Triangles
from fzn_backend.kernel.signs import bound_of, opposite, plus_side, side_of, variable_of
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View, negation
from fzn_backend.propagators.relaxation import Relaxation
from fzn_backend.simplex.program import Row


def cut_pool(encoder: Encoder, relaxation: Relaxation) -> CutPool:
    """Only at the root."""
    program, columns = relaxation.program, _Columns(encoder, relaxation.variables)
    rows: list[Row] = [(terms, *span) for terms, span in zip(program.rows, program.ranges, strict=True)]
    structural: Families = {
        "triangle cuts": [_equalities(columns), _orders(columns)] if tuning.TRIANGLE_CUTS else [],
        "subtour cuts": _subtours(columns) if tuning.SUBTOUR_CUTS else [],
    }
    general: Families = {
        "cover and rounding cuts": [row_cuts] if tuning.ROUNDING_CUTS else [],
        "Gomory cuts": [gomory_cuts] if tuning.GOMORY_CUTS else [],
    }
    return CutPool(program, rows, structural, general, encoder.applied)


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


def _equalities(columns: _Columns) -> Triangles:
    same: Arcs = {}
    different: Arcs = {}
    for first, second, literal in columns.encoder.sameness:
        for tail, head in ((first, second), (second, first)):
            columns.add_arc(same, tail, head, literal)
        columns.add_arc(different, first, second, negation(literal))
    return Triangles(same, different)


def _orders(columns: _Columns) -> Triangles:
    at_most: Arcs = {}
    below: Arcs = {}
    for ((_, first), (_, second)), limit, condition in columns.encoder.inequalities.differences.listed():
        if limit <= 0 and condition != TRUE and side_of(first) != side_of(second):
            tail, head = (second, opposite(first)) if side_of(first) else (first, opposite(second))
            for arcs in [at_most, below] if limit < 0 else [at_most]:
                columns.add_arc(arcs, tail, head, condition)
    return Triangles(at_most, below)


def _subtours(columns: _Columns) -> list[Separator]:
    separators: list[Separator] = []
    for arcs, loops in columns.encoder.circuits:
        own_arcs = [(tail, head, own) for tail, head, literal in arcs if (own := columns.of_literal(literal))]
        own_loops = [own for literal in loops if (own := columns.of_literal(literal))]
        if len(own_arcs) == len(arcs) and len(own_loops) == len(loops):
            separators.append(SubtourCuts(own_arcs, own_loops))
    return separators
