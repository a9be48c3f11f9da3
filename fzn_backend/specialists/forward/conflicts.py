"""Gathers the clauses that forbid pairs of values, such as a night shift and then an early one, into a few rows.

If each of some values of one variable clashes with each of some values of another, at most one of them all is taken.
"""

from __future__ import annotations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term
from fzn_backend.specialists.forward.algebra import Guard, sum_of
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Conditional
from fzn_backend.specialists.forward.translation import Translation


def gather_conflicts(translation: Translation, constraints: list[Constraint]) -> None:
    """Once all the roots have nodes. It settles those clauses."""
    algebra = translation.algebra
    guards: dict[tuple[Term, int], Guard | None] = {}
    clashes: dict[tuple[Node, Node], dict[int, list[int]]] = {}
    for clause in constraints:
        if clause.name != "bool_clause" or len(clause.arguments[0]) + len(clause.arguments[1]) != 2:
            continue
        literals = [(term, value) for value, terms in enumerate(clause.arguments[:2]) for term in terms]
        for literal in literals:
            if literal not in guards:
                spend()
                guards[literal] = _guard_of(translation, *literal)
        first, second = guards[literals[0]], guards[literals[1]]
        if first and second and first.node is not second.node and len(clause.arguments) == 2:
            first, second = (first, second) if first.node.number < second.node.number else (second, first)
            clashes.setdefault((first.node, second.node), {}).setdefault(first.value, []).append(second.value)
            translation.settled.add(clause)
    for (one, other), by_value in clashes.items():
        alike: dict[frozenset[int], list[int]] = {}
        for value, values in by_value.items():
            alike.setdefault(frozenset(values), []).append(value)
        for others, values in alike.items():
            taken = [Guard(one, value) for value in values] + [Guard(other, value) for value in sorted(others)]
            algebra.require(sum_of([(-1, algebra.indicator(guard)) for guard in taken], 1))


def _guard_of(translation: Translation, term: Term, value: int) -> Guard | None:
    """The `x = v` that holds just when the Boolean has that value, if there is one."""
    scale, node, offset = translation.operand(term)
    if isinstance(node, Conditional) and node.is_indicator() and scale + offset == value:
        return Guard(node.guard, node.wanted)
    return None
