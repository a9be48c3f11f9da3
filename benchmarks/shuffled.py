"""Free search with no annotation and the variables shuffled, against the annotated model."""

from __future__ import annotations

import argparse
import random
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.answers import report_faults
from benchmarks.problems import generate_groups
from benchmarks.runner import Instance, add_arguments, markdown_table, run_all


def disguise(flatzinc: str, seed: int) -> str:
    """The same problem, with variables, constraints and the terms of linears in random order."""
    rng = random.Random(seed)
    *lines, solve = flatzinc.splitlines()
    arrays: dict[str, str] = dict(re.findall(r"^array .*: (\w+)(?: ?::.*)? = (\[.*\]);$", flatzinc, re.MULTILINE))

    def shuffle_terms(found: re.Match[str]) -> str:
        columns = [arrays.get(text, text).strip("[]").split(",") for text in map(str, found.groups()[1:])]
        terms = rng.sample(list(zip(*columns, strict=True)), len(columns[0]))
        return found[1] + ",".join(f"[{','.join(column)}]" for column in zip(*terms, strict=True))

    lines = [
        re.sub(r"(int_lin_\w+\()(\w+|\[.*?\]),(\w+|\[.*?\])", shuffle_terms, line)
        if line.startswith("constraint")
        else line
        for line in lines
    ]
    for keyword in ("var ", "constraint "):
        places = [place for place, line in enumerate(lines) if line.startswith(keyword)]
        for place, line in zip(places, rng.sample([lines[place] for place in places], len(places)), strict=True):
            lines[place] = line
    return "\n".join([*lines, re.sub(r"solve .*\b(satisfy|minimize|maximize)", r"solve \1", solve), ""])


def disguised(instance: Instance, folder: Path) -> Instance:
    path = folder / f"{instance.name}-shuffled.fzn"
    command = ["minizinc", "-c", "--solver", "sber", "--fzn", str(path), "-O-", *map(str, instance.files)]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    path.write_text(disguise(path.read_text(), seed=1))
    return instance._replace(name=path.stem, files=(path,))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, "shuffled", seconds=60)
    arguments = parser.parse_args()
    groups = generate_groups(arguments.out / "data", arguments.only or "knapsack-100|concert_hall-45|still_life-8")
    pairs = [(instance, disguised(instance, arguments.out / "data")) for group in groups.values() for instance in group]
    results = run_all(
        [run for plain, hidden in pairs for run in ((plain, "sber --fixed-search"), (hidden, "sber -f"))], arguments
    )
    rows = []
    for plain, hidden in pairs:
        both = results[plain.name, "sber --fixed-search"], results[hidden.name, "sber -f"]
        rows.append([plain.name, *(f"{result.solve_time:.2f} s" if result.is_complete else "T" for result in both)])
    print(markdown_table(["Instance", "annotated", "shuffled, -f"], rows))
    return report_faults([instance for pair in pairs for instance in pair], results)


if __name__ == "__main__":
    sys.exit(main())
