"""`sber register`, `unregister` and `doctor`, each in a home of its own."""

import json
import shutil
import sys

import pytest

from fzn_backend.base import host
from fzn_backend.interface.configuration import executable, find_minizinc


@pytest.fixture
def registered(tmp_path, monkeypatch, command):
    if sys.platform == "win32":
        pytest.skip("there MiniZinc takes no home from the environment, so this would change the user's own")
    monkeypatch.setenv("HOME", str(tmp_path / "a home"))
    monkeypatch.delenv("MZN_SOLVER_PATH")
    assert command("sber", "register").returncode == 0
    return tmp_path / "a home" / ".minizinc" / "solvers" / "sber.msc"


def rewrite(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | changes))


def diagnosis(command, **options):
    answer = command(executable().with_name("sber"), "doctor", **options)
    assert answer.returncode == ("PROBLEM" in answer.stdout)
    return answer.stdout


def test_register_and_unregister(registered, command):
    assert "a tiny model is solved" in diagnosis(command)
    assert "--sum-order" in command("minizinc", "--help", "sber").stdout
    assert "Removed" in command("sber", "unregister").stdout
    assert "sber is not registered" in diagnosis(command)
    assert "not registered" in command("sber", "unregister").stdout


@pytest.mark.parametrize(
    ("changes", "finding"),
    [
        ({"executable": "/moved/bin/fzn-sber"}, "was moved or deleted"),
        ({"executable": sys.executable}, "belongs to another installation"),
        ({"version": "0.0.1"}, "it is for version 0.0.1"),
        ({"extraFlags": []}, "its flags are not those of this version"),
        ({"colour": "blue"}, "MiniZinc cannot read"),
    ],
)
def test_a_stale_configuration_is_found_and_mended(registered, command, changes, finding):
    rewrite(registered, **changes)
    report = diagnosis(command)
    assert finding in report
    assert "run `sber register`" in report
    command("sber", "register")
    assert "PROBLEM" not in diagnosis(command)


def test_a_configuration_of_an_older_release_keeps_working(registered, command):
    rewrite(registered, version="0.0.1", extraFlags=[])
    assert "x = 2;" in command("minizinc", "--solver", "sber", "--input-from-stdin", input="var 2..2: x;").stdout


def test_a_shadow_is_found(registered, command, tmp_path, monkeypatch):
    rewrite(shutil.copy(registered, tmp_path / "old.msc"), executable="/old/fzn-sber")
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
    assert f"{tmp_path / 'old.msc'} shadows" in diagnosis(command)


@pytest.mark.posix
def test_minizinc_is_missing_or_too_old(command, tmp_path):
    environment = {"PATH": str(tmp_path), "HOME": str(tmp_path)}
    assert "MiniZinc is not on the PATH" in diagnosis(command, env=environment)
    (tmp_path / "minizinc").write_text("#!/bin/sh\necho MiniZinc to FlatZinc converter, version 2.5.3\n")
    (tmp_path / "minizinc").chmod(0o755)
    assert "2.5.3" in diagnosis(command, env=environment).partition("too old")[0]


def test_a_folder_that_cannot_be_written(command, tmp_path):
    (tmp_path / "file").touch()
    answer = command("sber", "register", "--directory", tmp_path / "file")
    assert (answer.returncode, "cannot write" in answer.stderr) == (1, True)


def test_minizinc_is_found_where_the_installer_of_the_ide_puts_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))
    monkeypatch.setattr(host, "MINIZINC_FOLDERS", [str(tmp_path / "other"), str(tmp_path)])
    assert find_minizinc() is None
    (program := tmp_path / f"minizinc{host.PROGRAM_SUFFIX}").touch(0o755)
    assert program.samefile(find_minizinc())
