"""What was written against release 04403c7, or stored by it, keeps working."""

import inspect
import json
import os
import re
from dataclasses import fields
from pathlib import Path

import pytest

import fzn_backend
from fzn_backend.configuration import executable, shipped

STORED = Path(__file__).parent / "release_1"
CONFIGURATION = json.loads((STORED / "sber.msc").read_text())
OUTPUT = (STORED / "solutions.txt").read_text()
OPTIONS = {
    "all_solutions": True,
    "intermediate_solutions": True,
    "num_solutions": 1,
    "free_search": True,
    "parallel": 2,
    "random_seed": 3,
    "statistics": True,
    "time_limit": 50_000,
    "verbose": True,
    "learning": "basic",
    "sum_order": "width",
    "sum_interval": 2,
    "branching": "vsids",
    "verify": True,
}


def solutions_in(output):
    *solutions, verdict = re.sub(r"(?m)^%.*\n", "", output).split("----------\n")
    return sorted(solutions), verdict


@pytest.fixture
def minizinc(command, tmp_path):
    """MiniZinc, knowing sber by the stored configuration alone."""
    paths = {"executable": str(executable()), "mznlib": str(shipped("mzn-lib"))}
    (tmp_path / "sber.msc").write_text(json.dumps(CONFIGURATION | paths))
    environment = {**os.environ, "MZN_SOLVER_PATH": str(tmp_path)}
    return lambda *arguments, **options: command("minizinc", "--solver", "sber", *arguments, env=environment, **options)


def test_the_stored_flatzinc_has_the_same_solutions_and_statistics(command):
    answer = command("fzn-sber", "-a", "-s", "--verify", STORED / "model.fzn")
    assert (solutions_in(answer.stdout), answer.stderr) == (solutions_in(OUTPUT), "")
    assert set(re.findall(r"mzn-stat: (\w+)", OUTPUT)) <= set(re.findall(r"mzn-stat: (\w+)", answer.stdout))


def test_the_stored_configuration_solves_the_model(minizinc):
    solutions, verdict = solutions_in(minizinc("-a", STORED / "model.mzn").stdout)
    assert (len(set(solutions)), verdict) == (len(solutions_in(OUTPUT)[0]), "==========\n")


def test_every_flag_of_the_stored_configuration(minizinc):
    flags = [[flag, "2"] if flag[1] in "npr" else [flag] for flag in CONFIGURATION["stdFlags"] if flag != "-t"]
    for flag, _, kind, default in CONFIGURATION["extraFlags"]:
        values = kind.split(":")[1:] if kind.startswith("opt") else [default]
        flags += [[flag]] if kind == "bool" else [[flag, value] for value in values]
    for given in flags:
        answer = minizinc("--input-from-stdin", "-t", 50_000, *given, input="var 4..4: x; solve maximize x;")
        assert "x = 4;" in answer.stdout, given


def test_a_model_may_call_the_predicates(minizinc):
    calls = re.findall(r"constraint sber_.*", (STORED / "model.fzn").read_text())
    assert len({call.partition("(")[0] for call in calls}) == 16
    model = re.sub(
        r"(?m)^predicate .*\n|:: *(output_\w+(\(.*?\))?|is_defined_var)", "", (STORED / "model.fzn").read_text()
    )
    assert "----------" in minizinc("--input-from-stdin", input=f'include "sber.mzn";\n{model}').stdout


def test_the_long_flags_and_the_keywords(command):
    text = "var 1..4: x :: output_var; solve maximize x;"
    flags = [f"--{name.replace('_', '-')}" + f"={value}" * (value is not True) for name, value in OPTIONS.items()]
    answer = command("fzn-sber", *flags, "-", input=text)
    assert "objective=" in answer.stdout
    assert "objectiveBound=" in answer.stdout
    assert fzn_backend.solve(source=text, **OPTIONS)["x"] in range(1, 5)
    assert next(fzn_backend.solutions(source=text, **OPTIONS)).status is fzn_backend.Status.SATISFIED


@pytest.mark.parametrize("arguments", [["register", "--directory"], ["unregister", "--directory"]])
def test_the_manager(command, tmp_path, arguments):
    assert command("sber", *arguments, tmp_path).returncode == 0
    assert command("sber", "doctor", "--help").returncode == 0


def test_the_exports():
    errors = {"InputError": "SberError", "OptionError": "SberError", "UnsupportedError": "InputError"}
    errors |= {"SetupError": "SberError", "VerificationError": "SberError"}
    assert {*errors, "SberError", "Result", "Status", "minizinc_solver", "solutions", "solve"} <= {*fzn_backend.__all__}
    assert all(issubclass(getattr(fzn_backend, name), getattr(fzn_backend, base)) for name, base in errors.items())
    assert issubclass(fzn_backend.OptionError, ValueError)
    error = fzn_backend.InputError(cause="why", line=3)
    assert (error.cause, error.line) == ("why", 3)
    assert {"OPTIMAL", "ALL_SOLUTIONS", "SATISFIED", "UNSATISFIABLE", "UNKNOWN"} <= set(fzn_backend.Status.__members__)
    names = [field.name for field in fields(fzn_backend.Result)]
    assert names[:5] == ["status", "objective", "solution", "statistics", "warnings"]
    inspect.signature(fzn_backend.Result).bind(*names[:4])
    assert fzn_backend.minizinc_solver().id == CONFIGURATION["id"]
