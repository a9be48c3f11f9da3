"""What the business problems and the public instances share: settings side by side, and distances above a reference."""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks.builds import Setting, digest, read_setting
from benchmarks.classes.generate import Data
from benchmarks.runner import Instance

Value = float | None  # None where there is no solution, or no bound


def add_settings(parser: argparse.ArgumentParser) -> None:
    text = "built checkouts, each with any flags and overrides of tuning.py: ../release '. -f LUBY_UNIT=50'"
    parser.add_argument("settings", nargs="*", default=["."], help=f"{text} (default: .)")


def read_settings(arguments: argparse.Namespace) -> dict[str, Setting]:
    return {text: read_setting(text, arguments.cache) for text in arguments.settings}


def write_whole(path: Path, text: str) -> None:
    """Neither an interruption nor another job can leave or see half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=path.parent) as scratch:
        Path(scratch, path.name).write_text(text)
        Path(scratch, path.name).replace(path)


def instance_of(name: str, model: Path, given: Data, cache: Path) -> Instance:
    """Its name ends in a digest of the model and the data, so that a change to either voids what is in the cache."""
    text = json.dumps(given).encode()
    path = cache / "data" / f"{digest(text)}.json"
    if not path.exists():
        write_whole(path, text.decode())
    included = [model.with_name(file) for file in re.findall(r'include "(\w+\.mzn)"', model.read_text())]
    version = digest(text, *(file.read_bytes() for file in [model, *included] if file.exists()))
    return Instance(f"{name} {version}", (model, path), "minimize", "satisfiable")


def distance(cost: Value, reference: Value) -> Value:
    return None if cost is None or reference is None else (cost - reference) / max(reference, 1)


def mean(values: Sequence[Value]) -> Value:
    """There is none if a value is missing, as the mean of the others would flatter."""
    present = [value for value in values if value is not None]
    return fmean(present) if present and len(present) == len(values) else None


def worst(values: Sequence[Value]) -> Value:
    return None if None in values else max(value for value in values if value is not None)


def cell(value: Value, style: str = ",.0f") -> str:
    return "-" if value is None else format(value, style)


def summary(distances: Sequence[Value]) -> list[str]:
    """How many are solved, and the mean and the worst distance of those."""
    solved = [value for value in distances if value is not None]
    return [f"{len(solved)} of {len(distances)}", cell(mean(solved), "+.1%"), cell(max(solved, default=None), "+.1%")]


def report(faults: list[str]) -> int:
    """Returns an exit status."""
    print("\n".join(dict.fromkeys(faults)) or "No answer contradicts another.")
    return 1 if faults else 0
