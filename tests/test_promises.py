"""What was written against releases 04403c7, 6d5454a and 7260017, or stored by them, keeps working."""

import inspect
import json
import os
import re
from dataclasses import fields
from pathlib import Path

import pytest

import fzn_backend
from fzn_backend.interface.configuration import executable, shipped
from fzn_backend.posting.constraints.catalogue import FUNCTIONS, RELATIONS

FIRST, SECOND, THIRD = RELEASES = [Path(__file__).parent / f"release_{number}" for number in (1, 2, 3)]
NAMES = json.loads((THIRD / "names.json").read_text())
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
    "all_optimal": True,
    "num_optimal": 1,
    "cluster": "",
    "fixed_search": True,
    "float_tolerance": 1e-7,
    "float_gap": 1e-5,
}


def solutions_in(output):
    *solutions, verdict = re.sub(r"(?m)^%.*\n", "", output).split("----------\n")
    return sorted(solutions), verdict


def configuration_in(folder, name="sber.msc"):
    return json.loads((folder / name).read_text())


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request):
    return request.param


@pytest.fixture
def minizinc(command, tmp_path, stored):
    """MiniZinc, knowing sber by the stored configuration alone."""
    paths = {"executable": str(executable()), "mznlib": str(shipped("mzn-lib"))}
    (tmp_path / "sber.msc").write_text(json.dumps(configuration_in(stored) | paths))
    environment = {**os.environ, "MZN_SOLVER_PATH": str(tmp_path)}
    return lambda *arguments, **options: command("minizinc", "--solver", "sber", *arguments, env=environment, **options)


def test_the_stored_flatzinc_has_the_same_solutions_and_statistics(command, stored):
    answer, output = command("fzn-sber", "-a", "-s", "--verify", stored / "model.fzn"), stored / "solutions.txt"
    assert (solutions_in(answer.stdout), answer.stderr) == (solutions_in(output.read_text()), "")
    assert set(re.findall(r"mzn-stat: (\w+)", output.read_text())) <= set(re.findall(r"mzn-stat: (\w+)", answer.stdout))


def test_the_stored_meta_search(command):
    answer = command("fzn-sber", "--verify", SECOND / "meta_search.fzn")
    assert (answer.stdout, answer.stderr) == ("x = 5;\ny = 6;\n----------\n==========\n", "")


def test_the_stored_floats(command):
    answer, output = command("fzn-sber", "-s", "--verify", THIRD / "floats.fzn"), (THIRD / "floats.txt").read_text()
    new, old = (float(re.search(r"objective=(.*)", text)[1]) for text in (answer.stdout, output))
    assert (new, "==========" in answer.stdout, answer.stderr) == (pytest.approx(old, rel=1e-6), True, "")


def test_the_stored_configuration_solves_the_model(minizinc, stored):
    solutions, verdict = solutions_in(minizinc("-a", stored / "model.mzn").stdout)
    expected = solutions_in((stored / "solutions.txt").read_text())[0]
    assert (len(set(solutions)), verdict) == (len(expected), "==========\n")


def test_every_flag_of_the_stored_configuration(minizinc, stored):
    fields = configuration_in(stored)
    flags = [[flag, "2"] if flag[1] in "npr" else [flag] for flag in fields["stdFlags"] if flag != "-t"]
    for spellings, _, kind, default in fields["extraFlags"]:
        values = kind.split(":")[1:] if kind.startswith("opt") else [default]
        for flag in spellings.split():
            flags += [[flag]] if kind == "bool" else [[flag, value] for value in values]
    for given in flags:
        answer = minizinc("--input-from-stdin", "-t", 50_000, *given, input="var 4..5: x; solve minimize x;")
        assert "x = 4;" in answer.stdout, given


def test_a_model_may_call_the_predicates(minizinc, stored):
    texts = [path.read_text() for path in stored.glob("*.fzn")]
    assert len(set(re.findall(r"constraint (sber_\w+)", "".join(texts)))) == {FIRST: 16, SECOND: 22, THIRD: 3}[stored]
    for text in filter(lambda text: "sber_" in text, texts):
        marks = r"output_\w+(\(.*?\))?|is_defined_var|promise_ctx_\w+"
        model = re.sub(rf"(?m)^(predicate |constraint (int2)?float|var \d+\.\d).*\n|:: *({marks})", "", text)
        assert "----------" in minizinc("--input-from-stdin", input=f'include "experimental.mzn";\n{model}').stdout


@pytest.mark.parametrize("stored", [SECOND, THIRD], ids=lambda folder: folder.name)
def test_the_stored_explainer(command, tmp_path, stored):
    fields = configuration_in(stored, "sber-explain.msc") | {"executable": str(executable().with_name("sber"))}
    (tmp_path / "explainer.msc").write_text(json.dumps(fields))
    (tmp_path / "model.mzn").write_text('include "rules.mzn"; int: n; int: m; var 1..n: x;')
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "rules.mzn").write_text("constraint x > m;")
    flags = ["-t", 50_000, "-D", "n = 3", "--cmdline-data", "m = 4", "-I", "lib"]
    answer = command("minizinc", "--solver", "explainer.msc", *flags, "model.mzn", cwd=tmp_path)
    assert re.search(r"(?s)constraint x > m;.*=====UNSATISFIABLE=====", answer.stdout)


def holds_all_of(new, old):
    """A dictionary may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and holds_all_of(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds_all_of, new, old)) if isinstance(old, list) else new == old


def test_the_keys_of_an_explanation(command, monkeypatch):
    monkeypatch.chdir(SECOND)
    old = json.loads(Path("explanation.json").read_text())
    report = fzn_backend.explain("roster.mzn", time_limit=50_000)
    assert holds_all_of(report, old)
    assert set(NAMES["explanation_keys"]) <= report.keys()
    for flags in (["-q", "-t", 50_000], ["--quiet", "--time-limit", 50_000]):
        assert holds_all_of(json.loads(command("sber", "explain", "--json", *flags, "roster.mzn").stdout), old)


def test_the_keys_of_declarations_that_clash(tmp_path):
    (tmp_path / "model.mzn").write_text("var 1..2: x; var 5..6: y = x + 1;")
    declarations = fzn_backend.explain(tmp_path / "model.mzn")["declarations"]
    assert declarations
    assert all(declaration.keys() >= {"file", "line", "text", "name"} for declaration in declarations)


def test_the_long_flags_and_the_keywords(command):
    text = "var 1..4: x :: output_var; solve minimize x;"
    flags = [f"--{name.replace('_', '-')}={value}".removesuffix("=True") for name, value in OPTIONS.items()]
    answer = command("fzn-sber", *flags, "-", input=text)
    assert "objective=" in answer.stdout
    assert "objectiveBound=" in answer.stdout
    assert fzn_backend.solve(source=text, **OPTIONS)["x"] in range(1, 5)
    assert next(fzn_backend.solutions(source=text, **OPTIONS)).status is fzn_backend.Status.SATISFIED


@pytest.mark.parametrize("arguments", [["register", "--directory"], ["unregister", "--directory"]])
def test_the_manager(command, tmp_path, arguments):
    assert command("sber", *arguments, tmp_path).returncode == 0
    assert command("sber", "doctor", "--help").returncode == 0


@pytest.mark.parametrize(("program", "key"), [("fzn-sber", "flags"), ("sber explain", "explain_flags")])
def test_the_flags_of_the_manual(command, program, key):
    assert set(NAMES[key]) <= set(re.findall(r"-[\w-]+", command(*program.split(), "--help").stdout))


def test_the_other_names_of_the_manual():
    assert set(NAMES["constraints"]) <= {*RELATIONS, *FUNCTIONS}
    assert set(NAMES["statistics"]) <= set(fzn_backend.solve("solve minimize 1;").statistics)
    assert set(NAMES["exports"]) <= set(fzn_backend.__all__)
    assert set(NAMES["statuses"]) <= set(fzn_backend.Status.__members__)
    assert [field.name for field in fields(fzn_backend.Result)][:5] == NAMES["result_fields"]


def test_this_version_is_newer_than_those_of_the_stored_releases(stored):
    versions = fzn_backend.__version__, configuration_in(stored)["version"]
    new, old = ([*map(int, version.split("."))] for version in versions)
    assert new > old


def test_the_exports():
    errors = {"InputError": "SberError", "OptionError": "SberError", "UnsupportedError": "InputError"}
    errors |= {"SetupError": "SberError", "VerificationError": "SberError"}
    assert all(issubclass(getattr(fzn_backend, name), getattr(fzn_backend, base)) for name, base in errors.items())
    assert issubclass(fzn_backend.OptionError, ValueError)
    error = fzn_backend.InputError(cause="why", line=3)
    assert (error.cause, error.line) == ("why", 3)
    inspect.signature(fzn_backend.Result).bind(*NAMES["result_fields"][:4])
    assert fzn_backend.minizinc_solver().id == configuration_in(FIRST)["id"]
