"""The processor time that backends take to print all solutions of models that have many."""

from __future__ import annotations

import argparse
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from benchmarks.loading import backend_of
from benchmarks.runner import markdown_table

SEARCH = "solve :: int_search(x, input_order, indomain_min) satisfy;"
QUEENS = "all_different([x[i] + i | i in 1..11]) /\\ all_different([x[i] - i | i in 1..11])"
MODELS = {
    "digits": f"array[1..6] of var 0..9: x; {SEARCH}",
    "permutations": f"array[1..9] of var 1..9: x; constraint all_different(x); {SEARCH}",
    "sums": f"array[1..8] of var 0..6: x; constraint sum(x) = 24; {SEARCH}",
    "sums, no annotation": "array[1..8] of var 0..6: x; constraint sum(x) = 24;",
    "queens": f"array[1..11] of var 1..11: x; constraint all_different(x) /\\ {QUEENS}; {SEARCH}",
}


def measure(backend: str, path: Path) -> tuple[float, int]:
    """The seconds, and the number of solutions."""
    with TemporaryFile() as output, subprocess.Popen([backend, "-a", path], stdout=output) as process:
        resources = os.wait4(process.pid, 0)[2]
        output.seek(0)
        return resources.ru_utime + resources.ru_stime, output.read().count(b"----------")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="+", help="installed MiniZinc solvers")
    parser.add_argument("--repeats", type=int, default=2, help="the fastest counts")
    arguments = parser.parse_args()
    rows = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        for name, model in MODELS.items():
            measured = []
            for solver in arguments.solvers:
                command = ["minizinc", "-c", "--solver", solver, "--input-from-stdin", "--fzn", str(path), "-O-"]
                subprocess.run(command, input=f'include "all_different.mzn"; {model}', text=True, check=True)
                backend = backend_of(solver)
                measured.append(min(measure(backend, path) for _ in range(arguments.repeats)))
            counts = " or ".join(map(str, {count for _, count in measured}))
            rows.append([name, counts, *(f"{seconds:.2f} s" for seconds, _ in measured)])
    print(markdown_table(["Model", "Solutions", *arguments.solvers], rows))


if __name__ == "__main__":
    main()
