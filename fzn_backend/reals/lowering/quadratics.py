"""Recognises a convex or concave quadratic form among the terms of a relation, as in the variance of a portfolio.

The envelopes of its products would hide that shape. So it is also stated as a sum of squares, whose tangents hold
everywhere. What rounding leaves of the form goes into the limit.
"""

from __future__ import annotations

from collections import Counter

from fzn_backend.model.data import Variable
from fzn_backend.model.real_system import Call, Comparison, Number
from fzn_backend.reals.arithmetic.numbers import ONE, ZERO, over, times
from fzn_backend.reals.lowering.derivation import Derivation
from fzn_backend.reals.lowering.translation import FloatTranslation

QUADRATIC_VARIABLES = 150  # A quadratic form is tested for convexity if it has at most this many variables.
Product = tuple[Number, Variable, Variable]
Square = tuple[float, dict[int, float]]  # a weight, and the weights of the sum that is squared
LARGEST_NUMBER = 1e50  # so that no product of a few sizes and weights overflows


def add_convex_forms(translation: FloatTranslation, derivation: Derivation) -> None:
    system = translation.system
    products = _products(derivation)
    for relation in list(system.relations):
        terms = {real: weight for real, weight in relation.terms.items() if real in products}
        form = [(times(weight, products[real][0]), *products[real][1:]) for real, weight in terms.items()]
        factors = list(dict.fromkeys(real for _, *pair in form for real in pair))
        sizes = [max(map(abs, derivation.span(real))) for real in factors]
        is_mixed = any(left is not right for _, left, right in form)
        is_moderate = sum(sizes) + sum(abs(weight.value) + weight.error for weight, *_ in form) < LARGEST_NUMBER
        if not (is_mixed and is_moderate) or len(factors) > QUADRATIC_VARIABLES:
            continue
        for sign in (ONE, -ONE):
            if found := _squares([(times(weight, sign), left, right) for weight, left, right in form], factors, sizes):
                squares, error = found
                implied = {real: -times(weight, sign) for real, weight in terms.items()}
                for weight, row in squares:
                    base, square = translation.new_real(), translation.new_real()
                    summands = [(Number(ratio), factors[place]) for place, ratio in row.items()]
                    translation.relate([(-ONE, base), *summands], "eq")
                    translation.add_function("pow", square, base, 2.0)
                    implied[square] = Number(weight)
                system.relations.append(Comparison(implied, "le", Number(error), is_implied=True))


def _products(derivation: Derivation) -> dict[Variable, Product]:
    """The reals that are multiples of a product of two others, looking through multiples of those."""
    multiples: dict[Variable, tuple[Number, Variable]] = {}
    products: dict[Variable, Product] = {}
    for definition, real in derivation.steps:
        if real in derivation.system.decided:
            continue
        if isinstance(definition, Comparison) and len(definition.terms) == 2 and definition.limit == ZERO:
            (other,) = (term for term in definition.terms if term is not real)
            weight = over(-definition.terms[other], definition.terms[real])
            inner, base = multiples.get(other, (ONE, other))
            multiples[real] = times(weight, inner), base
            if other in products:
                products[real] = times(weight, products[other][0]), *products[other][1:]
        elif isinstance(definition, Call):
            name, _, left, right = definition
            if name == "times" or (name == "pow" and derivation.span(right) == (2, 2)):
                right = right if name == "times" else left
                (first, left), (second, right) = multiples.get(left, (ONE, left)), multiples.get(right, (ONE, right))
                products[real] = times(first, second), left, right
    return products


def _squares(form: list[Product], factors: list[Variable], sizes: list[float]) -> tuple[list[Square], float] | None:
    """By Cholesky's method with pivoting, and by how much their sum may exceed the form. None if it is not convex."""
    places = {real: place for place, real in enumerate(factors)}
    matrix = [[0.0] * len(factors) for _ in factors]
    for number, left, right in form:
        matrix[places[left]][places[right]] += number.value / 2
        matrix[places[right]][places[left]] += number.value / 2
    magnitude = sum(abs(weight.value) * sizes[places[left]] * sizes[places[right]] for weight, left, right in form)
    squares, remaining = [], set(range(len(factors)))
    while remaining:
        pivot = max(sorted(remaining), key=lambda place: matrix[place][place] * sizes[place] ** 2)
        weight = matrix[pivot][pivot]
        if not weight * sizes[pivot] ** 2 > 1e-12 * magnitude:
            break
        row = {place: matrix[pivot][place] / weight for place in sorted(remaining) if matrix[pivot][place]}
        for first, ratio in row.items():
            for second, other in row.items():
                matrix[first][second] -= weight * ratio * other
        squares.append((weight, row))
        remaining.discard(pivot)
    entries = [(first, second, entry) for first, line in enumerate(matrix) for second, entry in enumerate(line)]
    left_over = sum(abs(entry) * sizes[first] * sizes[second] for first, second, entry in entries)
    if not (squares and left_over <= 1e-6 * magnitude):
        return None
    # An entry has been rounded once for each product that went into it, and three times for each square.
    repeats = max(Counter(frozenset(pair) for _, *pair in form).values())
    taken = sum(weight * sum(abs(part) * sizes[place] for place, part in row.items()) ** 2 for weight, row in squares)
    errors = sum(weight.error * sizes[places[left]] * sizes[places[right]] for weight, left, right in form)
    return squares, 1.01 * (left_over + errors) + 4e-16 * (len(squares) + 1 + repeats) * (magnitude + taken)
