"""Whether sums that cancel in floating point cancel exactly, by Gaussian elimination over fractions.

Nearly parallel rows look like parallel ones in doubles, and yet meet far out. Where a variable has no bounds, only
exact arithmetic can tell the two apart.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from heapq import heapify, heappop, heappush

Equation = dict[int, Fraction]  # the weights of unknowns, whose sum is zero

NEAR = 1e-6  # how far an exact value may be from its guess, relative to that
MOST_BITS = 10**9  # of all the fractions that one elimination makes


def exact_solution(
    equations: list[Equation], guess: dict[int, float], checkpoint: Callable[[], None]
) -> dict[int, Fraction] | None:
    """One near the guess, in which no value is zero. None if it finds no such. It uses up the equations."""
    users: dict[int, set[int]] = {unknown: set() for unknown in guess}
    for place, equation in enumerate(equations):
        for unknown in equation:
            users[unknown].add(place)
    # The shortest equation goes first, which keeps the others sparse.
    queue = [(len(equation), place) for place, equation in enumerate(equations)]
    heapify(queue)
    steps: list[tuple[int, Equation]] = []  # an unknown, and the sum that it equals
    bits = 0
    while queue:
        length, place = heappop(queue)
        if not length or length != len(equation := equations[place]):
            continue
        if length == 1 or bits > MOST_BITS:
            return None
        equations[place] = {}
        for unknown in equation:
            users[unknown].remove(place)
        # To solve for a small term would magnify the errors of the guess.
        terms = {unknown: abs(weight * Fraction(guess[unknown])) for unknown, weight in equation.items()}
        least = max(terms.values()) / 1000
        pivot = min((unknown for unknown in terms if terms[unknown] >= least), key=lambda unknown: len(users[unknown]))
        divisor = -equation.pop(pivot)
        steps.append((pivot, {unknown: weight / divisor for unknown, weight in equation.items()}))
        for user in users.pop(pivot):
            checkpoint()
            other = equations[user]
            factor = other.pop(pivot)
            for unknown, weight in steps[-1][1].items():
                other[unknown] = total = other.get(unknown, 0) + factor * weight
                bits += 64 + total.denominator.bit_length()
                users[unknown].add(user)
                if not total:
                    del other[unknown]
                    users[unknown].remove(user)
            heappush(queue, (len(other), user))
    values = {unknown: Fraction(value) for unknown, value in guess.items()}
    for pivot, equation in reversed(steps):
        values[pivot] = sum((weight * values[unknown] for unknown, weight in equation.items()), Fraction())
        if not abs(values[pivot] / Fraction(guess[pivot]) - 1) <= NEAR:
            return None
    return values
