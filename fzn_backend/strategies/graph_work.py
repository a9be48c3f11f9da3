"""How long it takes to turn a model into a forward graph, so that the strategies which need one can wait."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.model.data import Variable
from fzn_backend.worker.interface import Search


def graph_work(search: Search) -> int:
    constraints = search.problem.simplified.constraints
    arrays = [own for constraint in constraints for own in constraint.arguments if isinstance(own, list) and own]
    terms = sum(len(own) for own in arrays if isinstance(own[0], Variable) or isinstance(own[-1], Variable))
    cells = sum(len(constraint.arguments[1]) for constraint in constraints if constraint.name.startswith("sber_table"))
    work = tuning.GRAPH_WORK + tuning.GRAPH_CONSTRAINT_WORK * len(constraints)
    return work + tuning.GRAPH_TERM_WORK * terms + tuning.GRAPH_CELL_WORK * cells


def order_length(search: Search) -> int:
    """Of the longest permutation or circuit, if that is much of what the model decides."""
    lengths = [len(views) for views in search.encoder.permutations]
    longest = max(lengths + [len(loops) for _, loops in search.encoder.circuits], default=0)
    is_central = longest and (
        search.encoder.circuits or longest >= tuning.PERMUTED_PART * len(search.problem.structure.primary)
    )
    return longest if is_central else 0
