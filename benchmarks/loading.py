"""Time to the first solution and peak memory on large FlatZinc files, for any backends, at several sizes."""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.runner import markdown_table

BYTES_PER_CELL = 880


def model_lines(cells: int) -> Iterator[str]:
    """An easy model of builtins only, spelled as the compiler would: linears, reified comparisons and clauses."""
    rng = random.Random(0)

    def name(cell: int, part: int) -> str:
        return f"X_INTRODUCED_{4 * (cell % cells) + part}_"

    introduced = " ::var_is_introduced :: is_defined_var"
    yield "array [1..2] of int: X_PAIR_ = [1,-1];"
    yield "array [1..3] of int: X_TRIPLE_ = [2,3,-1];"
    for cell in range(cells):
        yield f"var 0..20: {name(cell, 0)};"
        yield f"var bool: {name(cell, 1)}{introduced};"
        yield f"var bool: {name(cell, 2)}{introduced};"
        yield f"var 0..1: {name(cell, 3)}{introduced};"
    integers = ",".join(name(cell, 0) for cell in range(cells))
    yield f"array [1..{cells}] of var int: x:: output_array([1..{cells}]) = [{integers}];"
    for cell in range(cells):
        x, ordered, small, counted = (name(cell, part) for part in range(4))
        y, z = name(cell + rng.randint(1, 9), 0), name(cell + rng.randint(10, 19), 0)
        yield f"constraint int_lin_le(X_TRIPLE_,[{x},{y},{z}],{rng.randint(60, 90)});"
        yield f"constraint int_lin_le_reif(X_PAIR_,[{x},{y}],{rng.randint(-2, 2)},{ordered}):: defines_var({ordered});"
        yield f"constraint int_le_reif({z},{rng.randint(10, 15)},{small}):: defines_var({small});"
        yield f"constraint bool2int({ordered},{counted}):: defines_var({counted});"
        yield f"constraint bool_clause([{ordered},{small}],[{name(cell + 1, 1)}]);"
        if cell % 8 == 0:
            window = ",".join(name(cell + step, 3) for step in range(12))
            yield f"constraint int_lin_le([{','.join('1' * 12)}],[{window}],11);"
        else:
            yield f"constraint int_ne({x},{y});"
    yield "solve :: int_search(x,input_order,indomain_min,complete) satisfy;"


def backend_of(solver: str) -> str:
    listing = subprocess.run(["minizinc", "--solvers-json"], capture_output=True, text=True, check=True).stdout
    for entry in json.loads(listing):
        if entry["id"].rpartition(".")[2] == solver:
            return str(entry["extraInfo"].get("executable") or entry["executable"])
    sys.exit(f"MiniZinc knows no solver {solver}")


def measure(backend: str, path: Path) -> tuple[float, float]:
    """Seconds until the solution has been read, and the peak resident megabytes."""
    start = time.monotonic()
    with subprocess.Popen([backend, path], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        if "----------\n" not in process.stdout:
            sys.exit(f"{backend} found no solution")
        seconds = time.monotonic() - start
        process.stdout.read()
        return seconds, os.wait4(process.pid, 0)[2].ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="+", help="installed MiniZinc solvers")
    parser.add_argument("--megabytes", type=int, nargs="+", default=[5, 15, 50])
    parser.add_argument("--repeats", type=int, default=1, help="the fastest counts")
    arguments = parser.parse_args()
    backends = {solver: backend_of(solver) for solver in arguments.solvers}
    rows = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "large.fzn")
        for megabytes in arguments.megabytes:
            with path.open("w") as file:
                file.writelines(line + "\n" for line in model_lines(megabytes * 10**6 // BYTES_PER_CELL))
            for solver, backend in backends.items():
                seconds, peak = min(measure(backend, path) for _ in range(arguments.repeats))
                rows.append([f"{path.stat().st_size / 1e6:.0f}", solver, f"{seconds:.2f}", f"{peak:.0f}"])
    print(markdown_table(["File (MB)", "Solver", "First solution (s)", "Peak memory (MB)"], rows))


if __name__ == "__main__":
    main()
