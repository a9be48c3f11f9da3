"""Linear programmes and flows of 10,000 variables: sber's time after loading, beside that of HiGHS."""

from __future__ import annotations

import argparse
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

import highspy

from benchmarks.bench import positive
from benchmarks.runner import markdown_table, statistics_in

COLUMNS = 10_000


class Programme(NamedTuple):
    """It minimises, and every column starts at zero."""

    costs: list[float]
    highs: list[float]
    rows: list[tuple[dict[int, float], float, bool]]  # weights by column, a limit, and whether it is an equation
    is_integer: bool = False


def packing(random: Random, rows: int) -> Programme:
    """Each column takes some of four random resources."""
    weights: list[dict[int, float]] = [{} for _ in range(rows)]
    for column in range(COLUMNS):
        for row in random.sample(range(rows), 4):
            weights[row][column] = random.uniform(0.5, 10)
    costs = [-random.uniform(1, 10) for _ in range(COLUMNS)]
    return Programme(costs, [50.0] * COLUMNS, [(row, random.uniform(100, 300), False) for row in weights if row])


def flow(random: Random, is_integer: bool) -> Programme:
    """Over a random network, whose first arcs form a wide ring."""
    nodes, draw = COLUMNS // 5, random.randint if is_integer else random.uniform
    weights: list[dict[int, float]] = [{} for _ in range(nodes)]
    for arc in range(COLUMNS):
        weights[arc % nodes][arc] = 1
        weights[(arc + (1 if arc < nodes else random.randrange(1, nodes))) % nodes][arc] = -1
    amounts = [random.randrange(50) for _ in range(nodes)]
    rows = [(row, amounts[node] - amounts[node - nodes // 3] + 0.0, True) for node, row in enumerate(weights)]
    highs = [100_000 if arc < nodes else draw(5, 45) for arc in range(COLUMNS)]
    return Programme([draw(1, 100) for _ in range(COLUMNS)], highs, rows, is_integer)


KINDS: dict[str, Callable[[Random], Programme]] = {
    "Packing, 500 rows": lambda random: packing(random, 500),
    "Packing, 2,000 rows": lambda random: packing(random, 2000),
    "Flow of floats": lambda random: flow(random, False),
    "Flow of integers": lambda random: flow(random, True),
}


def flatzinc(programme: Programme) -> str:
    kind = int if programme.is_integer else float
    lines = [f"var {kind(0)}..{kind(high)}: x{column};" for column, high in enumerate(programme.highs)]
    lines.append(f"var {kind(-1e12)}..{kind(1e12)}: cost :: output_var;")
    names = [*(f"x{column}" for column in range(COLUMNS)), "cost"]
    for weights, limit, is_equation in [*programme.rows, (dict(enumerate([*programme.costs, -1])), 0, True)]:
        arguments = f"{list(map(kind, weights.values()))},[{','.join(names[at] for at in weights)}],{kind(limit)}"
        lines.append(f"constraint {kind.__name__}_lin_{'eq' if is_equation else 'le'}({arguments});")
    return "\n".join([*lines, "solve minimize cost;"])


def highs_run(programme: Programme) -> tuple[float, float]:
    """Its seconds and the optimum."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    for cost, high in zip(programme.costs, programme.highs, strict=True):
        solver.addCol(cost, 0, high, 0, [], [])
    for weights, limit, is_equation in programme.rows:
        solver.addRow(
            limit if is_equation else -highspy.kHighsInf, limit, len(weights), [*weights], [*weights.values()]
        )
    start = time.process_time()
    solver.run()
    return time.process_time() - start, solver.getInfo().objective_function_value


def trial(programme: Programme, path: Path) -> tuple[float, float, float]:
    """The seconds of our loading, of our solving and of HiGHS's."""
    path.write_text(flatzinc(programme))
    output = subprocess.run(["fzn-sber", "-s", "-t", "15000", path], capture_output=True, text=True, check=True).stdout
    statistics, (seconds, optimum) = statistics_in(output), highs_run(programme)
    if "==========" not in output or abs(float(statistics["objective"]) - optimum) > 1e-5 * abs(optimum):
        raise SystemExit(f"sber has not proved the optimum, {optimum}")
    return float(statistics["initTime"]), float(statistics["solveTime"]), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=positive, default=3, help="programmes of each kind (default: %(default)s)")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the last FlatZinc of each kind")
    arguments, rows = parser.parse_args(), []
    with TemporaryDirectory() as scratch:
        for number, (name, make) in enumerate(KINDS.items()):
            path = Path(arguments.keep or scratch, f"linear_{number}.fzn")
            trials = [trial(make(Random(seed)), path) for seed in range(arguments.seeds)]
            loading, ours, theirs = map(geometric_mean, zip(*trials, strict=True))
            rows.append([name, *(f"{figure:.2f}" for figure in (loading, ours, theirs, ours / theirs))])
    print(markdown_table(["Programme", "Loading (s)", "Solving (s)", "HiGHS (s)", "Ratio"], rows))


if __name__ == "__main__":
    main()
