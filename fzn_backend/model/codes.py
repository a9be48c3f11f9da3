"""Real numbers as integers of the kernel, in the same order.

An even code stands for one double, and an odd one for all the reals between its neighbours, or beyond the last. So `x >
2.5` is a bound just as `x >= 2.5` is, and minus a code is the code of minus the number. To fit in 62 bits, only every
eighth double has an even code below 2^-128 and above 2^128.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.model.bits import INFINITE_BITS, LEAST_FULL_BITS, MOST_FULL_BITS, bits_of, double_of

CODED = -1  # in the place of a denominator: the integer is a code


def code_of(value: float) -> int:
    """An infinity has the code of the reals beyond the last double."""
    bits = min(bits_of(-value if value < 0 else value + 0.0), INFINITE_BITS - 1)
    full = min(max(bits, LEAST_FULL_BITS), MOST_FULL_BITS) - LEAST_FULL_BITS
    code = 2 * (full + ((bits - full) >> 3)) + (1 if (bits - full) & 7 else 0)
    return -code if value < 0 else code


def point_at(rank: int) -> float:
    """The double that has twice this for its code."""
    full = min(max(rank - (LEAST_FULL_BITS >> 3), 0), MOST_FULL_BITS - LEAST_FULL_BITS)
    return double_of(full + (min(rank - full, (INFINITE_BITS - full) >> 3) << 3))


def least_of(code: int) -> float:
    """The greatest double that no number with this code lies below."""
    return point_at(code >> 1) if code >= 0 else -point_at((1 - code) >> 1)


def float_of(code: int) -> float:
    """The double with this code, or the next one towards zero."""
    return point_at(code >> 1) if code >= 0 else -point_at(-code >> 1)


def as_number(numerator: int, denominator: int) -> float:
    """What an integer of the model stands for. The denominator is 0 if that is itself."""
    if denominator == CODED:
        return float_of(numerator)
    return numerator / denominator if denominator else numerator
