"""Shows that an objective is unbounded: by a direction that lowers the cost and never leaves the solutions."""

from __future__ import annotations

from math import copysign, fsum, inf, isfinite

from fzn_backend import tuning
from fzn_backend.kernel.signs import plus_side, side_of
from fzn_backend.model.data import Variable
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import TRUE
from fzn_backend.presolve.linear_form import linear_form
from fzn_backend.reals.assembly import add_row, unbounded_rows
from fzn_backend.reals.encoding import RealEncoding, RealRow
from fzn_backend.reals.numbers import ZERO
from fzn_backend.reals.program import RealProgram
from fzn_backend.reals.scaling import column_units

MOST_ERROR = 1e-9  # of the simplex in a row, relative to its terms
SWEEPS = 100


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
        values = program.optimum(tuning.RAY_WORK)
        if values is None:
            return False
        ray = {own: values[place] if abs(values[place]) > 1e-13 * units[own] else 0.0 for own, place in places.items()}
        is_within = all(not step or self.spans[own][step > 0] for own, step in ray.items())
        return is_within and sign * ray[plus_side(self.cost)] < 0 and _polish(rows, ray)


def _polish(rows: list[RealRow], ray: dict[int, float]) -> bool:
    """Whether it keeps to the rows, once projections on them (Kaczmarz) have taken out the errors of the simplex.

    Each step changes in proportion to its size, so it keeps its sign.
    """
    for _ in range(SWEEPS):
        broken = [row for row in rows if not _keeps(row, ray)]
        if not broken:
            return True
        for row in broken:
            terms = {variable: weight.value * ray[variable] for variable, weight in row.terms.items()}
            size = sum(map(abs, terms.values()))
            if not 0 < size < inf or abs(excess := fsum(terms.values()) / size) > MOST_ERROR:
                return False
            for variable, term in terms.items():
                ray[variable] *= 1 - copysign(1, term) * excess
    return False


def _keeps(row: RealRow, ray: dict[int, float]) -> bool:
    """To fourteen digits, or as many as are known."""
    steps = [weight.value * ray[variable] for variable, weight in row.terms.items()]
    if not isfinite(sum(map(abs, steps))):
        return False
    total = fsum(steps)
    error = sum(
        (5e-15 * abs(weight.value) + weight.error) * abs(ray[variable]) for variable, weight in row.terms.items()
    )
    return (abs(total) if row.kind == "eq" else total) <= error
