"""Shows that an objective is unbounded: by a direction that lowers the cost and never leaves the solutions."""

from __future__ import annotations

from fractions import Fraction
from itertools import compress
from math import inf

from fzn_backend.engine.kernel.signs import plus_side, side_of
from fzn_backend.model.data import Variable
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.posting.encoder import TRUE
from fzn_backend.reals.arithmetic.dependence import exact_solution
from fzn_backend.reals.arithmetic.numbers import ZERO, fraction_within
from fzn_backend.reals.propagation.encoding import RealEncoding, RealRow
from fzn_backend.reals.relaxation.assembly import add_row, unbounded_rows
from fzn_backend.reals.relaxation.program import RealProgram
from fzn_backend.reals.relaxation.scaling import column_units

RAY_WORK = 200_000_000  # The search for a direction in which the cost falls without end gets this much work.


class Rays:
    """A direction moves only variables that stand in linears alone. Some multiple of it is whole on the integers."""

    def __init__(self, reals: RealEncoding, cost: int) -> None:
        self.reals, self.cost = reals, cost
        self.integer_rows = list(unbounded_rows(reals))
        encoder, simplified = reals.encoder, reals.encoder.simplified
        pinned = {own for _, *members in reals.functions for own in members} | {table.result for table in reals.tables}
        for constraint in simplified.constraints:
            terms = [term for own in constraint.arguments for term in (own if isinstance(own, list) else [own])]
            for term in () if linear_form(constraint) else terms:
                if isinstance(term, Variable):
                    pinned.add(encoder.variables[simplified.resolve(term.index)[1]])
        self.spans = {own: (-float(low == -inf), float(high == inf)) for own, (low, high) in reals.ranges.items()}
        for variable, domain in zip(encoder.variables, simplified.domains, strict=True):
            self.spans.setdefault(variable, (-float(domain.low < -LIMIT), float(domain.high > LIMIT)))
        self.spans = {own: span for own, span in self.spans.items() if own > 0 and own not in pinned and any(span)}

    def exist(self, holding: list[RealRow]) -> bool:
        """For a solution at which these rows hold."""
        if plus_side(self.cost) not in self.spans:
            return False
        rows = [
            RealRow({own: weight for own, weight in terms.items() if own in self.spans}, kind.replace("lt", "le"), ZERO)
            for terms, kind, *_ in [*holding, *self.integer_rows]
        ]
        units = column_units(rows, dict.fromkeys(self.spans, (-inf, inf)), set())
        places = {variable: place for place, variable in enumerate(self.spans)}
        sign = -1.0 if side_of(self.cost) else 1.0
        costs = [sign * (variable == plus_side(self.cost)) for variable in places]
        program = RealProgram(self.reals.engine.trail, [units[variable] for variable in places], costs, 0.0)
        for variable, (low, high) in self.spans.items():
            program.set_bounds(places[variable], low * units[variable], high * units[variable])
        for row in rows:
            add_row(program, row._replace(condition=TRUE), places)
        values = program.optimum(RAY_WORK)
        if values is None:
            return False
        ray = {own: values[place] if abs(values[place]) > 1e-13 * units[own] else 0.0 for own, place in places.items()}
        is_within = all(not step or self.spans[own][step > 0] for own, step in ray.items())
        if not (is_within and sign * ray[plus_side(self.cost)] < 0):
            return False
        return self._is_near_ray(rows, {variable: step for variable, step in ray.items() if step})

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
