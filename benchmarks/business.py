"""Runs builds or settings on the business problems of practice/, beside the specialists at the same limit."""

from __future__ import annotations

import argparse
import re
import sys
from typing import NamedTuple

from benchmarks.answers import Answer, contradictions
from benchmarks.bench import Runs, add_run_arguments, positive
from benchmarks.builds import BenchmarkError, Setting
from benchmarks.distances import (
    Value,
    add_settings,
    cell,
    distance,
    instance_of,
    mean,
    read_settings,
    report,
    summary,
    worst,
)
from benchmarks.practice.generate import PROBLEMS, data, models_of
from benchmarks.practice.references import specialist_answer
from benchmarks.runner import Instance, markdown_table
from benchmarks.traces import Trace

SIZE_NAMES = ("modest", "realistic")


class Case(NamedTuple):
    problem: str
    size: int
    models: tuple[str, ...]


class Trial(NamedTuple):
    """All that was run on the data of one seed."""

    case: Case
    seed: int
    specialists: list[Answer]
    traces: dict[tuple[str, str], Trace]  # by model and setting

    @property
    def reference(self) -> Value:
        return min((answer.objective for answer in self.specialists if answer.objective is not None), default=None)

    def faults(self) -> list[str]:
        """The models have one optimum, so their answers are also held against each other."""
        instance = Instance(f"{self.case.problem} {self.case.size}, seed {self.seed}", (), "minimize")
        answers = [run.answer(f"'{setting}' on the {model} model") for (model, setting), run in self.traces.items()]
        return contradictions(instance, self.specialists + answers)


def choose_cases(pattern: str) -> list[Case]:
    cases = [
        Case(name, size, models)
        for name, problem in PROBLEMS.items()
        for size, size_name in zip(problem.sizes, SIZE_NAMES, strict=True)
        if (models := tuple(m for m in models_of(name) if re.search(pattern, f"{name} {size} {size_name} {m}")))
    ]
    if not cases:
        raise BenchmarkError("no instance matches; their names are like 'pickups 20 modest second'")
    return cases


def run_trial(runs: Runs, settings: dict[str, Setting], case: Case, seed: int) -> Trial:
    problem, size, models = case
    specialists = [specialist_answer(runs, tool, problem, size, seed) for tool in PROBLEMS[problem].tools]
    given = data(problem, size, seed)
    traces: dict[tuple[str, str], Trace] = {}
    for model in models:
        instance = instance_of(f"{problem} {size} {seed} {model}", models_of(problem)[model], given, runs.cache)
        traces |= {(model, name): runs.trace_of(instance, setting) for name, setting in settings.items()}
    return Trial(case, seed, specialists, traces)


class Line(NamedTuple):
    """One setting on one model, over the seeds."""

    cost: Value
    above: Value
    first_solution: Value  # on the slowest seed
    bound: Value
    unsolved: int

    def cells(self) -> list[str]:
        cost = f"{self.unsolved} unsolved" if self.unsolved else cell(self.cost)
        return [cost, cell(self.above, "+.1%"), cell(self.first_solution, ".2f"), cell(self.bound)]


def line_of(trials: list[Trial], model: str, setting: str) -> Line:
    traces = [trial.traces[model, setting] for trial in trials]
    answers = [run.answer(setting) for run in traces]
    costs = [answer.objective for answer in answers]
    return Line(
        mean(costs),
        distance(mean(costs), mean([trial.reference for trial in trials])),
        worst([run.objectives[0][0] if run.objectives else None for run in traces]),
        mean([answer.objective if answer.status == "OPTIMAL_SOLUTION" else answer.bound for answer in answers]),
        costs.count(None),
    )


def tables(trials: list[Trial], settings: list[str]) -> str:
    rows, lines = [], []
    for case in dict.fromkeys(trial.case for trial in trials):
        seeds = [trial for trial in trials if trial.case == case]
        specialist = cell(mean([trial.reference for trial in seeds]))
        for model in case.models:
            lines.append({setting: line_of(seeds, model, setting) for setting in settings})
            cells = [text for line in lines[-1].values() for text in line.cells()]
            rows.append([case.problem, str(case.size), model, specialist, *cells])
    columns = [title for setting in settings for title in (f"`{setting}`", "Above", "First (s)", "Bound")]
    totals = [[f"`{setting}`", *summary([line[setting].above for line in lines])] for setting in settings]
    by_model = markdown_table(["Problem", "Size", "Model", "Specialist", *columns], rows)
    return by_model + "\n" + markdown_table(["Setting", "Lines with a distance", "Mean", "Worst"], totals)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="--only sees names like 'pickups 20 modest second'.")
    add_settings(parser)
    add_run_arguments(parser, seconds=10)
    parser.add_argument("--seeds", type=positive, default=3, help="data sets of each size (default: %(default)s)")
    parser.add_argument("--first-seed", type=int, default=1, help="of the data (default: %(default)s)")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    try:
        tasks = [(case, seed) for case in choose_cases(arguments.only) for seed in seeds]
        runs, settings = Runs(arguments, tells_limit=True), read_settings(arguments)
        trials = list(runs.each(lambda task: run_trial(runs, settings, *task), tasks))
    except BenchmarkError as error:
        parser.error(str(error))
    print(f"Costs and bounds are means over seeds {seeds[0]} to {seeds[-1]}, after {runs.seconds:g} s.", end=" ")
    print("The time of the first solution is that of the slowest seed.\n")
    print(tables(trials, list(settings)))
    return report([fault for trial in trials for fault in trial.faults()])


if __name__ == "__main__":
    sys.exit(main())
