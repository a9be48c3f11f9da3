"""The names and shapes of the arrays that newer MiniZinc renames and flattens.

Only the output model has them, and MiniZinc keeps that to itself. So its command is run again, to write that.
"""

from __future__ import annotations

import re
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from fzn_backend.base.host import parent_words
from fzn_backend.model.flatzinc.values import Declaration
from fzn_backend.model.names import MADE_UP

RENAMING = re.compile(rf"^array .*?: (?:'([^']+)'|(\w+)).* = array\dd\((.*),\s*({MADE_UP}\d+_)\);$", re.MULTILINE)


def renamed_arrays(program: str) -> dict[str, Declaration]:
    """By their names in the FlatZinc. There are none if the model cannot be compiled again."""
    with TemporaryDirectory() as folder, suppress(OSError):
        output = Path(folder, "model.ozn")
        # With -c it would refuse the user's flags for the output. So the solver is run, but only prints its version.
        command = [program, *parent_words()[1:], "--fzn-flag", "--version", "--ozn", str(output)]
        command += ["-o", str(Path(folder, "printed")), "--output-raw", str(Path(folder, "raw"))]
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        return {
            made_up: Declaration(quoted or name, _shape(sets))
            for quoted, name, sets, made_up in RENAMING.findall(output.read_text(encoding="utf-8", errors="replace"))
        }
    return {}


def _shape(index_sets: str) -> list[int]:
    return [max(int(high) - int(low) + 1, 0) for low, high in re.findall(r"(-?\d+)\.\.(-?\d+)", index_sets)]
