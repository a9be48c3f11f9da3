"""The constraints that the graph has no nodes for. model/meaning.py checks them, when a move looks good otherwise."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.meaning import is_satisfied
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.specialists.forward.checks import Opaque
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.sums import UnknownFormError

OPAQUE_WORK = 500  # This much work is charged for a check of a constraint that the graph does not know.
OPAQUE_TERM_WORK = 60  # A check of an unknown constraint is charged this much more for each entry of its arrays.
OPAQUE_PAIR_WORK = 8  # A check of a resource or of boxes is charged this much more for each pair of them.
MOST_OPAQUE_WORK = 100_000  # There is no graph if one check of an unknown constraint takes more work than this.
PAIRWISE = frozenset(["sber_disjunctive", "sber_cumulative", "sber_diffn", "sber_diffn_k"])


def checking_work(constraint: Constraint) -> int:
    """It is an error if that is too much for any search."""
    lengths = [len(argument) for argument in constraint.arguments if isinstance(argument, list)]
    pairs = max(lengths) ** 2 if constraint.name in PAIRWISE else 0
    work = OPAQUE_WORK + OPAQUE_TERM_WORK * sum(lengths) + OPAQUE_PAIR_WORK * pairs
    if work > MOST_OPAQUE_WORK:
        raise UnknownFormError
    return work


def opaque_node(simplified: Simplified, constraint: Constraint, operand_of: Callable[[Term], Operand]) -> Opaque:
    arguments, way, work = constraint.arguments, simplified.one_way.get(constraint), checking_work(constraint)
    terms = [term for argument in arguments for term in (argument if isinstance(argument, list) else [argument])]
    views = {term: simplified.resolve(term.index) for term in terms if isinstance(term, Variable)}
    places = {root: place for place, root in enumerate(dict.fromkeys(root for _, root, _ in views.values()))}

    def holds(values: list[int]) -> bool:
        simplified.checkpoint()
        known = {term: scale * values[places[root]] + offset for term, (scale, root, offset) in views.items()}
        is_excused = way is not None and bool(known.get(arguments[-1], arguments[-1])) != way
        return is_excused or is_satisfied(constraint, known.__getitem__)

    return Opaque([operand_of(simplified.model.variables[root]) for root in places], holds, work)
