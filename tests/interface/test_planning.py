"""Stopping early, saving a plan, starting from one, and the report."""

import json
import random as random_module
import re
from datetime import timedelta
from html.parser import HTMLParser
from itertools import product
from pathlib import Path

import pytest

import fzn_backend
from benchmarks.practice.generate import data, models_of
from fzn_backend import InputError, OptionError, SetupError, Status, solve
from fzn_backend.model.flatzinc.plans import named_by_size
from fzn_backend.model.flatzinc.values import Declaration

WARD = Path(__file__).parents[2] / "models/planning/ward.mzn"


def pigeons(count, goal="minimize cost"):
    """Their clashes are the cost. One is unavoidable, and plain search would take years to prove that."""
    pairs = [(one, other) for one in range(count) for other in range(one)]
    text = "".join(f"var 2..{count}: p{one} :: output_var;" for one in range(count))
    text += "".join(f"var bool: b{one}_{other};" for one, other in pairs) + "var 100..999: cost; var -999..0: gain;"
    text += "".join(f"constraint int_eq_reif(p{one},p{other},b{one}_{other});" for one, other in pairs)
    clashes = ",".join(f"b{one}_{other}" for one, other in pairs)
    text += f"constraint bool_lin_eq({[1] * len(pairs) + [100]},[{clashes},true],cost);"
    return f"{text}constraint int_plus(cost,gain,0); solve {goal};"


RULES = [
    ("relative_gap", 0.01, "within 1% of the bound, 100"),
    ("absolute_gap", 1, "within 1 of the bound, 100"),
    ("target", 101, "reached the target of 101"),
    ("stall_limit", 700, "no better solution has come for 700 ms"),
]


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("name", "value", "reason"), RULES)
def test_a_rule_ends_a_run_without_a_verdict(command, tmp_path, name, value, reason, workers):
    result = solve(pigeons(24), parallel=workers, time_limit=50_000, **{name: value})
    assert result.status is Status.SATISFIED and reason in result.stop_reason
    assert result.objective == 101 or name == "stall_limit"
    (tmp_path / "model.fzn").write_text(pigeons(24))
    answer = command("fzn-sber", "-p", workers, f"--{name.replace('_', '-')}", value, tmp_path / "model.fzn")
    assert answer.returncode == 0 and answer.stdout.endswith("\n----------\n") and reason in answer.stderr


def test_a_target_follows_the_direction_and_a_proof_still_counts():
    assert solve(pigeons(24, "maximize gain"), target=-101.5, time_limit=50_000).objective == -101
    result = solve(pigeons(4), target=5, stall_limit=timedelta(minutes=1))
    assert (result.status, result.stop_reason) == (Status.OPTIMAL, "")
    assert "no effect" in solve(pigeons(4, "satisfy"), target=5).warnings[0]


@pytest.mark.parametrize(
    "options", [{"relative_gap": 2}, {"target": float("nan")}, {"stall_limit": -1}, {"most_changes": 3}, {"report": 1}]
)
def test_a_bad_value_is_refused(options):
    with pytest.raises(OptionError, match=next(iter(options))):
        solve(pigeons(3), **options)


@pytest.mark.parametrize("name", ["save_solution", "report"])
def test_a_file_that_cannot_be_written_is_an_error_at_once(tmp_path, name):
    with pytest.raises(SetupError, match="not a plain file"):
        solve(pigeons(24), **{name: tmp_path})


def test_each_better_solution_is_in_the_file_when_it_is_reported(tmp_path):
    plan, objectives = tmp_path / "plan.json", []
    text = "var 1..5: x :: output_var; solve :: int_search([x], input_order, indomain_min) maximize x;"
    for result in fzn_backend.solutions(text, save_solution=plan):
        assert json.loads(plan.read_text()) == {**result.solution, "_objective": result.objective}
        objectives.append(result.objective)
    assert len(objectives) > 1 and list(tmp_path.iterdir()) == [plan]


GRID = """
array [1..6] of var 0..9: grid :: output_array([1..2, 0..2]);
var set of 1..4: chosen :: output_var;
var bool: flag :: output_var;
var 0.0..2.0: level :: output_var;
solve satisfy;
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_last_whole_solution_that_minizinc_printed_is_the_start(tmp_path, encoding):
    last = {"grid": [[7, 8], [4, 5], [9, 9]], "chosen": {"set": [1, [3, 4]]}, "flag": True, "level": 1.5, "gone": 1}
    text = f'{{"flag": false}}\n----------\n% time elapsed: 1 s\n{json.dumps(last, indent=1)}\n----------\n{{"fl'
    (tmp_path / "plan.json").write_text(text, encoding=encoding, newline="\r\n")
    result = solve(GRID, start_from=tmp_path / "plan.json")
    assert [row[:2] for row in result["grid"]] == [[7, 8], [4, 5]]
    assert (result["chosen"], result["flag"], result["level"]) == ({1, 3, 4}, True, pytest.approx(1.5, abs=1e-5))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"other": 1}', "the plan has other, and the model's output has grid"),
        ('{"grid": [[{"e": "A"}]], "flag": null}', "no value of the plan"),
        ("grid = [1, 2];", "holds no solution as JSON"),
        ("[" * 100_000, "holds no solution as JSON"),
        (None, "cannot read the plan"),
    ],
    ids=["names", "enums", "dzn", "deep", "missing"],
)
def test_a_plan_that_fits_nothing_is_an_error(tmp_path, text, cause):
    if text:
        (tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        solve(GRID, start_from=tmp_path / "plan.json")


@pytest.mark.parametrize("seed", range(30))
def test_the_best_within_so_many_changes_is_that_of_brute_force(tmp_path, seed):
    random = random_module.Random(seed)
    weights, prices = random.choices(range(-3, 4), k=5), random.choices(range(-5, 6), k=5)
    plan, most, limit = random.choices(range(-1, 4), k=5), random.randint(0, 4), random.randint(-4, 4)
    text = "".join(f"var 0..3: x{place};" for place in range(4)) + "var int: cost :: output_var;"
    text += "array [1..5] of var int: x :: output_array([1..5]) = [x0,x1,x2,x3,2];"
    text += f"constraint int_lin_le({weights},x,{limit}); constraint int_ne(x0,x1);"
    text += f"constraint int_lin_eq({[*prices, -1]},[x0,x1,x2,x3,2,cost],0); solve minimize cost;"
    (tmp_path / "plan.json").write_text(json.dumps({"x": plan, "cost": 77}))
    costs = [
        sum(price * value for price, value in zip(prices, row, strict=True))
        for row in product(*[range(4)] * 4, [2])
        if row[0] != row[1] and sum(weight * value for weight, value in zip(weights, row, strict=True)) <= limit
        if sum(new != old for new, old in zip(row, plan, strict=True)) <= most
    ]
    result = solve(text, start_from=tmp_path / "plan.json", most_changes=most, parallel=1 + seed % 2, verify=True)
    assert result.objective == min(costs, default=None) and f"within {most} changes" in result.warnings[0]
    assert result.status is (Status.OPTIMAL if costs else Status.UNSATISFIABLE)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_roster_is_planned_again_through_minizinc(command, tmp_path, workers):
    def run(ill, *flags):
        words = ["minizinc", "--solver", "sber", WARD, "-D", f"ill = {ill}", "-p", workers, "--target", 9999]
        answer = command(*words, *flags, "--output-mode", "json", "-o", "printed.txt", cwd=tmp_path)
        assert answer.returncode == 0, answer.stderr
        return json.loads((tmp_path / "printed.txt").read_text().split("----------")[0])["shift"]

    old = run("{}", "--save-solution", "plan.json", "--report", "run.html")
    assert json.loads((tmp_path / "plan.json").read_text())["shift"] == old
    assert "reached the target" in (tmp_path / "run.html").read_text()
    new = run("{4}", "--start-from", "plan.json", "--most-changes", 40)
    changes = sum(one != other for rows in zip(old, new, strict=True) for one, other in zip(*rows, strict=True))
    assert new[3][:7] == [0] * 7 and changes <= 40


@pytest.mark.minizinc
@pytest.mark.parametrize("workers", [1, 2])
def test_the_flags_are_keywords_of_the_minizinc_package(tmp_path, workers):
    minizinc = pytest.importorskip("minizinc")
    instance = minizinc.Instance(fzn_backend.minizinc_solver(), minizinc.Model(WARD))
    instance["ill"] = set()
    plan, page = tmp_path / "plan.json", tmp_path / "run.html"
    first = instance.solve(processes=workers, target=9999, save_solution=plan)
    assert first.status is minizinc.Status.SATISFIED and json.loads(plan.read_text())["shift"] == first["shift"]
    assert instance.solve(processes=workers, start_from=plan, most_changes=0)["shift"] == first["shift"]
    for name, value, reason in [
        ("relative_gap", 1, "100%"),
        ("absolute_gap", 9999, "9999"),
        ("stall_limit", 1, "1 ms"),
    ]:
        instance.solve(processes=workers, start_from=plan, report=page, **{name: value})
        assert re.search(f"(within|has come for) {reason}", page.read_text())


def test_renamed_arrays_are_known_by_their_sizes_if_those_differ():
    flat = [Declaration("X_INTRODUCED_1_", [6]), Declaration("kept", [6]), Declaration("X_INTRODUCED_2_", [4])]
    plan = {"kept": [0] * 6, "square": [[0] * 2] * 2, "wide": [[0] * 3] * 2, "cost": 1}
    assert named_by_size(flat, plan) == [("wide", [2, 3]), ("kept", [6]), ("square", [2, 2])]
    assert named_by_size(flat, plan | {"other": [0] * 4}) is None
    assert named_by_size([*flat, Declaration("X_INTRODUCED_3_", [4])], plan) is None


@pytest.mark.minizinc
@pytest.mark.parametrize(("problem", "size"), [("deliveries", 30), ("pickups", 12), ("fleet", 20), ("setup_shop", 8)])
def test_the_specialists_start_from_a_plan_for_other_data(command, tmp_path, problem, size):
    """That plan is late, overloaded and lacks items."""
    for seed, more, flags in [(1, 0, ["--save-solution"]), (2, 0, ["--start-from"]), (1, 1, ["--start-from"])]:
        (tmp_path / "data.json").write_text(json.dumps(data(problem, size + more, seed)))
        words = ["minizinc", "--solver", "sber", models_of(problem)["first"], "data.json", "--stall-limit", 300]
        answer = command(*words, "--verify", *flags, "plan.json", cwd=tmp_path)
        assert answer.returncode == 0 and "----------" in answer.stdout, answer.stderr


def test_the_report_keeps_names_as_text_and_needs_nothing_else(tmp_path):
    name = "<script>alert(1)</script>"
    model = {
        "variables": {name: {"type": "int", "domain": [[1, 9]]}},
        "arrays": {},
        "constraints": [],
        "output": [name],
        "solve": {"method": "maximize", "objective": name},
    }
    solve(json.dumps(model), report=tmp_path / "run.html")
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda *tag: tags.append(tag), texts.append
    parser.feed(page := (tmp_path / "run.html").read_text())
    assert f"maximize {name}" in texts and "An optimal solution" in texts
    assert {"svg", "circle"} <= dict(tags).keys() and not re.search(r"<script|src=|href=|url\(", page)


@pytest.mark.parametrize(
    ("text", "options", "says"),
    [
        (pigeons(24), {"time_limit": 300}, "the time limit of 300 ms was reached"),
        (pigeons(3, "satisfy"), {}, "as many solutions as were asked for"),
        ("var 1..2: x; constraint int_lt(x,x); solve minimize x;", {}, "the constraints clash"),
        (f"var {2**61}..{2**61 + 1}: x; solve maximize x;", {}, "no solution is better"),
        ("var 0.0..1.0e-9: x; solve maximize x;", {}, "no solution is better"),
    ],
    ids=["time", "enough", "clash", "huge", "tiny"],
)
def test_the_report_says_why_the_run_ended(tmp_path, text, options, says):
    solve(text, report=tmp_path / "run.html", **options)
    assert says in (tmp_path / "run.html").read_text()


def test_a_run_with_no_solution_says_how_near_it_came():
    random = random_module.Random(1)
    text = "".join(f"var bool: b{number};" for number in range(900))
    for _ in range(4400):
        names = [f"b{number}" for number in random.sample(range(900), 3)]
        cut = sum(random.choices((0, 1), k=3))
        text += f"constraint bool_clause([{','.join(names[:cut])}],[{','.join(names[cut:])}]);"
    result = solve(f"{text} solve satisfy;", time_limit=3000)
    assert result.status is Status.UNKNOWN and re.search(r"nearest plan broke \d+ constraints", result.warnings[0])
