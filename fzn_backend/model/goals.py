"""What a model optimises: the goals of `goal_hierarchy` in their order, and then its objective."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.errors import InputError
from fzn_backend.model.data import Annotation, Model, Term, Variable

DIRECTIONS = dict.fromkeys(["min_goal", "int_min_goal", "float_min_goal"], "minimize")
DIRECTIONS |= dict.fromkeys(["max_goal", "int_max_goal", "float_max_goal", "sat_goal"], "maximize")


class Goal(NamedTuple):
    direction: str  # "minimize" or "maximize"
    term: Term


def hierarchy_of(model: Model) -> list[Goal]:
    """Empty if it has no such annotation."""
    goals: list[Goal] = []
    for annotation in model.search:
        match annotation.name, annotation.arguments:
            case "goal_hierarchy", [list(members)]:
                goals += map(_goal, members)
            case "goal_hierarchy", _:
                raise InputError("goal_hierarchy takes one array of goals")
    return goals + [Goal(model.goal, model.objective)] * (bool(goals) and model.goal != "satisfy")


def _goal(member: object) -> Goal:
    match member:
        case Annotation(name=name, arguments=[Variable() | int() as term]) if name in DIRECTIONS:
            return Goal(DIRECTIONS[name], term)
        case Annotation(name=name, arguments=[float()]) if name in DIRECTIONS:
            return Goal(DIRECTIONS[name], 0)  # any constant will do
    shown = member.name if isinstance(member, Annotation) else member
    raise InputError(f"{shown} in goal_hierarchy is not a goal; write min_goal(x), max_goal(x) or sat_goal(b)")
