"""Solves a business problem with a tool that an expert would pick, with the objective and constraints of its model.

The tools come with `pip install -e '.[specialists]'`, except for the annealers, which need a C++17 compiler.
The result is JSON. Its "solution" can be given to the problem's first model as further data.
"""

from __future__ import annotations

import argparse
import json
from importlib import import_module
from pathlib import Path

from benchmarks.classes.generate import add_arguments
from benchmarks.clock import core_numbers, keep_to_core
from benchmarks.corpus import default_cache
from benchmarks.practice.generate import PROBLEMS, data
from benchmarks.practice.tools.task import Outcome, Task

# Only the tool in use is imported, as OR-Tools and highspy each bring a HiGHS, and the two clash.
MODULES = {"PyVRP": "by_pyvrp", "CP-SAT": "by_cpsat", "HiGHS": "by_highs", "annealing": "by_annealing"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, PROBLEMS)
    parser.add_argument("--tool", choices=MODULES, help="(default: the problem's first)")
    parser.add_argument("--seconds", type=float, default=10, help="of processor time (default: %(default)s)")
    parser.add_argument("--cache", type=Path, default=default_cache(), help="for the compiled annealers")
    arguments = parser.parse_args()
    problem, tools = arguments.problem, PROBLEMS[arguments.problem].tools
    tool = arguments.tool or tools[0]
    if tool not in tools:
        parser.error(f"the tools for {problem} are {', '.join(tools)}")
    keep_to_core(core_numbers()[0])
    task = Task(problem, data(problem, arguments.size, arguments.seed), arguments.seconds, arguments.cache)
    outcome: Outcome = import_module(f"benchmarks.practice.tools.{MODULES[tool]}").solve(task)
    print(json.dumps(outcome._asdict()))


if __name__ == "__main__":
    main()
