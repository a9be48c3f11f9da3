"""The solver interface. Each call of `solve` searches anew, so nogoods are not kept from one to the next."""

from __future__ import annotations

import time
from collections.abc import Iterable
from math import ceil
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist, is_int
from cpmpy.expressions.variables import _BoolVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup
from cpmpy.transformations.comparison import only_numexpr_equality
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.flatten_model import flatten_constraint, flatten_objective
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.negation import push_down_negation, push_down_negation_objective
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.reification import only_bv_reifies, reify_rewrite
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from fzn_backend.base.errors import UnsupportedError
from fzn_backend.base.options import keyword_options
from fzn_backend.base.status import Status
from fzn_backend.base.version import VERSION
from fzn_backend.cpmpy.translation import SUMS, SUPPORTED, Translation
from fzn_backend.interface.api import LOG, run_to_end
from fzn_backend.model.data import Annotation, Constraint, Model, Output, Term
from fzn_backend.solver.run import Run
from fzn_backend.solver.stages import Found

NAME = "sber"
LONGEST_LIMIT = 10**15  # in seconds
EXIT_STATUSES = {
    Status.OPTIMAL: ExitStatus.OPTIMAL,
    Status.ALL_SOLUTIONS: ExitStatus.OPTIMAL,
    Status.SATISFIED: ExitStatus.FEASIBLE,
    Status.UNSATISFIABLE: ExitStatus.UNSATISFIABLE,
}


class CPM_sber(SolverInterface):  # noqa: N801
    """The further keywords of `solve` and `solveAll` are sber's options, such as `parallel=2`."""

    supported_global_constraints = SUPPORTED

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return VERSION

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        self.translation = Translation()
        self.goal: tuple[str, Term] = "satisfy", 0
        self.hints: list[Annotation] = []
        self.core: list[Any] | None = None
        self.statistics: dict[str, float] = {}  # of the last solve
        super().__init__(name=NAME, cpm_model=cpm_model, subsolver=subsolver)

    @property
    def native_model(self) -> Model:
        return self.translation.model

    def solver_var(self, cpm_var: Any) -> Term:
        if not (isinstance(cpm_var, _NumVarImpl) or is_int(cpm_var)):
            raise NotImplementedError(f"Not a known var {cpm_var}")
        return self.translation.term(cpm_var)

    def transform(self, cpm_expr: Any) -> list[Any]:
        shared = self._csemap
        constraints = push_down_negation(no_partial_functions(toplevel_list(cpm_expr)))
        constraints = flatten_constraint(decompose_in_tree(constraints, SUPPORTED, csemap=shared), csemap=shared)
        constraints = reify_rewrite(constraints, supported=SUMS, csemap=shared)
        return list(only_bv_reifies(only_numexpr_equality(constraints, supported=SUMS, csemap=shared), csemap=shared))

    def add(self, cpm_expr: Any) -> CPM_sber:
        get_variables(cpm_expr, collect=self.user_vars)
        self._post(cpm_expr)
        return self

    def _post(self, constraints: Any) -> None:
        for constraint in self.transform(constraints):
            self.translation.post(constraint)

    def objective(self, expr: Any, minimize: bool) -> None:
        if isinstance(expr, FloatSum):
            raise NotSupportedError("sber takes only integer objectives from CPMpy")
        get_variables(expr, collect=self.user_vars)
        safe, guards = safen_objective(expr)
        plain, definitions = decompose_objective(push_down_negation_objective(safe), SUPPORTED, csemap=self._csemap)
        flat, links = flatten_objective(plain, csemap=self._csemap)
        self._post([*guards, *definitions, *links])
        self.goal = "minimize" if minimize else "maximize", self.translation.total(flat)

    def has_objective(self) -> bool:
        return self.goal[0] != "satisfy"

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """They replace any earlier hints, and need not be a solution."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        assert len(variables) == len(values), "Variables and values must have the same size for hinting"
        self.hints = [Annotation("warm_start", [self.solver_vars(variables), list(map(int, values))])]

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **kwargs: Any,
    ) -> bool:
        """`display` is shown each better solution."""
        return self._run(time_limit, assumptions, display, kwargs) > 0

    def solveAll(  # noqa: N802
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        **kwargs: Any,
    ) -> int:
        """With an objective, the solutions are the optimal ones."""
        options = {"num_optimal" if self.has_objective() else "num_solutions": solution_limit or 0, **kwargs}
        return self._run(time_limit, options.pop("assumptions", None), display, options)

    def get_core(self) -> list[Any]:
        """Assumptions of the last solve that cannot hold together."""
        assert self.cpm_status.exitstatus == ExitStatus.UNSATISFIABLE, "get_core(): solver must return UNSAT"
        assert self.core is not None, "get_core(): the last solve had no assumptions"
        return self.core

    def _run(self, seconds: float | None, literals: Iterable[Any] | None, display: Any, given: dict[str, Any]) -> int:
        """Returns the number of solutions."""
        if seconds is not None and not seconds > 0:
            raise ValueError("Time limit must be positive")
        options = keyword_options({"time_limit": seconds and ceil(1000 * min(seconds, LONGEST_LIMIT)), **given})
        assumed = {} if literals is None else {self._assumption(item): item for item in flatlist(list(literals))}
        shown = sorted(self.user_vars.union(get_variables(list(assumed.values()))), key=lambda variable: variable.name)
        optimal = 0

        def take(found: Found) -> None:
            nonlocal optimal
            optimal += found.is_final
            if display is not None and (found.is_final or not options.wants_optimal):
                self._assign(shown, found)
                self.print_display(display)

        run = Run(self._model(shown, list(assumed)), options, time.monotonic(), LOG.info, take, display is None)
        try:
            status = run_to_end(run)
        except UnsupportedError as error:
            raise NotSupportedError(error.cause) from None
        self.cpm_status, self.statistics = SolverStatus(self.name), run.statistics()
        self.cpm_status.exitstatus = EXIT_STATUSES.get(status, ExitStatus.UNKNOWN)
        self.cpm_status.runtime = self.cpm_status.solve_time = time.monotonic() - run.start
        self.core = None if literals is None else [assumed[term] for term in run.core or ()]
        self._assign(shown, run.best)
        return optimal if options.wants_optimal else run.solutions

    def _assumption(self, literal: Any) -> Term:
        if not isinstance(literal, _BoolVarImpl):
            raise TypeError(f"An assumption must be a Boolean variable or its negation, not {literal}")
        return self.solver_var(literal)

    def _model(self, shown: list[Any], assumed: list[Term]) -> Model:
        """A run may change its model, so it gets a copy."""
        model, posted = Model(), self.translation.model
        model.outputs = [Output(item.name, [self.solver_var(item)], None, item.is_bool()) for item in shown]
        model.variables, model.constraints, model.search = [*posted.variables], [*posted.constraints], [*self.hints]
        model.directives = [Constraint("sber_assume", (assumed,))] if assumed else []
        model.goal, model.objective = self.goal
        return model

    def _assign(self, shown: list[Any], found: Found | None) -> None:
        output: list[Any] = found.output() if found else [None] * len(shown)
        for variable, value in zip(shown, output[len(output) - len(shown) :], strict=True):
            variable._value = bool(value) if found and variable.is_bool() else value
        self.objective_value_ = found.value_of(self.goal[1]) if found and self.has_objective() else None


def register() -> None:
    """Lets CPMpy find it by name, as in `model.solve(solver="sber")`. The default solver stays as it is."""
    solvers = [entry for entry in SolverLookup.base_solvers() if entry[0] != NAME] + [(NAME, CPM_sber)]
    SolverLookup.base_solvers = classmethod(lambda _: list(solvers))
