"""The branchers that carry out a model's search annotations."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from contextlib import ExitStack
from random import Random

from fzn_backend.base import tuning
from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.annotated import CHOOSERS, SELECTORS, AnnotatedBrancher
from fzn_backend.engine.branching.brancher import Brancher, SequenceBrancher
from fzn_backend.engine.branching.priority import PriorityBrancher
from fzn_backend.engine.branching.sets import SetBrancher
from fzn_backend.engine.kernel.signs import index_of, on_side, side_of
from fzn_backend.model.codes import code_of, float_of
from fzn_backend.model.data import Term, Variable
from fzn_backend.model.search_plan import Phase
from fzn_backend.posting.encoder import Encoder, Literal, View
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.problem import Problem

BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")
HINT_RADIUS = 1e-6  # relative to a real, whose hint seldom has all its digits


def hinted_literals(problem: Problem, encoder: Encoder) -> list[Literal]:
    """Those of the warm start."""
    spans = [(hint, encoder.bounds(encoder.view(hint[0]))) for hint in problem.plan.hints]
    literals = encoder.fixing(hint for hint, (low, high) in spans if low <= hint[1] <= high)
    for real, code in problem.plan.real_hints:
        view, centre = encoder.view(real), float_of(code)
        radius = HINT_RADIUS * (abs(centre) or 1)
        literals += encoder.at_least(view, code_of(centre - radius)), encoder.at_most(view, code_of(centre + radius))
    return literals


def hinted_values(problem: Problem, encoder: Encoder, wishes: Iterable[Literal] = ()) -> list[int]:
    """The warm start in the form of a solution. What it leaves out is as low as the wishes that fit together allow."""
    engine = encoder.engine
    with ExitStack() as held:
        for literal in wishes:
            with ExitStack() as trial:
                if trial.enter_context(assuming(engine, literal)):
                    held.push(trial.pop_all())
        values = [engine.bounds(2 * index)[0] for index in range(engine.variable_count())]
    for variable, bound in hinted_literals(problem, encoder):
        if variable:
            values[index_of(variable)] = -bound if side_of(variable) else bound
    return values


def small_value_literals(problem: Problem, encoder: Encoder) -> list[Literal]:
    """Deciding them keeps the unbounded variables near zero for as long as that has solutions."""
    variables = [encoder.variables[root] for root in problem.unbounded if encoder.variables[root] >= 0]
    return [(on_side(variable, side), -tuning.SMALL_VALUE) for variable in variables for side in (0, 1)]


def integer_brancher(
    activity: ActivityBrancher, members: list[tuple[View, int]], selector: str, chooser: str, random: Random
) -> Brancher:
    """Each member is a view and its degree."""
    return AnnotatedBrancher(activity, _terms(members), selector, chooser, random.getrandbits(62))


def _terms(members: Iterable[tuple[View, int]]) -> list[tuple[int, int, int, int]]:
    return [(variable, scale, offset, degree) for (scale, variable, offset), degree in members]


def unknown_rules(problem: Problem) -> list[str]:
    """A warning for each annotation, selector and chooser that has no effect."""
    phases = problem.plan.all_phases()
    warnings = [f"the search annotation {name} is ignored" for name in problem.plan.ignored]
    warnings += [
        f"the selector {phase.selector} is ignored; input_order is used instead"
        for phase in phases
        if phase.selector not in SELECTORS
    ]
    warnings += [
        f"the chooser {phase.chooser} is ignored; indomain_min is used instead"
        for phase in phases
        if phase.chooser not in CHOOSERS
    ]
    return list(dict.fromkeys(warnings))


def annotated_search(
    problem: Problem,
    encoder: Encoder,
    activity: ActivityBrancher,
    random: Random,
    split: Callable[[Phase], Brancher] | None,
) -> list[Brancher]:
    """`split` gives the brancher for a phase of reals."""

    def follow(phase: Phase) -> Brancher:
        if split and phase.precision is not None:
            return split(phase)
        terms = [term for term, _ in phase.searches] or phase.variables
        views, degrees = [encoder.view(term) for term in terms], degrees_of(problem, terms, phase.selector)
        if phase.searches:
            searches: list[Brancher] = [
                SequenceBrancher(encoder.engine, list(map(follow, inner))) for _, inner in phase.searches
            ]
            ranks = _terms(zip(views, degrees, strict=True))
            return PriorityBrancher(activity, ranks, searches, phase.selector, random.getrandbits(62))
        if not phase.members:
            members = list(zip(views, degrees, strict=True))
            return integer_brancher(activity, members, phase.selector, phase.chooser, random)
        elements = [
            (encoder.at_least(view, 1), *member, degree)
            for view, member, degree in zip(views, phase.members, degrees, strict=True)
        ]
        return SetBrancher(activity, elements, phase.selector, phase.chooser, random.getrandbits(62))

    phases = list(map(follow, problem.plan.phases))
    return [SequenceBrancher(encoder.engine, phases)] if len(phases) > 1 else phases


def degrees_of(problem: Problem, terms: Collection[Term], selector: str) -> list[int]:
    if selector not in BY_DEGREE:
        return [0] * len(terms)
    return [problem.skeleton.graph.degree(term) if isinstance(term, Variable) else 0 for term in terms]
