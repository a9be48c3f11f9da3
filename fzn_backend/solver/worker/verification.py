"""`--verify`: holds a solution against the model as it was read."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base.errors import VerificationError
from fzn_backend.model.data import Term
from fzn_backend.model.meaning import find_violation
from fzn_backend.posting.problem import Problem


def verify(problem: Problem, found_value: Callable[[Term], int], cost: int) -> None:
    model, value_of = problem.model, problem.polarity.restored(found_value)
    violation = find_violation(model, value_of)
    if cost != problem.sign * value_of(model.objective):
        violation = "its objective is not the one that it claims"
    # What was checked must be what is printed, and what the later goals have to beat.
    for term in [*model.goal_terms, *problem.output_terms]:
        if value_of(term) != found_value(term):
            violation = f"{term} does not have the value that its definition gives it"
    if violation:
        raise VerificationError(f"sber found a wrong solution, and withheld it: {violation}; please report this")
