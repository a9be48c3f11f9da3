"""The one table of tuned numbers."""

import os
import re
from pathlib import Path

import pytest
from hard_models import pigeons

from benchmarks.runner import Instance, run_one

PACKAGE = Path(__file__).parents[2] / "fzn_backend"


def test_every_entry_is_explained_and_used():
    entries = re.findall(r"^([A-Z_]+) = (.*)", (PACKAGE / "base" / "tuning.py").read_text("utf-8"), re.MULTILINE)
    used = {
        name for path in PACKAGE.rglob("*.py") for name in re.findall(r"tuning\.([A-Z_]+)", path.read_text("utf-8"))
    }
    assert {name for name, rest in entries if re.fullmatch(r"[\d._e*\- ]+  # [A-Z].*\.", rest)} == used


@pytest.mark.posix
def test_a_benchmark_can_override_an_entry(tmp_path):
    (tmp_path / "model.fzn").write_text(pigeons(8))
    instance = Instance("pigeons", (tmp_path / "model.fzn",), "minimize")
    usual, changed = (run_one(instance, solver, 30) for solver in ("sber", "sber LUBY_UNIT=3 CORE_SHARE=0"))
    assert usual.objective == changed.objective == 8
    assert usual.failures != changed.failures


@pytest.mark.parametrize("setting", ["NO_SUCH_ENTRY=1", "LUBY_UNIT=fast", "LUBY_UNIT=1,2", "os=1"])
def test_a_bad_override_is_named(command, setting):
    answer = command("fzn-sber", "-", input="solve satisfy;", env={**os.environ, "SBER_TUNING": setting})
    assert (answer.returncode, answer.stdout) == (1, "")
    assert answer.stderr.startswith(f"SBER_TUNING: {setting} ")
