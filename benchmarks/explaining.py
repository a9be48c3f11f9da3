"""Times `sber explain` on Challenge instances with one constraint added: that the objective beats its optimum."""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.challenge import read_list
from benchmarks.runner import Instance, markdown_table, run_one
from fzn_backend.interface.diagnosis.tokens import split, tokenise

# Evenly spaced among the instances of the list that sber proves within 10 s.
MODELS = "cargo|steiner-tree|groupsplitter|nside|stack-cuttingstock|cable_tree_wiring|is|radiation|flowshop-workers"
MODELS += "|opt-cryptoanalysis"


def impossible_demand(instance: Instance) -> str:
    source = instance.files[0].read_text(errors="replace")
    solve_item = next(item for item in split(tokenise(source), ";") if item and item[0].text == "solve")
    objective = split(solve_item, instance.goal)[1]
    best = instance.known if instance.proved else run_one(instance, "sber -f", 60).objective
    relation = "<" if instance.sign > 0 else ">"
    return f"constraint ({source[objective[0].start : objective[-1].end]}) {relation} {best};"


def measure(instance: Instance, seconds: float) -> list[str]:
    with TemporaryDirectory() as folder:
        demand = Path(folder, "demand.mzn")
        demand.write_text(impossible_demand(instance))
        command = [
            "sber",
            "explain",
            "--json",
            "-t",
            str(round(1000 * seconds)),
            *map(str, instance.files),
            str(demand),
        ]
        start = time.monotonic()
        answer = subprocess.run(command, capture_output=True, text=True, check=True)
    report = json.loads(answer.stdout)
    settled = re.search(r"([\d.]+)s +items in the conflict: (\d+), of which \2 ", answer.stderr)
    items = {(member["file"], member["line"]) for member in report["constraints"]}
    return [
        instance.name,
        f"{len(items)} in {settled[1]} s" if settled else f"{len(items)}, not settled",
        f"{len(report['constraints'])}{'' if report['minimal'] else ', not settled'}",
        f"{time.monotonic() - start:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", default=MODELS, help="a regular expression that the model's folder must match")
    arguments = parser.parse_args()
    listed = read_list(Path(__file__).with_name("challenge.tsv"), arguments.folder)
    chosen = {instance.files[0].parent.name: instance for instance in listed}
    rows = [
        measure(instance, arguments.seconds) for name, instance in chosen.items() if re.fullmatch(arguments.only, name)
    ]
    print(markdown_table(["Instance", "Items", "Loop instances", "Seconds in all"], rows))


if __name__ == "__main__":
    main()
