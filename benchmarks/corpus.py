"""The instances of corpus.tsv, and their FlatZinc, which is compiled once for each library."""

from __future__ import annotations

import json
import os
import re
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.builds import BenchmarkError, Build, digest
from benchmarks.classes.generate import data
from benchmarks.generate import dzn
from benchmarks.runner import Instance

FOLDER = Path(__file__).parent
CHECKOUT_FOLDERS = ("benchmarks/classes/", "models/")  # in the checkout; data for their models is generated


class Entry(NamedTuple):
    model: str  # all years and variants of a model have one name, and so lie in one half
    family: str
    half: str  # "tune" or "confirm"
    instance: Instance


def default_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "sber-benchmarks")


def read_corpus(path: Path, sources: Path) -> list[Entry]:
    """The paths in the list start from the sources, except for those in the checkout's own folders."""
    entries = []
    for line in path.read_text().splitlines():
        if line and not line.startswith("#"):
            model, family, half, model_file, data_file, goal, known, proved = line.split("\t")
            root = FOLDER.parent if model_file.startswith(CHECKOUT_FOLDERS) else sources
            files = (root / model_file,) if data_file == "-" else (root / model_file, root / data_file)
            instance = Instance(f"{model} {files[-1].stem}", files, goal, known, proved == "yes")
            entries.append(Entry(model, family, half, instance))
    return entries


@cache
def _compiler_version() -> bytes:
    try:
        return subprocess.run(["minizinc", "--version"], check=True, capture_output=True).stdout
    except FileNotFoundError:
        raise BenchmarkError("minizinc is not on the PATH") from None


def flatzinc_of(instance: Instance, build: Build, cache_folder: Path, seconds: float | None = None) -> Path:
    folder = cache_folder / "flatzinc" / digest(build.library.encode(), _compiler_version())
    target = folder / (re.sub(r"\W", "_", instance.name) + ".fzn")
    if not target.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder) as scratch:  # so that an interruption leaves no half-written file
            _compile(instance, build, Path(scratch), seconds).replace(target)
    return target


def _compile(instance: Instance, build: Build, scratch: Path, seconds: float | None) -> Path:
    files = [str(_generated(file, scratch) if _is_generated(file) else file) for file in instance.files]
    if missing := [file for file in files if not Path(file).exists()]:
        raise BenchmarkError(f"{missing[0]} does not exist; --sources names the folder that holds the checkouts")
    target = scratch / "model.fzn"
    command = ["minizinc", "--solver", str(build.configuration), "-c", "--no-output-ozn", "--fzn", str(target), *files]
    compiler = subprocess.run(command, check=False, capture_output=True, text=True, timeout=seconds)
    if compiler.returncode:
        raise BenchmarkError(f"{instance.name} does not compile; the corpus needs MiniZinc 2.10\n{compiler.stderr}")
    return target


def _is_generated(file: Path) -> bool:
    return file.parent in [FOLDER.parent / folder for folder in CHECKOUT_FOLDERS] and not file.exists()


def _generated(file: Path, scratch: Path) -> Path:
    """The name gives the problem, the size and the seed. The paper's problems have .dzn files."""
    problem, size, seed = file.stem.split("-")
    if file.suffix == ".dzn":
        text = dzn(problem, int(size), int(seed))
    else:
        text = json.dumps(data(problem, int(size), int(seed)))
    (scratch / file.name).write_text(text)
    return scratch / file.name
