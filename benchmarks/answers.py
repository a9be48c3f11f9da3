"""Checks answers against the listed ones and against each other."""

from __future__ import annotations

from benchmarks.runner import Instance, Result, Results


def _listed(instance: Instance) -> Result:
    if instance.known in ("unknown", "unsatisfiable"):
        return Result(instance.name, "the list", instance.known.upper())
    if instance.known == "satisfiable":
        return Result(instance.name, "the list", "SATISFIED")
    return Result(
        instance.name, "the list", "OPTIMAL_SOLUTION" if instance.proved else "SATISFIED", int(instance.known)
    )


def _refutes(witness: Result, claim: Result, sign: int) -> bool:
    if not witness.has_solution:
        return False
    if claim.status == "OPTIMAL_SOLUTION" and witness.objective is not None and claim.objective is not None:
        return sign * witness.objective < sign * claim.objective
    return claim.status == "UNSATISFIABLE"


def find_faults(instances: list[Instance], results: Results) -> list[str]:
    faults = [f"{result.instance}: {result.solver} failed" for result in results.values() if result.status == "ERROR"]
    for instance in instances:
        answers = [_listed(instance), *(result for result in results.values() if result.instance == instance.name)]
        faults += [
            f"{instance.name}: {claim.solver} says {claim.status} {claim.objective}, "
            f"but {witness.solver} has {witness.objective}"
            for claim in answers
            for witness in answers
            if _refutes(witness, claim, instance.sign)
        ]
    return faults


def report_faults(instances: list[Instance], results: Results) -> int:
    """Returns an exit status."""
    faults = find_faults(instances, results)
    print("\n".join(faults) or f"All {len(results)} answers are consistent.")
    return int(bool(faults))
