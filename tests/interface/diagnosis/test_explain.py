"""`sber explain` and `fzn_backend.explain`."""

import json
import signal
import subprocess
from itertools import product
from pathlib import Path
from random import Random

import pytest

from fzn_backend import InputError, explain

ROSTER = Path(__file__).parents[3] / "models" / "unsatisfiable" / "roster.mzn"
# Among them are the forms that leave no trace of their own in FlatZinc.
FORMS = {
    "x[i] = x[i + 1]": lambda x, i, k: x[i] == x[i + 1],
    "x[i] < x[i + 1]": lambda x, i, k: x[i] < x[i + 1],
    "x[i] != {k}": lambda x, i, k: x[i] != k,
    "x[i] > i + {k} - 2": lambda x, i, k: x[i] > i + k - 2,
    "max([x[i], x[4]]) < {k}": lambda x, i, k: max(x[i], x[4]) < k,
    "x[x[i] + {k}] >= 2": lambda x, i, k: x[i] + k <= 4 and x[x[i] + k] >= 2,
    "6 div (x[i] - {k}) != 3": lambda x, i, k: x[i] != k and x[i] - k != 2,
    "all_different([x[i], x[4], {k}])": lambda x, i, k: len({x[i], x[4], k}) == 3,
    "x[i] = {k} -> x[i + 1] > x[1]": lambda x, i, k: x[i] != k or x[i + 1] > x[1],
    "{k} in s /\\ card(s) = x[i] - 1 /\\ s = 1..x[1] - 1": lambda x, i, k: k < x[1] == x[i],
    "x[i] / 2 + 0.1 >= 0.6 * {k}": lambda x, i, k: 5 * x[i] + 1 >= 6 * k,
}
PIGEONS = """array[1..15] of var 1..14: x;
constraint forall(i, j in 1..15 where i < j)(x[i] < x[j] \\/ x[j] < x[i]);
constraint x[1] + x[2] <= 2;
"""


def written(folder, text, name="model.mzn"):
    (folder / name).write_text(text)
    return folder / name


def listed(members):
    return [(member["line"], member["name"], *member["bindings"].values()) for member in members]


def check_random_model(folder, seed):
    random = Random(seed)
    lines, tests = ['include "globals.mzn"; array[1..4] of var 1..3: x; var set of 1..3: s;'], {}
    for line in range(2, random.randint(5, 8)):
        (form, holds), k, loop = random.choice(list(FORMS.items())), random.randint(1, 3), random.sample([1, 2, 3], 2)
        lines.append(f"constraint forall(i in {loop})({form.format(k=k)});")
        tests |= {(line, None, i): (holds, i, k) for i in loop}

    def has_solution(members):
        points = ([0, *x] for x in product([1, 2, 3], repeat=4))
        return any(all(tests[member][0](x, *tests[member][1:]) for member in members) for x in points)

    report = explain(written(folder, "\n".join(lines)))
    assert report["status"] == ("satisfiable" if has_solution(tests) else "unsatisfiable"), lines
    if report["status"] == "unsatisfiable":
        conflict, drop = set(listed(report["constraints"])), set(listed(report["drop"]))
        assert report["minimal"]
        assert not has_solution(conflict), lines
        assert all(has_solution(conflict - {member}) for member in conflict), lines
        assert has_solution(set(tests) - drop), lines
        assert not any(has_solution(set(tests) - drop | {member}) for member in drop), lines


@pytest.mark.parametrize("seed", range(20))
def test_an_explanation_is_unsatisfiable_and_minimal(tmp_path, seed):
    check_random_model(tmp_path, seed)


def test_the_roster(command):
    report = json.loads(command("sber", "explain", "--json", ROSTER).stdout)
    assert report == explain(ROSTER)
    assert (report["minimal"], {member["file"] for member in report["constraints"]}) == (True, {str(ROSTER)})
    expected = [
        (9, "cover", 3),
        (9, "cover", 4),
        (10, "rest", 2, 3),
        (10, "rest", 3, 3),
        (11, "leave", 3),
        (11, "leave", 4),
    ]
    assert listed(report["constraints"]) == expected


def test_includes_data_enums_names_and_nested_loops(tmp_path):
    (tmp_path / "parts").mkdir()
    rules = """/* constraint false; */ % constraint false;
    constraint
      redundant_constraint(forall([
        let { int: most = limit[c] } in
        if c != red then forall(d in 1..2)((x[c] <= most + d) :: "cap \\(c); \\("(")") endif
        | c in Colour]) /\\ x[red] > 0);
    """
    written(tmp_path / "parts", rules, "rules.mzn")
    model = """include "parts/rules.mzn"; enum Colour; array[Colour] of int: limit; array[Colour] of var 1..9: x;
    constraint :: "floor" x[red] >= 1 -> forall(c in Colour, step in ["up"])(x[c] >= 4); solve minimize x[red]"""
    data = written(tmp_path, "Colour = {red, green, blue}; limit = [0, 5, 2];", "data.dzn")
    report = explain(written(tmp_path, model), data)
    assert listed(report["constraints"]) == [(2, 'cap blue; "("', "blue", 1), (2, "floor", "blue", '"up"')]
    assert [Path(member["file"]).name for member in report["constraints"]] == ["rules.mzn", "model.mzn"]


@pytest.mark.parametrize(
    ("declarations", "names"),
    [("var 5..9: u = x[1] + y;", ["x", "y", "u"]), ("var 3..2: e;", ["e"]), ("var int: q = 1 div (y - y);", ["q"])],
)
def test_declarations_that_clash_alone(tmp_path, declarations, names):
    model = f"array[1..2] of var 1..3: x; var 0..1: y; var 1..5: other; {declarations} constraint x[1] < other;"
    report = explain(written(tmp_path, model))
    assert (report["constraints"], [member["name"] for member in report["declarations"]]) == ([], names)


@pytest.mark.posix
def test_the_time_limit_and_an_interrupt_leave_the_best_so_far(command, tmp_path):
    path = written(tmp_path, PIGEONS)
    report = json.loads(command("sber", "explain", "--json", "-t", 3000, path).stdout)
    assert (report["status"], report["minimal"]) == ("unsatisfiable", False)
    assert {member["line"] for member in report["constraints"]} == {2, 3}
    with subprocess.Popen(
        ["sber", "explain", path],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as process:
        assert any("items in the conflict" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert "may not be minimal" in process.stdout.read()
        assert process.wait() == 0


def test_a_satisfiable_model(command, tmp_path):
    path = written(tmp_path, "int: n; var 1..n: x; constraint x > 2; solve maximize x;")
    assert "is satisfiable" in command("sber", "explain", path, "-D", "n = 3;").stdout


@pytest.mark.parametrize(
    ("text", "words"), [("var 1..3: x;\nconstraint y > 1;", r"(?s)model\.mzn:2"), ('constraint ("', "cannot compile")]
)
def test_a_model_that_does_not_compile(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        explain(written(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "words"), [("no.mzn", "cannot read"), ("model.fzn", "neither"), ("a.dzn", "no MiniZinc")]
)
def test_files_that_are_no_model(command, name, words):
    answer = command("sber", "explain", name)
    assert (answer.returncode, words in answer.stderr, "Traceback" in answer.stderr) == (1, True, False)


def test_minizinc_knows_it_as_a_second_solver(command):
    output = command("minizinc", "--solver", "sber-explain", ROSTER).stdout
    assert '"rest"' in output
    assert output.rstrip().endswith("=====UNSATISFIABLE=====")
    assert command("minizinc", "--solver", "sber", ROSTER).stdout == "=====UNSATISFIABLE=====\n"


def test_what_the_ide_asks_of_the_second_solver(command, tmp_path):
    minizinc = ["minizinc", "--solver", "sber-explain", written(tmp_path, "int: n; var 1..n: x; constraint x > 2;")]
    assert list(json.loads(command(*minizinc, "--model-interface-only").stdout)["input"]) == ["n"]
    assert "constraint x > 2;" in command(*minizinc, "-D", "n = 2;").stdout


def test_a_loop_over_variables_stays_whole(tmp_path):
    model = "array[1..3] of var 1..2: x;\nconstraint forall(v in x)(v > 1);\nconstraint sum(x) < 6;"
    assert listed(explain(written(tmp_path, model))["constraints"]) == [(2, None), (3, None)]
