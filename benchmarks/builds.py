"""The two sides of a comparison: a frozen copy of a built checkout, and the flags that it runs with."""

from __future__ import annotations

import compileall
import hashlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.runner import split_overrides

PARTS = {"fzn_backend": ("*.py", "*.so"), "mzn-lib": ("*.mzn",), "msc": ("*.in",)}


class BenchmarkError(Exception):
    """Something that the person who runs a benchmark has to put right."""


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:12]


def _files(checkout: Path, part: str) -> list[Path]:
    return sorted(file.relative_to(checkout) for pattern in PARTS[part] for file in (checkout / part).rglob(pattern))


def _digest_of(checkout: Path, files: list[Path]) -> str:
    return digest(*(piece for file in files for piece in (bytes(file), (checkout / file).read_bytes())))


class Build:
    """The copy is named after its contents, so the checkout may change during a run, and old runs are never misused."""

    def __init__(self, checkout: Path, cache: Path) -> None:
        files = [file for part in PARTS for file in _files(checkout, part)]
        if not any(file.suffix == ".so" for file in files):
            raise BenchmarkError(f"{checkout} is not a checkout of sber that has been built with `make setup`")
        self.name = _digest_of(checkout, files)
        self.library = _digest_of(checkout, _files(checkout, "mzn-lib"))
        self.scripts = dict(re.findall(r'(?m)^([\w-]+) = "([\w.]+):main"', (checkout / "pyproject.toml").read_text()))
        self.folder = cache.absolute() / "builds" / self.name
        self.configuration = self.folder / "solvers" / "sber.msc"
        if not self.configuration.exists():
            self._freeze(checkout, files)

    def _freeze(self, checkout: Path, files: list[Path]) -> None:
        for file in files:
            (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(checkout / file, self.folder / file)
        compileall.compile_dir(self.folder, quiet=1)
        register = [*self.command("sber"), "register", "--directory", str(self.configuration.parent)]
        subprocess.run(register, check=True, stdout=subprocess.DEVNULL)

    def command(self, script: str) -> list[str]:
        """Runs the copy's `sber` or `fzn-sber`."""
        start = f"import sys; sys.path[0] = {str(self.folder)!r}; from {self.scripts[script]} import main; main()"
        return [sys.executable, "-c", start]


class Setting(NamedTuple):
    build: Build
    flags: tuple[str, ...] = ()
    overrides: tuple[str, ...] = ()  # of entries of tuning.py, such as LUBY_UNIT=50

    def plus(self, words: list[str]) -> Setting:
        flags, overrides = split_overrides(words)
        return Setting(self.build, (*self.flags, *flags), (*self.overrides, *overrides))

    def reseeded(self, offset: int) -> Setting:
        """The same setting, with this number added to its random seed."""
        flags, seed = list(self.flags), 0
        if "-r" in flags:
            place = flags.index("-r")
            seed = int(flags[place + 1])
            del flags[place : place + 2]
        return self._replace(flags=(*flags, "-r", str(seed + offset)))

    @property
    def name(self) -> str:
        return " ".join([self.build.name, *self.flags, *self.overrides])


def read_setting(text: str, cache: Path) -> Setting:
    """The text is a checkout, and then any flags and overrides."""
    checkout, *words = shlex.split(text) or ["."]
    return Setting(Build(Path(checkout), cache)).plus(words)
