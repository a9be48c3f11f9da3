"""Signs that a verdict is due to the default bounds of unbounded integers, and not to the model."""

from __future__ import annotations

from fzn_backend.model.data import Model, Term, Variable
from fzn_backend.model.integer_set import LIMIT, UNBOUNDED, IntegerSet
from fzn_backend.model.presolve.bounds import implied_spans

PASSES = 4
# An unbounded integer gets this large only on its way to the limit. A product takes longer strides.
FAR, FAR_PRODUCT = 2**53, 2**31
PRODUCTS = ("int_times", "int_pow", "int_pow_fixed")


def is_far_out(model: Model, suspects: list[Variable], largest: dict[Variable, int]) -> bool:
    """Whether a suspect has come near the limit. `largest` has each one's greatest magnitude in a solution."""
    products: set[Term] = {constraint.arguments[2] for constraint in model.constraints if constraint.name in PRODUCTS}
    return any(largest.get(variable, 0) >= (FAR_PRODUCT if variable in products else FAR) for variable in suspects)


def is_forced_out(model: Model, domains: list[IntegerSet]) -> bool:
    """Whether the constraints push some variable past the limit, and do not contradict each other as soon."""
    for _ in range(PASSES):
        for constraint in model.constraints:
            for term, ends in implied_spans(constraint, domains):
                if isinstance(term, Variable):
                    low, high = (int(min(max(end, -UNBOUNDED), UNBOUNDED)) for end in ends)
                    domains[term.index] &= IntegerSet.between(low, high)
                    if not domains[term.index]:
                        return False
    return any(domain.low > LIMIT or domain.high < -LIMIT for domain in domains)
