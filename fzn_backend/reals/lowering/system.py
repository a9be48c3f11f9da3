"""Gives a model a system of reals for the floats that are no fractions, unless a grid makes those exact too."""

from __future__ import annotations

from collections.abc import Callable
from math import ceil, floor
from typing import Any

from fzn_backend.base.options import Options
from fzn_backend.model.codes import CODED, code_of
from fzn_backend.model.data import FloatVariable, Model, Term, Variable
from fzn_backend.model.goals import has_hierarchy
from fzn_backend.model.integer_set import LIMIT, UNBOUNDED, IntegerSet
from fzn_backend.model.presolve.bounds import is_bounded
from fzn_backend.model.presolve.float_uses import replace_floats
from fzn_backend.model.presolve.fractions import rollback_of, scale_all, scale_some
from fzn_backend.model.real_system import RealSystem
from fzn_backend.model.search_plan import SearchPlan
from fzn_backend.reals.arithmetic.numbers import within
from fzn_backend.reals.lowering.derivation import Derivation, outer_span
from fzn_backend.reals.lowering.grid import find_grid, has_flows
from fzn_backend.reals.lowering.quadratics import add_convex_forms
from fzn_backend.reals.lowering.shadows import Shadows
from fzn_backend.reals.lowering.translation import FloatTranslation

LINEAR_FLOOR = 0.01  # the simplex can tell much smaller costs apart than envelopes can


def lower_to_reals(model: Model, options: Options, checkpoint: Callable[[], None]) -> None:
    """Changes the model in place."""
    roll_back = rollback_of(model)
    translation, derivation = _translate(model, options, checkpoint)
    # Otherwise solutions are compared by their reals, which must then have their own values and bounds.
    is_single = not (options.wants_optimal or has_hierarchy(model) or _enumerates(model, options))
    is_free = is_single and not (model.directives or options.keeps_to_annotation)  # plain search would creep on a grid
    grids = find_grid(model, derivation, _objective(model), checkpoint) if is_free else None
    if grids:
        roll_back()
        if scale_all(model, grids, checkpoint):
            replace_floats(model)
            model.has_flows = has_flows(translation.system)
            return
        translation, derivation = _translate(model, options, checkpoint)
    replace_floats(model)
    _bound_integers(derivation)
    translation.state_doubtful_bounds()
    _add_shadows(model, derivation, is_single)
    _add_implied(translation, derivation)
    for real, declared in translation.system.ranges.items():
        low, high = outer_span(declared)
        real.domain = IntegerSet.between(code_of(low), code_of(high))


def _translate(model: Model, options: Options, checkpoint: Callable[[], None]) -> tuple[FloatTranslation, Derivation]:
    constraints = scale_some(model, checkpoint)
    model.reals = RealSystem(options.float_tolerance, options.float_gap)
    translation = FloatTranslation(model, model.reals)
    for constraint in constraints:
        checkpoint()
        translation.add(constraint)
    return translation, Derivation(model.reals, _objective(model), checkpoint)


def _objective(model: Model) -> Term:
    objective: Any = model.objective
    if isinstance(objective, FloatVariable):
        return model.fractions[objective][0]
    return objective if isinstance(objective, Variable) else 0


def _enumerates(model: Model, options: Options) -> bool:
    wants_several = options.all_solutions if options.num_solutions is None else options.num_solutions != 1
    return model.goal == "satisfy" and wants_several


def _bound_integers(derivation: Derivation) -> None:
    """Give bounds to the integers that only floats bound, such as the result of `round`."""
    integers = [term for term in derivation.system.integers() if isinstance(term, Variable)]
    unbounded = [variable for variable in integers if not is_bounded(variable.domain)]
    spans = derivation.implied_spans() if unbounded else {}
    for variable in unbounded:
        low, high = spans.get(variable) or derivation.span(variable)
        variable.domain &= IntegerSet.between(
            ceil(low) if abs(low) < LIMIT else -UNBOUNDED, floor(high) if abs(high) < LIMIT else UNBOUNDED
        )


def _add_shadows(model: Model, derivation: Derivation, is_single: bool) -> None:
    """It also notes in the system whether search still needs the reals, and how to measure the gap."""
    system = derivation.system
    objective = model.objective if isinstance(model.objective, Variable) and model.denominator == CODED else None
    if objective:
        low, high = derivation.span(objective)
        system.gap_ceiling = max(high - low, 0)
    shadows = Shadows(model, system, derivation)
    system.is_shadowed = shadows.post_constraints()
    if objective and is_single and (found := shadows.objective(objective)):
        (model.objective, system.proxy), model.denominator, objective = found, 0, None
    system.is_shadowed &= objective is None
    is_decided = len(system.decided) == len(system.ranges)
    is_defined = len(derivation.steps) == len(system.relations) + len(system.functions) + len(system.tables)
    plan = SearchPlan(model)
    is_searched = bool(plan.real_hints) or any(phase.precision is not None for phase in plan.all_phases())
    is_used = bool(system.choices or objective or is_searched or not is_single)
    system.is_idle = is_decided and is_defined and derivation.is_total and not is_used
    if not is_decided:
        system.gap_floor = min(system.gap_ceiling, 1) * (1 if system.functions else LINEAR_FLOOR)


def _add_implied(translation: FloatTranslation, derivation: Derivation) -> None:
    """Other forms of some functions, which have better envelopes."""
    system = translation.system
    for function in list(system.functions):
        base, exponent = derivation.span(function.left), derivation.span(function.right)
        is_exponential = function.name == "pow" and base[0] > 0 and not _is_narrow(exponent)
        if is_exponential and function.result not in system.decided:
            translation.add_logarithmic_form(function, within(base, base[0]) if _is_narrow(base) else None)
    if system.functions:
        add_convex_forms(translation, derivation)


def _is_narrow(span: tuple[float, float]) -> bool:
    return span[1] - span[0] <= 1e-13 * abs(span[0]) < 1e200
