"""How the graph computes each function and global constraint of FlatZinc."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import prod
from operator import add
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.specialists.forward.algebra import Algebra, DenseTable, sum_of
from fzn_backend.specialists.forward.automata import run
from fzn_backend.specialists.forward.checks import LexicalOrder, ValueChain
from fzn_backend.specialists.forward.functions import Element, Repeats
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.sums import Lookup, Sum, Table, UnknownFormError

NOTHING = IntegerSet([])


def element(algebra: Algebra, index: Operand, entries: list[Operand]) -> Operand:
    """The index counts from one."""
    if not entries:
        raise UnknownFormError
    scale, node, offset = index = algebra.within(index, 1, len(entries))
    chosen = [entries[scale * value + offset - 1] for value in range(node.low, node.high + 1)]
    return chosen[0] if len(chosen) == 1 else algebra.add(Element(index.node, node.low, chosen))


def _power(algebra: Algebra, base: Operand, exponent: Operand) -> Operand:
    count = exponent.value_if_fixed()
    if count is None or not 0 <= count <= LIMIT.bit_length():
        raise UnknownFormError
    return reduce(algebra.product, [base] * count, algebra.constant(1))


def _repeats(algebra: Algebra, operands: list[Operand], exceptions: IntegerSet = NOTHING) -> Operand:
    if len(operands) < 2:
        return algebra.constant(0)
    lows, highs = zip(*map(Operand.bounds, operands), strict=True)
    low, high = min(lows), max(highs)
    if (
        high - low > tuning.LOOKUP_ENTRIES
        or max(high, -low, *(abs(operand.offset) for operand in operands)) > LIMIT // 4
    ):
        raise UnknownFormError
    return algebra.add(Repeats(operands, low, high, list(exceptions & IntegerSet.between(low, high))))


def _nvalue(algebra: Algebra, operands: list[Operand]) -> Operand:
    return _repeats(algebra, operands).scaled(-1, len(operands))


def _lex(algebra: Algebra, xs: list[Operand], ys: list[Operand], is_strict: bool) -> Operand:
    allows_tie = len(xs) + is_strict <= len(ys)
    operands = [operand for pair in zip(xs, ys, strict=False) for operand in pair]
    return algebra.add(LexicalOrder(operands, allows_tie)) if operands else algebra.constant(not allows_tie)


def _value_chain(algebra: Algebra, operands: list[Operand]) -> Operand:
    return algebra.add(ValueChain(operands)) if operands else algebra.constant(0)


def _value_precede(algebra: Algebra, before: int, after: int, operands: list[Operand]) -> Operand:
    def rank(operand: Operand) -> Operand:
        matches = [algebra.truth(sum_of(((1, operand),), -value), is_equation=True) for value in (before, after)]
        return algebra.linear(sum_of(enumerate(matches, 1)))

    return _value_chain(algebra, list(map(rank, operands)))


def _dense(algebra: Algebra, keys: list[Operand], cells: list[int], width: int) -> tuple[Sum, DenseTable]:
    """The subscript of the keys, and a table that all constraints with these rows and these bounds share."""
    bounds = list(map(Operand.bounds, keys))
    sizes = [high - low + 1 for low, high in bounds]
    if not (width and cells) or prod(sizes) > min(tuning.LOOKUP_ENTRIES, tuning.ENTRIES_FOR_A_RANGE * len(cells)):
        raise UnknownFormError
    strides = [prod(sizes[place + 1 :]) for place in range(len(keys))]
    origin = sum(stride * low for stride, (low, _) in zip(strides, bounds, strict=True))
    if (name := (id(cells), width, *bounds)) not in algebra.dense_tables:
        spend(1 + (len(cells) + prod(sizes)) // 16)
        size, subscripts = prod(sizes), [0] * (len(cells) // width)
        for column, (stride, (low, high)) in enumerate(zip(strides, bounds, strict=True)):
            steps = [stride * (cell - low) if low <= cell <= high else size for cell in cells[column::width]]
            subscripts = list(map(add, subscripts, steps))
        misses, results = [1] * size, [cells[width - 1]] * size
        for subscript, result in zip(subscripts, cells[width - 1 :: width], strict=True):
            if subscript < size:
                misses[subscript], results[subscript] = 0, result
        algebra.dense_tables[name] = DenseTable(cells, Table(misses), Table(results if width > len(keys) else [0]))
    return sum_of(zip(strides, keys, strict=True), -origin), algebra.dense_tables[name]


def _table_miss(algebra: Algebra, operands: list[Operand], cells: list[int]) -> Operand:
    subscript, table = _dense(algebra, operands, cells, len(operands))
    return algebra.add(Lookup(subscript, table.misses))


def table_function(algebra: Algebra, keys: list[Operand], cells: list[int]) -> Operand:
    """The last column of a table in which the others decide it."""
    subscript, table = _dense(algebra, keys, cells, len(keys) + 1)
    if table.misses.most:
        algebra.within(algebra.add(Lookup(subscript, table.misses)), 0, 0)
    return algebra.add(Lookup(subscript, table.results))


class Recipe(NamedTuple):
    letters: str  # one for each argument: o operands, - constants, and r the result
    compute: Callable[..., Operand]  # without a result, it gives a violation


FUNCTIONS = {
    "int_times": Recipe("oor", Algebra.product),
    "int_div": Recipe("oor", Algebra.quotient),
    "int_mod": Recipe("oor", Algebra.remainder),
    "int_pow": Recipe("oor", _power),
    "int_pow_fixed": Recipe("oor", _power),
    "int_min": Recipe("oor", lambda algebra, *operands: algebra.minimum(list(operands))),
    "int_max": Recipe("oor", lambda algebra, *operands: algebra.maximum(list(operands))),
    "int_abs": Recipe("or", lambda algebra, operand: algebra.maximum([operand, operand.scaled(-1)])),
    "array_int_minimum": Recipe("ro", Algebra.minimum),
    "array_int_maximum": Recipe("ro", Algebra.maximum),
    "array_int_element": Recipe("o-r", Algebra.lookup),
    "array_bool_element": Recipe("o-r", Algebra.lookup),
    "array_var_int_element": Recipe("oor", element),
    "array_var_bool_element": Recipe("oor", element),
    "sber_nvalue": Recipe("ro", _nvalue),
    "sber_cost_regular": Recipe("o-----r", run),
    "sber_regular": Recipe("o----", run),
    "sber_all_different": Recipe("o", _repeats),
    "sber_all_different_except": Recipe("o-", _repeats),
    "sber_lex_int": Recipe("oo-", _lex),
    "sber_lex_bool": Recipe("oo-", _lex),
    "sber_seq_precede_chain": Recipe("o", _value_chain),
    "sber_value_precede": Recipe("--o", _value_precede),
    "sber_table_int": Recipe("o-", _table_miss),
    "sber_table_bool": Recipe("o-", _table_miss),
}
