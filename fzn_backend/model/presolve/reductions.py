"""The order of the reductions, and which variables they must leave their meaning."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.model.data import Variable, occurrences
from fzn_backend.model.presolve.different import recover_all_different
from fzn_backend.model.presolve.polarity import Polarity
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.presolve.twins import merge_twins


def reduce_model(simplified: Simplified) -> Polarity:
    """Apply the reductions. The result restores the hidden variables of a solution."""
    model = simplified.model
    if tuning.LEAST_DIFFERENT:
        recover_all_different(simplified)
    if tuning.MERGES_TWINS:
        merge_twins(simplified)
    mentions = [model.objective, model.goal_terms, model.search, *(output.terms for output in model.outputs)]
    mentions += [list(directive.arguments) for directive in model.directives]
    floats = []
    if model.reals:
        floats = [relation.source for relation in model.reals.relations if relation.source]
        mentions += model.reals.integers()
    visible = {simplified.root_of(variable) for variable in occurrences(Variable, mentions)}
    simplified.constraints += floats  # only so that their controls get polarities too
    polarity = Polarity(simplified, visible)
    if floats:
        kept = [item for item in simplified.constraints if item.name.startswith("float_")]
        simplified.float_ways = {id(item.arguments): simplified.one_way.get(item) for item in kept}
        simplified.constraints = [item for item in simplified.constraints if not item.name.startswith("float_")]
    return polarity
