"""A deterministic automaton as a chain of lookups: each state follows from the one before and a symbol.

A change is passed on only until the run is back in its old state. Each position has a violation of its own.
"""

from __future__ import annotations

from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.specialists.forward.algebra import Algebra, sum_of
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.sums import Lookup, UnknownFormError


def run(
    algebra: Algebra,
    word: list[Operand],
    symbols: IntegerSet,
    moves: list[int],
    start: int,
    accepting: IntegerSet,
    costs: list[int] | None = None,
) -> Operand:
    """Requires that it accepts, and returns the cost of its moves. At a rejected symbol the run begins afresh."""
    width = symbols.size()
    if len(symbols.ranges) != 1 or not 0 < start <= len(moves) // width:
        raise UnknownFormError
    firsts = moves[(start - 1) * width : start * width]
    resumed = [first or next(filter(None, moves[column::width]), start) for column, first in enumerate(firsts)]
    following = algebra.table([state or resumed[place % width] for place, state in enumerate(moves)])
    is_rejected = algebra.table([int(not state) for state in moves])
    state, subscripts = algebra.constant(start), []
    for symbol in word:
        known = algebra.within(symbol, symbols.low, symbols.high)
        subscripts.append(sum_of(((width, state), (1, known)), -width - symbols.low))
        algebra.within(algebra.add(Lookup(subscripts[-1], is_rejected)), 0, 0)
        state = algebra.add(Lookup(subscripts[-1], following))
    algebra.within(algebra.membership(state, accepting), 1, 1)
    paid = [algebra.add(Lookup(subscript, algebra.table(costs))) for subscript in subscripts] if costs else []
    return algebra.linear(sum_of([(1, cost) for cost in paid]))
