"""MiniZinc keeps the output model from its solver. To see it, MiniZinc's command is run a second time."""

from __future__ import annotations

import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from fzn_backend.base.host import parent_words
from fzn_backend.model.flatzinc.output_model import renamed_in
from fzn_backend.model.flatzinc.values import Declaration


def renamed_arrays(program: str) -> dict[str, Declaration]:
    """By their names in the FlatZinc. There are none if the model cannot be compiled again."""
    with TemporaryDirectory() as folder, suppress(OSError):
        output = Path(folder, "model.ozn")
        # With -c it would refuse the user's flags for the output. So the solver is run, but only prints its version.
        command = [program, *parent_words()[1:], "--fzn-flag", "--version", "--ozn", str(output)]
        command += ["-o", str(Path(folder, "printed")), "--output-raw", str(Path(folder, "raw"))]
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        return renamed_in(output)
    return {}
