"""What only Windows has: its way of stopping a solver, its launchers, and its code pages."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hard_models import pigeons

from fzn_backend.base import host

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="`make test-windows` runs these")

# As MiniZinc does it: to every process of the console, itself included.
STOPPER = """
import os, signal, subprocess, sys
signal.signal(signal.SIGINT, lambda *_: None)
solver = subprocess.Popen(["fzn-sber", *sys.argv[1:]], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
next(line for line in solver.stderr if "searching" in line)
os.kill(0, signal.CTRL_C_EVENT)
print(solver.communicate()[0], solver.returncode, end="", sep="")
"""


@pytest.mark.parametrize("workers", [1, 3])
def test_ctrl_c_brings_out_the_best_solution(command, tmp_path, workers):
    (tmp_path / "model.fzn").write_text(pigeons(30))
    flags = "-v", "-p", workers, tmp_path / "model.fzn"
    answer = command(sys.executable, "-c", STOPPER, *flags, creationflags=subprocess.CREATE_NO_WINDOW)
    assert re.fullmatch(r"top = \d+;\n----------\n0", answer.stdout), answer.stderr


def test_the_number_of_optimal_solutions_is_read_past_the_launchers(command, tmp_path):
    """A copy of the Command Prompt stands in for MiniZinc, with the flag in a remark."""
    model = "var 1..4: x :: output_var; var 1..1: y; solve minimize y;"
    (tmp_path / "model.fzn").write_text(model)
    parent = shutil.copy(os.environ["COMSPEC"], tmp_path / "minizinc.exe")
    words = "/c fzn-sber --minizinc-exe minizinc.exe model.fzn & rem --num-optimal 3"
    assert command(parent, *words.split(), cwd=tmp_path).stdout.count("----------") == 3


def test_a_configuration_goes_to_the_application_data(command, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Ελένη 解"))
    folder = tmp_path / "Ελένη 解" / "MiniZinc" / "solvers"
    answer = command("sber", "register", "--directory", os.path.expandvars(host.SOLVER_FOLDER))
    assert f"Wrote {folder / 'sber.msc'}" in answer.stdout
    for name, program in (("sber.msc", "fzn-sber.exe"), ("sber-explain.msc", "sber.exe")):
        path = json.loads((folder / name).read_text("utf-8"))["executable"]
        assert "\\" not in path
        assert Path(path).samefile(shutil.which(program))
