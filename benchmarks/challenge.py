"""The two lists of Challenge instances that peers and several workers are raced on."""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.runner import Instance


def read_list(path: Path, folder: Path) -> list[Instance]:
    """Rows are model, data (or -), goal, best known answer, and whether that is proved.

    Paths start from the folder, but those that begin with ./ start from the list itself.
    """
    instances = []
    for line in path.read_text().splitlines():
        if line and not line.startswith("#"):
            model, data, goal, best, proved = line.split("\t")
            files = (model,) if data == "-" else (model, data)
            paths = tuple((path.parent if file.startswith("./") else folder) / file for file in files)
            instances.append(Instance(files[-1], paths, goal, best, proved == "yes"))
    return instances


def compiled(instance: Instance, folder: Path) -> Instance | None:
    """Compiles an instance, so that short limits go into search alone. None if this MiniZinc cannot."""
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
        return [item for item in pool.map(lambda instance: compiled(instance, arguments.flatzinc), chosen) if item]


def add_lists(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("models", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("models_2024", type=Path, help="the folder mznc2024_probs")
    parser.add_argument("--flatzinc", type=Path, default=Path("results", "flatzinc"), help="for compiled instances")
