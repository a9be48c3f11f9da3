"""Checks answers against the listed ones and against each other."""

from __future__ import annotations

from typing import NamedTuple

from benchmarks.runner import Instance, Results


class Answer(NamedTuple):
    source: str
    status: str  # as MiniZinc names it
    objective: float | None = None
    bound: float | None = None
    error: str = ""

    def __str__(self) -> str:
        values = {"objective": self.objective, "bound": self.bound}
        return ", ".join(
            [self.status, *(f"{name} {value:.15g}" for name, value in values.items() if value is not None)]
        )


def _listed(instance: Instance) -> Answer:
    if instance.known in ("unknown", "unsatisfiable"):
        return Answer("the list", instance.known.upper())
    is_optimal = instance.proved and instance.known_objective is not None
    return Answer("the list", "OPTIMAL_SOLUTION" if is_optimal else "SATISFIED", instance.known_objective)


def _refutes(witness: Answer, claim: Answer, sign: int) -> bool:
    if witness.status not in ("SATISFIED", "OPTIMAL_SOLUTION", "ALL_SOLUTIONS"):
        return False
    bound = claim.objective if claim.status == "OPTIMAL_SOLUTION" else claim.bound
    if witness.objective is not None and bound is not None and sign * witness.objective < sign * bound:
        return True
    return claim.status == "UNSATISFIABLE"


def contradictions(instance: Instance, answers: list[Answer]) -> list[str]:
    failures = [
        f"{instance.name}: {answer.source} failed {answer.error}".strip()
        for answer in answers
        if answer.status == "ERROR"
    ]
    answers = [_listed(instance), *answers]
    return failures + [
        f"{instance.name}: {claim.source} says {claim}, but {witness.source} has {witness}"
        for claim in answers
        for witness in answers
        if _refutes(witness, claim, instance.sign)
    ]


def find_faults(instances: list[Instance], results: Results) -> list[str]:
    return [
        fault
        for instance in instances
        for fault in contradictions(
            instance,
            [
                Answer(result.solver, result.status, result.objective, result.bound)
                for result in results.values()
                if result.instance == instance.name
            ],
        )
    ]


def report_faults(instances: list[Instance], results: Results) -> int:
    """Returns an exit status."""
    faults = find_faults(instances, results)
    print("\n".join(faults) or f"All {len(results)} answers are consistent.")
    return 1 if faults else 0
