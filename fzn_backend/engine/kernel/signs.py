"""Signed variables and literals, for uncompiled code. native.pxd has the same for compiled code.

Variable 2n is the n-th variable, and 2n + 1 is minus it. A literal is a plain pair, as that is what Cython converts to
and from a C value at no cost, so its two fields are named by functions.
"""


def opposite(variable: int) -> int:
    return variable ^ 1


def index_of(variable: int) -> int:
    return variable >> 1


def side_of(variable: int) -> int:
    return variable & 1


def plus_side(variable: int) -> int:
    return variable & ~1


def on_side(variable: int, side: int) -> int:
    """The variable itself for side 0, and its opposite for side 1."""
    return variable ^ side


def variable_of(literal: tuple[int, int]) -> int:
    return literal[0]


def bound_of(literal: tuple[int, int]) -> int:
    return literal[1]
