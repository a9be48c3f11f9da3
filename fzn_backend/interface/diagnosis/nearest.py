"""A plan that breaks as few instances of the constraints as a short search can find."""

from __future__ import annotations

import json
import time
from collections.abc import Collection
from math import ceil
from typing import Any, NamedTuple

from fzn_backend.base.options import Options
from fzn_backend.base.status import Status
from fzn_backend.interface.api import LOG, run_to_end
from fzn_backend.interface.diagnosis.variants import SELECTORS, Instance, Variants, in_order
from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.flatzinc.output_model import as_declared, renamed_in
from fzn_backend.model.flatzinc.plan_files import plan_text
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.flatzinc.values import named_values
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.solver.run import Run

STALL_MILLISECONDS = 3000  # The search ends once it has found no nearer plan for this long.


class Nearest(NamedTuple):
    broken: list[Instance]  # All the others hold.
    is_fewest: bool
    plan: dict[str, Any]  # as JSON


def nearest_plan(variants: Variants, whole: Collection[int], instances: list[Instance], least: int) -> Nearest | None:
    """The whole items must hold. At least so many instances are known to break. It keeps the compiler's deadline."""
    output_model = variants.compiler.folder / "nearest.ozn"
    flags = ["--output-mode", "dzn", "--ozn", str(output_model)]
    model = read_model(variants.with_instances(whole, instances, are_optional=True, flags=flags))
    terms = next((output.terms for output in model.outputs if output.name == SELECTORS), [])
    if len(terms) != len(instances):
        return None
    count = Variable("the broken constraints", len(model.variables), IntegerSet.between(least, len(terms)), False)
    model.variables.append(count)
    model.constraints.append(Constraint("int_lin_eq", ([1] * (len(terms) + 1), [*terms, count], len(terms)), 0, count))
    model.goal, model.objective, model.search, model.directives = "minimize", count, [], []
    limit = max(ceil(1000 * (variants.compiler.deadline - time.monotonic())), 1)
    options = Options({"time_limit": limit, "stall_limit": STALL_MILLISECONDS})
    run = Run(model, options, time.monotonic(), LOG.info, lambda _: None, takes_batches=False)
    is_fewest = run_to_end(run) is Status.OPTIMAL
    if run.best is None:
        return None
    renamed = renamed_in(output_model)
    values = named_values(model.outputs, [as_declared(output, renamed) for output in model.outputs], run.best.output())
    broken = {instance for instance, holds in zip(in_order(instances), values.pop(SELECTORS), strict=True) if not holds}
    return Nearest(list(filter(broken.__contains__, instances)), is_fewest, json.loads(plan_text(values, None)))
