"""`sber doctor` tells whose fault it is when globals.mzn does not compile."""

import json
import shutil

import pytest

from fzn_backend.interface.commands import doctor
from fzn_backend.interface.configuration import configuration, shipped

pytestmark = pytest.mark.minizinc


@pytest.fixture
def broken_library(tmp_path, monkeypatch):
    """An installation in which one global calls a helper that MiniZinc lacks."""
    library = shutil.copytree(shipped("mzn-lib"), tmp_path / "mzn-lib")
    with (library / "fzn_dag.mzn").open("a") as file:
        file.write("predicate sber_broken(int: x) = vanished_helper(x);")
    fields = configuration() | {"mznlib": library.as_posix()}
    (tmp_path / "sber.msc").write_text(json.dumps(fields))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
    monkeypatch.setattr(doctor, "configuration", lambda: fields)


@pytest.mark.parametrize(
    ("newest", "finding", "cure"),
    [((9, 0), "library does not compile", "install sber again"), ((2, 5), "does not suit MiniZinc", "upgrade sber")],
)
def test_a_fault_of_our_library(broken_library, monkeypatch, capsys, newest, finding, cure):
    monkeypatch.setattr(doctor, "NEWEST_TESTED", newest)
    assert not doctor.examine()
    problem = capsys.readouterr().out.partition("PROBLEM")[2]
    assert all(words in problem for words in (finding, "vanished_helper", "fzn_dag.mzn", cure)), problem


def test_a_fault_of_the_standard_library(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MZN_STDLIB_DIR", str(tmp_path))
    assert not doctor.examine()
    problem = capsys.readouterr().out.partition("PROBLEM")[2]
    assert "even without sber's library" in problem
    assert "unset MZN_STDLIB_DIR" in problem
