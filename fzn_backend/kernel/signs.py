"""Signed variables, for uncompiled code: 2n is the n-th variable and 2n + 1 minus it. native.pxd has the same."""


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
