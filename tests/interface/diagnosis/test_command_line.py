"""The flags and the errors of `sber explain`, on its own and through MiniZinc."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from fzn_backend import InputError, explain
from fzn_backend.interface.configuration import explainer_configuration

INPUTS = Path(__file__).parent / "inputs"
ENDLESS = INPUTS / "explain_time_limit.mzn"
STOPPED = "Stopped before it was known whether the model is satisfiable."
DIRECT, AS_SOLVER = ["sber", "explain"], ["minizinc", "--solver", "sber-explain"]


@pytest.fixture
def first_solver(tmp_path):
    """By the configuration that the first release with `sber explain` wrote, which users still have."""
    fields = json.loads((INPUTS.parents[2] / "release_2" / "sber-explain.msc").read_text())
    fields |= {"version": "1", "executable": explainer_configuration()["executable"]}
    (tmp_path / "first.msc").write_text(json.dumps(fields))
    return ["minizinc", "--solver", tmp_path / "first.msc"]


@pytest.mark.parametrize("flags", ["-t 300", "--time-limit 300", "--solver-time-limit 300 --time-limit 900000"])
@pytest.mark.parametrize("program", [DIRECT, AS_SOLVER], ids=["direct", "solver"])
def test_the_time_limit(command, program, flags):
    answer = command(*program, ENDLESS, *flags.split())
    assert (answer.returncode, STOPPED in answer.stdout) == (0, True)


def test_the_time_limit_of_a_parameter_file_with_the_first_configuration(command, first_solver, tmp_path):
    (tmp_path / "options.mpc").write_text('{"time-limit": 300}')
    answer = command(*first_solver, "--param-file-no-push", tmp_path / "options.mpc", ENDLESS)
    assert (answer.returncode, answer.stdout.strip()) == (0, f"% {STOPPED}\n=====UNKNOWN=====")


@pytest.mark.parametrize("program", [DIRECT, AS_SOLVER], ids=["direct", "solver"])
def test_every_way_to_give_data_between_files(command, tmp_path, program):
    texts = {"a.dzn": "a = 1;", "b.json": '{"b": 1}', "c.dzn": "c = 1;", "more.mzn": "var 1..6: x;"}
    texts["model.mzn"] = 'include "rules.mzn";' + "".join(f"int: {name};" for name in "abcdef")
    texts["lib/rules.mzn"] = "constraint x > a + b + c + d + e + f;"
    (tmp_path / "lib").mkdir()
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    words = "model.mzn -d a.dzn --data b.json -Dd=1 c.dzn --search-dir lib --cmdline-data e=1 --model more.mzn"
    answer = command(*program, *words.split(), "--cmdline-json-data", '{"f": 1}', cwd=tmp_path)
    assert (answer.returncode, f"lib{os.sep}rules.mzn:1" in answer.stdout) == (0, True), answer.stderr


def test_an_error_is_shown_whole_and_minizinc_ends_by_itself(command, first_solver, tmp_path):
    (tmp_path / "model.mzn").write_text('var 1..3: x;\nconstraint assert(false, "' + "long " * 4000 + 'end");')
    for program in AS_SOLVER, first_solver:
        answer = command(*program, tmp_path / "model.mzn")
        assert answer.returncode == 0
        assert answer.stdout.strip() == "=====ERROR====="
        assert "model.mzn:2" in answer.stderr
        assert "long end" in answer.stderr


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        (INPUTS / "explain_syntax_error.mzn", "syntax error"),
        (INPUTS / "small/given.dzn", "no MiniZinc model"),
        ("-", "standard input"),
    ],
)
def test_an_error_as_the_ide_gets_it(command, word, cause):
    answer = command(*AS_SOLVER, "--json-stream", word, input="")
    error, status = map(json.loads, answer.stdout.strip().splitlines())
    assert (answer.returncode, error["type"], cause in error["message"]) == (0, "error", True)
    assert status == {"type": "status", "status": "ERROR"}


def test_an_explanation_as_the_ide_gets_it(command):
    answer = command(*AS_SOLVER, "--json-stream", INPUTS / "explain_quoted_loop.mzn")
    comment, status = map(json.loads, answer.stdout.strip().splitlines())
    assert "%   with 'a\"b' = 3\n" in comment["comment"]
    assert status == {"type": "status", "status": "UNSATISFIABLE"}


@pytest.mark.skipif(sys.platform != "linux", reason="no other system shows a process the input of its parent")
@pytest.mark.parametrize("name", ["x", "y"])
def test_the_live_check_of_the_ide_is_that_of_the_solver(command, tmp_path, name):
    def check(solver):
        (tmp_path / "ide.mpc").write_text(json.dumps({"solver": solver, "cmdline-data": ["n = 3"]}))
        words = ["--json-stream", "--param-file-no-push", "ide.mpc", "--model-check-only", "-"]
        model = f"int: n; var 1..n: x;{' ' * 100_000}\nconstraint {name} > 1;"
        lines = command("minizinc", *words, input=model, cwd=tmp_path).stdout.strip().splitlines()
        return [message for message in map(json.loads, lines) if message["type"] != "time"]

    answer = check("sber-explain")
    assert answer == check("sber")
    places = [(error["location"]["filename"], error["location"]["firstLine"]) for error in answer]
    assert places == ([("stdin", 2)] if name == "y" else [])


@pytest.mark.posix
def test_a_shell_that_is_named_like_minizinc(command, tmp_path):
    shell = shutil.copy(shutil.which("bash"), tmp_path / "minizinc-shell")
    answer = command(shell, "-c", "sber --version; sber nonsense; sber missing.mzn; echo alive")
    assert (answer.returncode, answer.stdout[:5], answer.stdout[-6:]) == (0, "sber ", "alive\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([*DIRECT, INPUTS / "small/given.dzn"], "no MiniZinc model"),
        ([*DIRECT, ENDLESS, "-d", "missing.dzn"], "cannot read missing.dzn"),
        ([*DIRECT, ENDLESS, "-I", "missing"], "missing"),
        ([*DIRECT, ENDLESS, "-t", "soon"], "soon"),
        ([*DIRECT, "--json"], "FILE"),
    ],
)
def test_bad_arguments(command, words, cause):
    answer = command(*words)
    assert (answer.returncode != 0, cause in answer.stderr, "Traceback" in answer.stderr) == (True, True, False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [('include "model.mzn";', "(?i)cyclic"), (f'include "{"long" * 100}";', "longlong"), ("solve", "syntax error")],
    ids=["cycle", "long name", "half an item"],
)
def test_bad_items(tmp_path, text, cause):
    (tmp_path / "model.mzn").write_text(text)
    with pytest.raises(InputError, match=cause):
        explain(tmp_path / "model.mzn")


@pytest.mark.posix
def test_a_name_and_a_comment_in_latin_1(command, tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9.mzn")
    path.write_bytes(b"var 1..3: x; constraint x /* caf\xe9 */ > 3;")
    assert "caf\\xe9.mzn:1" in command(*DIRECT, path).stdout
    assert json.loads(command(*DIRECT, "--json", path).stdout)["constraints"][0]["file"] == str(path)


def test_the_objective_is_shown(command):
    output = command(*AS_SOLVER, INPUTS / "explain_objective_lookup.mzn").stdout
    assert "%     constraint size >= 4;\n" in output
    assert "%     solve minimize price[size];\n%   the objective must be defined\n" in output
