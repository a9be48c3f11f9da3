"""The order of the reductions, and which variables they must leave their meaning."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fzn_backend.base import tuning
from fzn_backend.model.data import Annotation, Variable
from fzn_backend.model.presolve.different import recover_all_different
from fzn_backend.model.presolve.polarity import Polarity
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.presolve.twins import merge_twins


def reduce_model(simplified: Simplified) -> Polarity:
    """The result restores the hidden variables of a solution."""
    model = simplified.model
    if tuning.LEAST_DIFFERENT:
        recover_all_different(simplified)
    if tuning.MERGES_TWINS:
        merge_twins(simplified)
    mentions = [model.objective, model.goal_terms, model.search, *(output.terms for output in model.outputs)]
    mentions += [list(directive.arguments) for directive in model.directives]
    floats = [own.source for own in model.reals.relations if own.source] if model.reals else []
    mentions += model.reals.integers() if model.reals else []
    visible = {simplified.resolve(variable.index)[1] for variable in _variables_in(mentions)}
    simplified.constraints += floats  # only so that their controls get polarities too
    polarity = Polarity(simplified, visible)
    if floats:
        kept = [own for own in simplified.constraints if own.name.startswith("float_")]
        simplified.float_ways = {id(own.arguments): simplified.one_way.get(own) for own in kept}
        simplified.constraints = [own for own in simplified.constraints if not own.name.startswith("float_")]
    return polarity


def _variables_in(items: Iterable[object]) -> Iterator[Variable]:
    for item in items:
        if isinstance(item, Variable):
            yield item
        elif isinstance(item, list | Annotation):
            yield from _variables_in(item if isinstance(item, list) else item.arguments)
