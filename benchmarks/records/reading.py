"""What the readers of the public formats share."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from benchmarks.builds import BenchmarkError
from benchmarks.classes.generate import Data

Rows = list[list[int]]


class Converted(NamedTuple):
    data: Data
    record: int


def rows_of(text: str) -> Rows:
    """The lines that have only integers."""
    return [list(map(int, line.split())) for line in text.splitlines() if re.fullmatch(r"[-\s\d]*\d\s*", line)]


def number_after(pattern: str, path: Path) -> int:
    found = re.search(rf"{pattern}\s*(\d+)", path.read_text(), re.MULTILINE)
    if not found:
        raise BenchmarkError(f"{path} has no number after {pattern}")
    return int(found[1])
