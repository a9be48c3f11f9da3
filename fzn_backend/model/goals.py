"""What a model optimises: the goals of `goal_hierarchy` in their order, and then its objective."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.base.errors import InputError
from fzn_backend.model.codes import CODED
from fzn_backend.model.data import Annotation, Model, Term, Variable, occurrences

DIRECTIONS = dict.fromkeys(["min_goal", "int_min_goal", "float_min_goal"], "minimize")
DIRECTIONS |= dict.fromkeys(["max_goal", "int_max_goal", "float_max_goal", "sat_goal"], "maximize")


class Goal(NamedTuple):
    direction: str  # "minimize" or "maximize"
    term: Term
    denominator: int = 0  # if it is known to be a float


def objective_goal(model: Model) -> Goal:
    """The goal of the solve item itself."""
    return Goal(model.goal, model.objective, model.denominator)


def has_hierarchy(model: Model) -> bool:
    return any(annotation.name == "goal_hierarchy" for annotation in occurrences(Annotation, model.search))


def hierarchy_of(model: Model) -> list[Goal]:
    """The goals in their order, or none if the model has no `goal_hierarchy`."""
    goals: list[Goal] = []
    for annotation in occurrences(Annotation, model.search):
        match annotation.name, annotation.arguments:
            case "goal_hierarchy", [list(members)]:
                goals += [_goal(model, member) for member in members]
            case "goal_hierarchy", _:
                raise InputError("goal_hierarchy takes one array of goals")
    return [*goals, objective_goal(model)] if goals and model.goal != "satisfy" else goals


def _goal(model: Model, member: object) -> Goal:
    match member:
        case Annotation(name=name, arguments=[Variable() | int() as term]) if name in DIRECTIONS:
            return Goal(DIRECTIONS[name], term, CODED if model.reals and term in model.reals.ranges else 0)
        case Annotation(name=name, arguments=[float()]) if name in DIRECTIONS:
            return Goal(DIRECTIONS[name], 0)  # any constant will do
    shown = member.name if isinstance(member, Annotation) else member
    raise InputError(f"{shown} in goal_hierarchy is not a goal; write min_goal(x), max_goal(x) or sat_goal(b)")
