"""The paper's instances: generated from the list, and summarised by geometric means over seeds."""

from __future__ import annotations

import re
from pathlib import Path
from statistics import geometric_mean

from benchmarks.generate import dzn
from benchmarks.runner import Instance, Results

MODELS = Path(__file__).parent.parent / "models"

Groups = dict[str, list[Instance]]  # "knapsack 30" and the like; all BIBD instances are one group


def model_of(problem: str) -> Path:
    """A file called knapsack.mzn would hide the standard library's."""
    return MODELS / ("binary_knapsack.mzn" if problem == "knapsack" else f"{problem}.mzn")


def generate_groups(folder: Path, pattern: str) -> Groups:
    folder.mkdir(parents=True, exist_ok=True)
    groups: Groups = {}
    for line in Path(__file__).with_name("paper.tsv").read_text().splitlines():
        if line.startswith("#"):
            continue
        problem, size, seed, answer = line.split("\t")
        name = f"{problem}-{size}-{seed}"
        if re.search(pattern, name):
            model, data = model_of(problem), folder / f"{name}.dzn"
            data.write_text(dzn(problem, int(size), int(seed)))
            goal = re.findall(r"\b(?:satisfy|minimize|maximize)\b", model.read_text())[-1]
            group = problem if problem == "bibd" else f"{problem} {size}"
            groups.setdefault(group, []).append(Instance(name, (model, data), goal, answer, proved=True))
    return groups


class Summary:
    """A run that timed out counts with the limit, and with the failures that it had by then."""

    def __init__(self, instances: list[Instance], solver: str, results: Results, seconds: float) -> None:
        runs = [results[instance.name, solver] for instance in instances]
        self.timeouts = sum(not result.is_complete for result in runs)
        self.failures = geometric_mean([max(result.failures, 1) for result in runs])
        self.seconds = geometric_mean(
            [max(result.solve_time, 1e-3) if result.is_complete else seconds for result in runs]
        )

    def __str__(self) -> str:
        return f"{self.failures:.0f} ({self.seconds:.3g} s)" + (f" {self.timeouts}T" if self.timeouts else "")
