"""Guesses at routes that are written with a 0/1 variable for each arc, and one depot that several vehicles leave.

MiniZinc drops the rows of such a matrix that have few open cells, so it is found by its shape in the output.
"""

from __future__ import annotations

from math import isqrt

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Term
from fzn_backend.model.presolve.linear_form import LinearForm, linear_form
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.recognition.permutations import fixed_value
from fzn_backend.posting.structures import Fleet

LEAST_PLACES = 5


def recognise_fleets(encoder: Encoder) -> None:
    simplified = encoder.simplified

    def roots(terms: list[Term]) -> frozenset[int]:
        return frozenset(simplified.root_of(term) for term in terms if fixed_value(simplified, term) is None)

    stated = {roots([*row.options.values()]): row.constraint for row in encoder.structures.exactly_ones}
    for output in simplified.model.outputs:
        size = isqrt(len(output.terms))
        if not (stated and size >= LEAST_PLACES and size * size == len(output.terms)):
            continue
        spend(len(output.terms) // 4)
        rows = [output.terms[size * place : size * place + size] for place in range(size)]
        lines = [(roots(rows[place]), roots(output.terms[place::size])) for place in range(size)]
        depots = [
            place for place, pair in enumerate(lines) if any(len(line) > 2 and line not in stated for line in pair)
        ]
        found = [stated[line] for pair in lines for line in pair if line in stated]
        if len(depots) == 1 and len(found) >= size:
            order = [*range(depots[0]), *range(depots[0] + 1, size), depots[0]]
            arcs = [[rows[tail][head] for head in order] for tail in order]
            limits = [*_limits(encoder, arcs[-1]), *_limits(encoder, [row[-1] for row in arcs])]
            if vehicles := min([size - 1, *limits]):
                encoder.structures.fleets.append(Fleet(arcs, found, vehicles))


def _limits(encoder: Encoder, line: list[Term]) -> list[int]:
    """That the model gives to the number of true variables in the line. Its constraints leave out the fixed ones."""
    simplified, limits = encoder.simplified, []
    open_terms = [term for term in line if fixed_value(simplified, term) is None]
    fixed = sum(fixed_value(simplified, term) or 0 for term in line)
    weights, origin = simplified.over_roots(LinearForm([1] * len(open_terms), open_terms, -fixed, False))
    for constraint in encoder.named("int_lin_le", "int_lin_eq", "bool_lin_le", "bool_lin_eq"):
        if len(open_terms) <= len(constraint.arguments[0]) <= len(line) and (form := linear_form(constraint)):
            stated, total = simplified.over_roots(form)
            if stated == weights:
                limits.append(max(total - origin, 0))
    return limits
