"""Decides whether a part of a model has a solution."""

from __future__ import annotations

import time
from collections.abc import Collection
from contextlib import suppress
from math import ceil
from typing import Any

from fzn_backend.base.errors import InputError
from fzn_backend.base.options import Options
from fzn_backend.base.status import Status
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.interface.api import solve
from fzn_backend.interface.diagnosis.variants import SELECTORS, Instance, Variants, in_order
from fzn_backend.model.data import Term
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.solver.floats import lower_floats
from fzn_backend.solver.stages import assumption_tester, constrained
from fzn_backend.solver.strategies.assumptions import AssumptionTester
from fzn_backend.solver.strategies.minimal_sets import Verdict

LEAST_SECONDS = 1.0  # for one unit of effort


class Oracle:
    """It compiles that part and solves it. This is exact, and keeps the globals whole."""

    def __init__(self, variants: Variants) -> None:
        self.variants = variants
        self.unit_seconds = LEAST_SECONDS

    def allowance(self, effort: float) -> float:
        """The seconds that a test of this effort may take. Raises TimeoutError if none are left."""
        left = self.variants.compiler.deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError
        return min(effort * self.unit_seconds, left, 10**9)

    def decide(self, flatzinc: str, effort: float) -> Verdict[Any]:
        limit = ceil(1000 * self.allowance(effort))
        result = solve(flatzinc, free_search=True, num_solutions=1, time_limit=limit)
        if result.status is Status.UNSATISFIABLE:  # a part of what was refuted may well take longer
            self.unit_seconds = max(
                self.unit_seconds, 2 * result.statistics["initTime"] + result.statistics["solveTime"]
            )
        return Verdict(None if result.status is Status.UNKNOWN else result.status is not Status.UNSATISFIABLE)

    def test(self, items: Collection[int], effort: float, instances: Collection[Instance] = ()) -> Verdict[Any]:
        """Tests some items whole, and some instances of others.

        Without the rest, they may lack the bounds that they need to compile. That decides nothing.
        """
        with suppress(InputError):
            return self.decide(self.variants.with_instances(set(items), instances, are_optional=False), effort)
        return Verdict(None)


class InstanceOracle:
    """Tests loop instances beside some whole items. It first tries assumptions, which give cores and keep nogoods.

    Under an assumption a global is reified, and may be much weaker. What that cannot decide is compiled.
    """

    def __init__(self, oracle: Oracle, whole: Collection[int], instances: list[Instance]) -> None:
        self.oracle = oracle
        self.whole = whole
        self.selectors: dict[Instance, Term] = {}
        self.tester: AssumptionTester | None = None
        with suppress(InputError):  # not every constraint can be reified
            model = read_model(oracle.variants.with_instances(whole, instances, are_optional=True))
            lower_floats(model, Options({}), lambda: None)
            terms = next((output.terms for output in model.outputs if output.name == SELECTORS), [])
            # Only a whole solve heeds the model's own assumptions, and what it does on a restart.
            is_plain = not model.directives and all(annotation.name != "assume" for annotation in model.search)
            if is_plain and len(terms) == len(instances):
                self.selectors = dict(zip(in_order(instances), terms, strict=True))
                self.tester = assumption_tester(constrained(model, []), StopSignal())  # with nothing to optimise

    def test(self, instances: list[Instance], effort: float) -> Verdict[Instance]:
        if self.tester:
            end = time.monotonic() + self.oracle.allowance(effort)
            terms = [self.selectors[instance] for instance in instances]
            verdict = self.tester.test(terms, lambda: time.monotonic() < end)
            if verdict.is_satisfiable is not None:
                core = set(verdict.core or ())
                needed = [instance for instance in instances if self.selectors[instance] in core]
                return Verdict(verdict.is_satisfiable, needed)
        return self.test_by_compiling(instances, effort)

    def test_by_compiling(self, instances: list[Instance], effort: float) -> Verdict[Instance]:
        return self.oracle.test(self.whole, effort, instances)
