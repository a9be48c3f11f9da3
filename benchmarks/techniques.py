"""What each technique is worth: free search against itself, with that one alone switched off."""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from benchmarks.answers import report_faults
from benchmarks.race import points, read_list
from benchmarks.runner import Instance, Result, add_arguments, markdown_table, run_all

SWITCHES = {
    "All extensions": "--learning basic",
    "Trees of sums": "SUM_TREE_SHARE=0",
    "Presolve: twins, half reification, dual fixing": "MERGES_TWINS=0 HALF_REIFICATION=0 DUAL_FIXING=0",
    "Recovered globals": "LEAST_DIFFERENT=0 RESOURCE_CLIQUES=0 DIFFERENCE_CLIQUES=0",
    "Probing": "PROBING_SHARE=0",
    "Vivification": "VIVIFICATION_SHARE=0",
    "Rating a nogood again when it is used": "UPDATES_LBD=0",
    "Replacing literals of a nogood by their common reason": "LEAST_SIBLINGS=0",
    "Focused search": "FOCUSED_SHARE=0",
    "Core-guided search": "CORE_SHARE=0",
    "Core-guided boosting, hardening and exhaustion": "CORE_BOOSTING=0 CORE_HARDENING=0 CORE_EXHAUSTION=0",
    "The linear relaxation": "RELAXATION_SHARE=0",
    "The relaxation's cuts": "CUT_FAMILIES=",
    "The relaxation's pseudo-costs": "PSEUDO_COSTS=0",
    "The relaxation's dives and neighbourhoods": "GUIDED_FAILURES=0",
    "Local search": "LOCAL_SEARCH_SHARE=0",
    "Neighbourhoods of routes and orders": "STRUCTURED_NEIGHBOURHOODS=0",
}


def compiled(instance: Instance, folder: Path) -> Instance | None:
    """So that short limits go into search alone. None if this MiniZinc cannot compile it."""
    target = folder / (re.sub(r"\W", "_", instance.name) + ".fzn")
    if not target.exists():
        folder.mkdir(parents=True, exist_ok=True)
        command = ["minizinc", "--solver", "sber", "-c", "--no-output-ozn", "--fzn", str(target)]
        if subprocess.run([*command, *map(str, instance.files)], check=False, stderr=subprocess.DEVNULL).returncode:
            print(f"{instance.name} does not compile, and is left out", file=sys.stderr)
            return None
    return instance._replace(files=(target,))


def read_compiled(arguments: argparse.Namespace) -> list[Instance]:
    """The instances of both lists, as FlatZinc."""
    folders = {"challenge.tsv": arguments.models, "challenge-2024.tsv": arguments.models_2024}
    listed = [item for name, folder in folders.items() for item in read_list(Path(__file__).with_name(name), folder)]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        chosen = [item for item in listed if re.search(arguments.only, item.name)]
        return [item for item in pool.map(lambda own: compiled(own, arguments.flatzinc), chosen) if item]


def add_lists(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("models", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("models_2024", type=Path, help="the folder mznc2024_probs")
    parser.add_argument("--flatzinc", type=Path, default=Path("results", "flatzinc"), help="for compiled instances")


def summary(runs: list[tuple[Instance, Result, Result]]) -> list[str]:
    """Of pairs of runs, with the technique and without."""
    share = sum(points(on, off, item.sign) for item, on, off in runs) / len(runs)
    both = [(on, off) for _, on, off in runs if on.is_complete and off.is_complete]
    ratios = [(off.failures + 10) / (on.failures + 10) for on, off in both if on.failures != off.failures]
    completed = sum(on.is_complete for _, on, _ in runs), sum(off.is_complete for _, _, off in runs)
    saving = f"{geometric_mean(ratios):.2f} ({len(ratios)})" if ratios else "no such instance"
    return [f"{share:.1%}", *map(str, completed), saving]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lists(parser)
    parser.add_argument("--techniques", default="", help="a regular expression that their names must match")
    parser.add_argument("--seeds", type=int, default=1)
    add_arguments(parser, "techniques", seconds=5)
    arguments = parser.parse_args()
    instances = read_compiled(arguments)
    switches = {name: switch for name, switch in SWITCHES.items() if re.search(arguments.techniques, name)}
    cases = [(item, f"sber -f -r {seed}") for item in instances for seed in range(arguments.seeds)]
    results = run_all(
        [(item, f"{solver} {own}") for item, solver in cases for own in ("", *switches.values())], arguments
    )
    rows = [
        [
            name,
            *summary(
                [(item, results[item.name, f"{own} "], results[item.name, f"{own} {switch}"]) for item, own in cases]
            ),
        ]
        for name, switch in switches.items()
    ]
    header = ["Technique", "Share of the points with it", "Complete with it", "Complete without it"]
    print(markdown_table([*header, "Failures without it, over those with it"], rows))
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
