"""What a run has established."""

from enum import Enum


class Status(str, Enum):
    OPTIMAL = "optimal"
    ALL_SOLUTIONS = "all_solutions"
    SATISFIED = "satisfied"  # there is a solution, and the search was not exhausted
    UNSATISFIABLE = "unsatisfiable"
    UNBOUNDED = "unbounded"  # there are solutions with ever better objectives
    UNKNOWN = "unknown"
