"""States what a row with a big M says once that M is switched off, as a conditional row of its own.

In doubles, `x + 1e12 * b <= 1000000000000.3` has lost most of the 0.3, and the simplex cannot see the x beside the M.
So the limit that is left is worked out exactly.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from fzn_backend.model.data import Constraint, FloatVariable, Model, Variable
from fzn_backend.model.decimals import PRINTED_DIGITS, fraction_of, reading_of
from fzn_backend.model.presolve.bounds import is_bounded
from fzn_backend.model.presolve.float_forms import new_variable
from fzn_backend.model.real_system import Comparison, Number, RealSystem
from fzn_backend.reals.arithmetic.numbers import exactly, span_of

BIG = 1e7  # times the largest weight of a real


def sharpen_big_m(model: Model, system: RealSystem, weights: list[float], terms: list[Any], limit: float) -> None:
    """For the inequality with these arguments, which is the system's last relation."""
    row = system.relations[-1]
    largest = max((abs(weight.value) for term, weight in row.terms.items() if term in system.ranges), default=0)
    # Each of these integers is taken at the end that leaves the least room.
    ends = {
        term: term.domain.high if weight.value > 0 else term.domain.low
        for term, weight in row.terms.items()
        if 0 < BIG * largest <= abs(weight.value) and term.domain and is_bounded(term.domain)
    }
    is_cancelled = 0 < BIG * max(largest, abs(row.limit.value)) <= abs(limit)  # by a big M that is fixed
    if not (ends or (is_cancelled and largest)):
        return
    room = fraction_of(limit)
    for weight, term in zip(weights, terms, strict=True):
        if not isinstance(term, FloatVariable):
            room -= fraction_of(weight) * fraction_of(term)
            continue
        numerator, denominator, _ = model.fractions[term]
        if not isinstance(numerator, Variable):
            room -= fraction_of(weight) * Fraction(numerator, denominator)
        elif numerator in ends:
            room -= fraction_of(weight) * Fraction(ends[numerator], denominator)

    is_off = new_variable(model)
    signs = [-1 if row.terms[term].value > 0 else 1 for term in ends]
    least = sum(sign * end for sign, end in zip(signs, ends.values(), strict=True))
    model.constraints.append(Constraint("int_lin_le_reif", (signs, list(ends), least, is_off)))

    _, is_exact, error, doubt = reading_of(limit)
    if not is_exact and float(f"{limit:.{PRINTED_DIGITS - 1}g}") != limit:
        doubt += error  # the compiler has cut off digits that matter here
    others = {term: weight for term, weight in row.terms.items() if term not in ends}
    value, rounding = exactly(room)
    # The row as it was must not be the tighter of the two.
    system.relations[-1] = row._replace(limit=Number(span_of(row.limit)[1], 2 * row.limit.error))
    sharp = Comparison(others, row.kind, Number(value, rounding + doubt), new_variable(model), doubt=doubt)
    model.constraints.append(Constraint("array_bool_and", ([is_off, row.control], sharp.control)))
    system.relations.append(sharp)
