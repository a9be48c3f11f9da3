"""The plan that breaks fewest constraints."""

from fzn_backend import explain

CLASHING = """array[1..2, 0..1] of var 1..3: x;
constraint :: "order" forall(i in 1..2)(x[i, 0] < x[i, 1]);
constraint forall(i in 1..2, k in 2..3)(x[i, 0] >= k /\\ x[i, 1] <= k);
solve minimize x[1, 0];
"""
PIGEONS = """array[1..20] of var 1..19: x;
constraint forall(i, j in 1..20 where i < j)(abs(x[i] - x[j]) * (1 + i mod 2) > i mod 2);
"""


def test_after_a_clash_it_breaks_as_few_as_any(command, tmp_path):
    (model := tmp_path / "model.mzn").write_text(CLASHING)
    nearest = explain(model)["nearest"]
    rows = nearest["plan"]["x"]
    broken = {(2, row) for row in (1, 2) if rows[row - 1][0] >= rows[row - 1][1]}
    broken |= {(3, row, k) for row in (1, 2) for k in (2, 3) if not rows[row - 1][0] >= k >= rows[row - 1][1]}
    assert {(member["line"], *member["bindings"].values()) for member in nearest["broken"]} == broken
    assert (len(broken), nearest["fewest"]) == (2, True)
    printed = command("sber", "explain", model).stdout
    assert printed.endswith(f'It breaks only:\n\n{model}:2  "order"\n  with i = 1\n  with i = 2\n')


def test_there_is_one_when_time_runs_out(tmp_path):
    (model := tmp_path / "model.mzn").write_text(PIGEONS)
    report = explain(model, time_limit=6000)
    values = report["nearest"]["plan"]["x"]
    clashes = {(i + 1, j + 1) for j in range(20) for i in range(j) if values[i] == values[j]}
    assert report["status"] == "unknown" and not report["nearest"]["fewest"]
    assert set() < clashes <= {tuple(member["bindings"].values()) for member in report["nearest"]["broken"]}
