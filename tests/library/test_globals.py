"""Every integer, Boolean and set global against a meaning of its own, on both compilers."""

import re
import subprocess
from pathlib import Path

import pytest
from cases import check
from catalogue import GLOBALS
from compilers import ROOT, VERSIONS, flatten, release

# These have float arguments, or constrain nothing.
NOT_OURS = {"neural_net", "piecewise_linear", "piecewise_linear_non_continuous"}


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("name", GLOBALS)
def test_all_solutions(name, version):
    if release(version) < GLOBALS[name].since:
        pytest.skip("this MiniZinc does not have it")
    faults = check(version, GLOBALS[name], seed=0)
    assert not faults, faults[0]


def test_the_catalogue_is_complete():
    folders = subprocess.run(["minizinc", "--config-dirs"], capture_output=True, text=True).stdout
    standard = Path(re.search(r'"mznStdlibDir" *: *"(.*?)"', folders)[1], "std")
    called = {word for entry in GLOBALS.values() for word in re.findall(r"\w+", entry.call)}
    missing = []
    for file in re.findall(r'include "(\w+)\.mzn"', (standard / "globals.mzn").read_text()):
        defined = re.findall(r"(?:predicate|function [^(]*:)\s+(\w+)\s*\(", (standard / f"{file}.mzn").read_text())
        if defined and not called & set(defined):
            missing.append(file)
    assert set(missing) <= NOT_OURS


def test_our_parameters_have_the_standard_names():
    files = [path.name for path in (ROOT / "mzn-lib").glob("fzn_*.mzn")]
    model = "".join(f'include "{file}";' for file in ["globals.mzn", *files])
    assert flatten("2.10", model, "--warn-non-authoritative-names")[1] == ""
