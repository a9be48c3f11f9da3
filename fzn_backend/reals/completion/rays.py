"""Shows that an objective is unbounded: by a direction that lowers the cost and never leaves the solutions."""

from __future__ import annotations

from fractions import Fraction
from itertools import compress
from math import inf

from fzn_backend.engine.kernel.signs import plus_side, side_of
from fzn_backend.model.data import Variable, occurrences
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.reals.arithmetic.dependence import exact_solution
from fzn_backend.reals.arithmetic.numbers import ZERO, fraction_within
from fzn_backend.reals.propagation.encoding import RealEncoding, RealRow
from fzn_backend.reals.relaxation.assembly import unbounded_rows
from fzn_backend.reals.relaxation.program import RealProgram
from fzn_backend.reals.relaxation.scaling import column_units

RAY_WORK = 200_000_000  # The search for a direction in which the cost falls without end gets this much work.


class Rays:
    """A direction moves only variables that stand in linears alone. Some multiple of it is whole on the integers."""

    def __init__(self, reals: RealEncoding, cost: int) -> None:
        self.reals, self.cost = reals, cost
        self.integer_rows = list(unbounded_rows(reals))
        encoder, simplified = reals.encoder, reals.encoder.simplified
        pinned = {real for _, *members in reals.functions for real in members}
        pinned.update(table.result for table in reals.tables)
        others = [list(constraint.arguments) for constraint in simplified.constraints if not linear_form(constraint)]
        pinned.update(encoder.variables[simplified.root_of(term)] for term in occurrences(Variable, others))
        # The least and the greatest step of each variable that a direction may move.
        spans = {real: (-float(low == -inf), float(high == inf)) for real, (low, high) in reals.ranges.items()}
        for variable, domain in zip(encoder.variables, simplified.domains, strict=True):
            spans.setdefault(variable, (-float(domain.low < -LIMIT), float(domain.high > LIMIT)))
        self.spans = {key: span for key, span in spans.items() if key > 0 and key not in pinned and any(span)}

    def exist(self, holding: list[RealRow]) -> bool:
        """For a solution at which these rows hold."""
        if plus_side(self.cost) not in self.spans:
            return False
        rows = []
        for terms, kind, *_ in [*holding, *self.integer_rows]:
            moving = {variable: weight for variable, weight in terms.items() if variable in self.spans}
            rows.append(RealRow(moving, kind.replace("lt", "le"), ZERO))
        units = column_units(rows, dict.fromkeys(self.spans, (-inf, inf)), set())
        program = RealProgram(self.reals.box, units, self.cost)
        for variable, (low, high) in self.spans.items():
            program.set_bounds(program.columns[variable], low * units[variable], high * units[variable])
        for row in rows:
            program.add_plain_row(row)
        values = program.optimum(RAY_WORK)
        if values is None:
            return False
        steps = zip(units, values, strict=True)
        ray = {variable: step for variable, step in steps if abs(step) > 1e-13 * units[variable]}
        is_within = all(self.spans[variable][step > 0] for variable, step in ray.items())
        is_cheaper = ray.get(plus_side(self.cost), 0) * (-1 if side_of(self.cost) else 1) < 0
        return is_within and is_cheaper and self._is_near_ray(rows, ray)

    def _is_near_ray(self, rows: list[RealRow], steps: dict[int, float]) -> bool:
        """Whether some direction near this one keeps to the rows exactly."""
        weights = [
            {variable: fraction_within(*weight) for variable, weight in row.terms.items() if variable in steps}
            for row in rows
        ]
        is_tight = [row.kind == "eq" for row in rows]
        ray: dict[int, Fraction] | None = {variable: Fraction(step) for variable, step in steps.items()}
        # The errors of the simplex break some rows, which the next direction then runs along.
        while ray:
            totals = [sum(weight * ray[variable] for variable, weight in terms.items()) for terms in weights]
            broken = [place for place, total in enumerate(totals) if total > 0 or (total and is_tight[place])]
            if not broken:
                return True
            for place in broken:
                is_tight[place] = True
            equations = [dict(terms) for terms in compress(weights, is_tight)]
            ray = exact_solution(equations, steps, self.reals.encoder.checkpoint)
        return False
