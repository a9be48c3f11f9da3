"""A relaxation of a model in one form: every constraint is a sum of tables, one for each of its variables."""

from __future__ import annotations

from typing import NamedTuple

Table = tuple[int, ...]  # a number for each value of a variable
Ranges = tuple[tuple[int, int], ...]


class Choice(NamedTuple):
    """A variable. Each of its values is an *option*."""

    root: int  # -1 if the model has no such variable
    values: Table
    is_wide: bool = False  # It then lists only its two ends, and all its tables are linear.
    flagged: int | None = None  # if it is a Boolean that says whether the root has this value


class Row(NamedTuple):
    terms: dict[int, Table]  # by variable
    accepted: Ranges  # of the sum

    def is_cardinality(self) -> bool:
        return len({abs(number) for table in set(self.terms.values()) for number in table} - {0}) <= 1


class Statement(NamedTuple):
    """Every solution of the model meets all the rows, and costs the constant plus the costs of its options."""

    choices: dict[int, Choice]
    rows: list[Row]
    costs: dict[int, Table]
    constant: int


def clipped(accepted: Ranges, least: int, most: int) -> Ranges | None:
    """For a sum that lies between these. None if it accepts them all."""
    ranges = tuple((max(low, least), min(high, most)) for low, high in accepted if low <= most and high >= least)
    return None if ranges == ((least, most),) else ranges


def span_of(terms: dict[int, Table]) -> tuple[int, int]:
    return sum(map(min, terms.values())), sum(map(max, terms.values()))


def sparse(table: Table) -> tuple[Table, int]:
    """The table less its commonest number, and that number."""
    commonest = max(dict.fromkeys(table), key=table.count)
    return tuple(number - commonest for number in table), commonest
