"""Puts variables in the place of a model's floats: exact fractions where those will do, and otherwise reals."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base.options import Options
from fzn_backend.model.data import Model
from fzn_backend.model.presolve.float_forms import plain_float_constraints
from fzn_backend.model.presolve.float_uses import replace_floats
from fzn_backend.model.presolve.fractions import scale_all
from fzn_backend.model.presolve.open_bounds import open_bounds


def lower_floats(model: Model, options: Options, checkpoint: Callable[[], None]) -> None:
    """Changes the model in place."""
    model.float_constraints = plain_float_constraints(model)
    model.float_constraints += list(open_bounds(model))
    if scale_all(model, {}, checkpoint):
        replace_floats(model)
    else:
        from fzn_backend.reals.lowering.system import lower_to_reals

        lower_to_reals(model, options, checkpoint)
