"""Runs builds or settings on public instances, with the models of records/, and gives the distances to the records."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.answers import Answer, contradictions
from benchmarks.bench import Runs, add_run_arguments, positive
from benchmarks.builds import BenchmarkError, Setting
from benchmarks.distances import Value, add_settings, cell, distance, instance_of, mean, read_settings, report, summary
from benchmarks.records.convert import convert
from benchmarks.runner import Instance, markdown_table

FOLDER = Path(__file__).with_name("records")
SHOPS = ("job_shop", "flexible_shop", "hybrid_shop", "no_wait_shop", "setup_shop", "late_shop")
FAMILIES = {
    **dict.fromkeys(("tour", "vehicles", "windows", "pickups"), "routes"),
    **dict.fromkeys((*SHOPS, "parallel_machines", "modes"), "schedules"),
    **dict.fromkeys(("layout", "nurses"), "others"),
}


class Case(NamedTuple):
    problem: str
    name: str
    record: int
    instance: Instance


class Trial(NamedTuple):
    case: Case
    answers: dict[str, list[Answer]]  # by setting, one for each seed

    def cost(self, setting: str) -> Value:
        return mean([answer.objective for answer in self.answers[setting]])

    def above(self, setting: str) -> Value:
        return distance(self.cost(setting), self.case.record)

    def bounds(self, setting: str) -> list[Value]:
        return [run.objective if run.status == "OPTIMAL_SOLUTION" else run.bound for run in self.answers[setting]]

    def faults(self) -> list[str]:
        return contradictions(self.case.instance, [answer for seeds in self.answers.values() for answer in seeds])

    def doubts(self) -> list[str]:
        """They are not faults, as a record can be wrong, or be for distances that are not rounded."""
        problem, name, record, _ = self.case
        return [
            f"Check {problem} {name}: the bound of '{setting}', {bound:.0f}, is above the record, {record}."
            for setting in self.answers
            if (bound := max(bound or 0 for bound in self.bounds(setting))) > record
        ]


def choose_cases(arguments: argparse.Namespace) -> list[Case]:
    listed = ["/".join(line.split()) for line in (FOLDER / "instances.tsv").read_text().splitlines()]
    cases = []
    for text in arguments.instances or listed:
        problem, _, name = text.partition("/")
        if re.search(arguments.only, f"{FAMILIES.get(problem)} {problem} {name}"):
            given, record = convert(arguments.sources, problem, name)
            instance = instance_of(f"{problem} {name}", FOLDER / f"{problem}.mzn", given, arguments.cache)
            cases.append(Case(problem, name, record, instance))
    if not cases:
        raise BenchmarkError("no instance matches; their names are like 'routes windows RC105'")
    return cases


def run_trial(runs: Runs, settings: dict[str, Setting], case: Case, seeds: int) -> Trial:
    answers = {
        name: [runs.trace_of(case.instance, setting.reseeded(seed)).answer(f"'{name}'") for seed in range(seeds)]
        for name, setting in settings.items()
    }
    return Trial(case, answers)


def instance_table(trials: list[Trial], settings: list[str]) -> str:
    rows = []
    for trial in trials:
        rows.append([trial.case.problem, trial.case.name, cell(trial.case.record)])
        for setting in settings:
            rows[-1] += [cell(trial.cost(setting)), cell(trial.above(setting), "+.1%")]
            rows[-1].append(cell(mean(trial.bounds(setting))))
    columns = [title for setting in settings for title in (f"`{setting}`", "Above", "Bound")]
    return markdown_table(["Problem", "Instance", "Record", *columns], rows)


def family_table(trials: list[Trial], settings: list[str]) -> str:
    rows = []
    for family in dict.fromkeys(FAMILIES[trial.case.problem] for trial in trials):
        members = [trial for trial in trials if FAMILIES[trial.case.problem] == family]
        rows += [[family, f"`{name}`", *summary([trial.above(name) for trial in members])] for name in settings]
    return markdown_table(["Family", "Setting", "Solved", "Mean of those", "Worst of those"], rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="--only sees names like 'routes windows RC105'.")
    add_settings(parser)
    add_run_arguments(parser, seconds=20)
    parser.add_argument("--seeds", type=positive, default=1, help="runs of each instance, of which the mean is given")
    parser.add_argument("--sources", type=Path, default=Path(".."), help="the folder that holds the checkouts")
    parser.add_argument("--instances", nargs="+", metavar="PROBLEM/NAME", help="instead of those of instances.tsv")
    arguments = parser.parse_args()
    try:
        cases, runs, settings = choose_cases(arguments), Runs(arguments, tells_limit=True), read_settings(arguments)
        trials = list(runs.each(lambda case: run_trial(runs, settings, case, arguments.seeds), cases))
    except BenchmarkError as error:
        parser.error(str(error))
    doubts = [doubt for trial in trials for doubt in trial.doubts()]
    print(instance_table(trials, list(settings)), family_table(trials, list(settings)), *doubts, sep="\n")
    return report([fault for trial in trials for fault in trial.faults()])


if __name__ == "__main__":
    sys.exit(main())
