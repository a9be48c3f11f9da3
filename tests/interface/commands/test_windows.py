"""What only Windows has: its way of stopping a solver, its launchers, and its code pages."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hard_models import bits, pigeons

from fzn_backend.base.host import system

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


def test_a_pipe_that_nobody_reads_does_not_outlast_the_time_limit(tmp_path):
    (tmp_path / "model.fzn").write_text(bits(60))
    arguments = ["fzn-sber", "-a", "-t", "5000", tmp_path / "model.fzn"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.wait(60) == 0
        assert "nobody reads the output" in process.stderr.read()


def test_a_configuration_goes_to_the_application_data(command, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Ελένη 解"))
    folder = tmp_path / "Ελένη 解" / "MiniZinc" / "solvers"
    answer = command("sber", "register", "--directory", system.solver_folder())
    assert f"Wrote {folder / 'sber.msc'}" in answer.stdout
    for name, program in (("sber.msc", "fzn-sber.exe"), ("sber-explain.msc", "sber.exe")):
        path = json.loads((folder / name).read_text("utf-8"))["executable"]
        assert "\\" not in path
        assert Path(path).samefile(shutil.which(program))
