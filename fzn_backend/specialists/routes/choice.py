"""The local search that suits a model."""

from __future__ import annotations

from contextlib import suppress
from random import Random

from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.search_plan import SearchPlan
from fzn_backend.posting.structures import Structures
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.sums import UnknownFormError
from fzn_backend.specialists.local_search.rounds import Rounds
from fzn_backend.specialists.routes.rounds import RouteRounds


def rounds_for(simplified: Simplified, structures: Structures, plan: SearchPlan, random: Random) -> Rounds | None:
    """None if the graph cannot hold the model, or there is nothing to decide."""
    with suppress(UnknownFormError):
        model = ForwardModel(simplified, structures, plan)
        if model.levels:
            with suppress(UnknownFormError):
                return RouteRounds(model, random)
            # Too few places, or too many, to summarise. The circuits can still be orderings.
            model = ForwardModel(simplified, structures, plan, has_routes=False)
        if model.decisions or model.orderings:
            return Rounds(model, random)
    return None
