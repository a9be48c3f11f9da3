"""Makes the relaxation of a model with reals, from the rows of its reals and those of its integers."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from fzn_backend.engine.kernel.signs import plus_side, variable_of
from fzn_backend.lp.rows.assembly import integer_rows
from fzn_backend.lp.rows.size import relaxation_size
from fzn_backend.model.data import Variable
from fzn_backend.model.presolve.bounds import is_bounded
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.real_system import Number
from fzn_backend.posting.encoder import TRUE, View, negation
from fzn_backend.reals.arithmetic.numbers import ONE, ZERO, exactly, span_of
from fzn_backend.reals.arithmetic.rounding import sum_up
from fzn_backend.reals.propagation.encoding import RealEncoding, RealRow
from fzn_backend.reals.relaxation.envelopes import Envelopes
from fzn_backend.reals.relaxation.program import RealProgram
from fzn_backend.reals.relaxation.propagator import RealRelaxation
from fzn_backend.reals.relaxation.scaling import column_units

REAL_RELAXATION_TERMS = 200_000  # The relaxation of the reals has the rows of the integers up to this many terms.
LARGEST_SWITCH = 1e7  # a big M that is so many times the row's largest weight says next to nothing


def post_real_relaxation(reals: RealEncoding, cost: View) -> RealRelaxation:
    """Only at the root, after propagation."""
    encoder = reals.encoder
    rows = [*_real_rows(reals), *unbounded_rows(reals)]
    used = [*reals.ranges, plus_side(cost.variable), *(variable for row in rows for variable in row.terms)]
    used += [plus_side(variable_of(row.condition)) for row in rows]
    if relaxation_size(encoder) <= REAL_RELAXATION_TERMS:
        rows += _integer_rows(reals, set(used).difference(reals.ranges, [0]))
    named = dict.fromkeys([*used, *(variable for row in rows for variable in row.terms)])
    spans = {variable: reals.box.span(variable) for variable in named if variable > 0}
    spans |= {auxiliary: (0.0, 1.0) for auxiliary in named if auxiliary < 0}
    program = RealProgram(reals.box, column_units(rows, spans, spans.keys() - reals.ranges.keys()), cost.variable)
    for row in rows:
        program.add_plain_row(row)
    relaxation = RealRelaxation(Envelopes(program, reals.functions), encoder.checkpoint)
    reals.engine.install(relaxation)
    return relaxation


def _real_rows(reals: RealEncoding) -> Iterator[RealRow]:
    """A conditional row holds as it is once its condition does, and until then with a big M."""
    encoder = reals.encoder
    for row in reals.rows:
        if (truth := reals.engine.truth(row.condition)) is not None:
            if truth:
                yield row._replace(condition=TRUE)
            continue
        excuse = encoder.indicator(negation(row.condition))
        yield row._replace(condition=encoder.at_most(excuse, 0))
        for terms, _, limit, *_ in row.inequalities():
            room = sum_up(reals.span(terms)[1], -span_of(limit)[0])
            if 0 < room <= LARGEST_SWITCH * max((abs(weight.value) for weight in terms.values()), default=0):
                summands = [(weight, View(1, variable)) for variable, weight in terms.items()]
                yield reals.row([*summands, (Number(-room), excuse)], "le", limit, TRUE)
    for result, subscript, entries in reals.tables:
        values, selectors = reals.selectors(subscript, len(entries))
        views = list(map(encoder.indicator, selectors))
        summands = [(entries[value - 1], view) for value, view in zip(values, views, strict=True)]
        yield reals.row([*summands, (-ONE, View(1, result))], "eq", ZERO, TRUE)
        yield reals.row([(ONE, view) for view in views], "eq", ONE, TRUE)


def unbounded_rows(reals: RealEncoding) -> Iterator[RealRow]:
    """The linears over integers that have no bounds, which are too large for the exact relaxation."""
    encoder, simplified = reals.encoder, reals.encoder.simplified
    unbounded = {root for root, domain in enumerate(simplified.domains) if not is_bounded(domain)}
    if not unbounded:
        return
    for constraint in simplified.constraints:
        form = linear_form(constraint)
        variables = [term for term in form.terms if isinstance(term, Variable)] if form else []
        if form and any(simplified.root_of(variable) in unbounded for variable in variables):
            summands = zip(map(exactly, form.coefficients), encoder.views(form.terms), strict=True)
            yield reals.row(summands, "eq" if form.is_equation else "le", exactly(form.constant), TRUE)


def _integer_rows(reals: RealEncoding, wanted: set[int]) -> Iterator[RealRow]:
    for terms, (low, high) in integer_rows(reals.encoder, wanted).ranges.items():
        weights = {variable: exactly(weight) for weight, variable in terms if weight}
        least, most = reals.encoder.span(terms) if min(variable for _, variable in terms) >= 0 else (-inf, inf)
        if low == high or high < most:
            yield RealRow(weights, "eq" if low == high else "le", exactly(high))
        if least < low < high:
            yield RealRow(weights, "le", exactly(low)).mirrored()
