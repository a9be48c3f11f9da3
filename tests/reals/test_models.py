"""What a modeller can rely on with floats that are not exact fractions."""

import math

import pytest
from compilers import VERSIONS, flatten, is_recent
from driver import posted

from fzn_backend import OptionError, Status, VerificationError, solutions, solve
from fzn_backend.reals.completion.branches import Completion

pytestmark = pytest.mark.parametrize("version", VERSIONS)

OPTIMAL, UNSATISFIABLE, UNBOUNDED = Status.OPTIMAL, Status.UNSATISFIABLE, Status.UNBOUNDED
TWO = "var float: x; var float: y; "
FEED = (
    "var 0.0..50.0: x; var 0.0..50.0: y; constraint 2 * x + y >= 10 /\\ x + 3 * y >= 12; solve minimize 3 * x + 4 * y;"
)
CIRCLE = "var -2.0..2.0: x; var -2.0..2.0: y; constraint x * x + y * y <= 1; solve maximize x + y;"


def solved(version, model, **options):
    return solve(flatten(version, model)[0], verify=True, time_limit=30_000, **options)


@pytest.mark.parametrize(
    ("model", "values"),
    [
        (FEED, {"x": 3.6, "y": 2.8}),
        (TWO + "constraint 3 * x + y = 1 /\\ x - y = 0.1 /\\ x >= 0;", {"x": 0.275, "y": 0.175}),
        (TWO + "constraint 3 * x <= 1 + y /\\ y <= 0; solve maximize x + y;", {"x": 1 / 3, "y": 0}),
        (TWO + "solve minimize (x - 2.5) * (x - 2.5) + (y + x) * (y + x);", {"x": 2.5, "y": -2.5}),
        (TWO + "constraint 1e-9 * x + 1e9 * y = 2 /\\ x <= 1e9 /\\ y <= 1e-9;", {"x": 1e9, "y": 1e-9}),
        (
            TWO + "constraint x = 4 \\/ x = y + 1; constraint y >= 7.5 /\\ x >= 5; solve minimize x;",
            {"x": 8.5, "y": 7.5},
        ),
        (
            TWO + "var 0.0..1e4: p; constraint x = 1.1 * p - 150 /\\ y = 1.1 * x - 165 /\\ 1.1 * x >= 165;",
            {"x": 150, "y": 0},
        ),
        ("var 0.0..10.0: x; constraint exp(x) = exp(2.0);", {"x": 2}),
        ("var 1.0..9.0: x; var 1.0..3.0: y; constraint pow(x, y) = 64; solve minimize x;", {"x": 4, "y": 3}),
        ("var 0.0..1.0 union 3.0..4.0: x; constraint x >= 1.5; solve minimize x;", {"x": 3}),
    ],
)
def test_values_have_no_noise(version, model, values):
    shown = "show(x), show(y)" if "y" in values else "show(x)"
    result = solved(version, f"{model} output [{shown}];")
    assert {name: result[name] for name in values} == values
    assert result.status is (OPTIMAL if "solve" in model else Status.SATISFIED)
    assert not result.warnings


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (TWO + "constraint x < y /\\ y < x;", UNSATISFIABLE),
        (TWO + "constraint x + 1 <= y /\\ y + 0.1 <= x;", UNSATISFIABLE),
        (TWO + "constraint 0.1 * x + 0.2 * y < 0.3 /\\ x >= 1 /\\ y >= 1;", UNSATISFIABLE),
        (TWO + "constraint x >= 1 /\\ y >= 30 * x /\\ x >= 0.5 * y;", UNSATISFIABLE),
        (TWO + "constraint x * x + y * y + 1 <= 0;", UNSATISFIABLE),
        (TWO + "constraint x != y /\\ x - y <= 0 /\\ y - x <= 0;", UNSATISFIABLE),
        (TWO + "constraint x + y = 1 /\\ x + y >= 1.00000001;", UNSATISFIABLE),
        ("var 2..2: a; var 1..2: b; constraint sqrt(4 * a) < 2 * sqrt(b);", UNSATISFIABLE),
        ("var 1..1: a; var 0..1: b; var float: x = pow(ln(a + b), -1); constraint x > 2;", UNSATISFIABLE),
        ("var 0.0..5.0: x; var float: y; constraint x * x = 4 /\\ y = x + 1 /\\ not (y = 3);", UNSATISFIABLE),
        (TWO + "constraint x >= 1.25 * y /\\ y >= 0.8 * x + 1;", UNSATISFIABLE),
        (TWO + "constraint x >= 1.7e9 /\\ x + 0.01 <= y /\\ 1.1 * y <= 1.1 * x + 0.005;", UNSATISFIABLE),
        ("var 1.7e9..1.8e9: x; var 1.7e9..1.8e9: y; constraint x < y /\\ y < x + 0.005;", Status.SATISFIED),
        (TWO + "constraint x = 1.3700000000008 /\\ 1.37 < y /\\ y < x;", Status.SATISFIED),
        (TWO + "constraint x > 0 /\\ y > x /\\ y < 1e-9;", Status.SATISFIED),
        (TWO + "constraint x - y >= 1 /\\ y >= 0.99999999 * x /\\ x >= 0;", Status.SATISFIED),
        (TWO + "constraint x > 1 /\\ y >= x; solve minimize y;", OPTIMAL),
        (TWO + "constraint x - y <= 1; solve maximize x;", UNBOUNDED),
        (TWO + "var 0..3: n; constraint n = 2 \\/ x <= 5; constraint y = sqrt(n); solve maximize x + y;", UNBOUNDED),
        (TWO + "var int: n; constraint 2.5 * n <= x; solve maximize n;", UNBOUNDED),
    ],
)
def test_a_verdict(version, model, status):
    result = solved(version, model)
    assert (result.status, result.warnings) == (status, ())


def test_an_unbounded_objective_is_printed_as_that(command, version):
    flatzinc, _ = flatten(version, TWO + "constraint x - y <= 1; solve maximize x;")
    assert command("fzn-sber", "-a", "-", input=flatzinc).stdout == "=====UNBOUNDED=====\n"


@pytest.mark.parametrize(
    ("model", "status", "words"),
    [
        (TWO + "constraint y = x * x; solve maximize y;", Status.SATISFIED, "probably unbounded"),
        ("var 0.0..1.0: x; var 0.0..1.0: y; constraint x <= y /\\ x / y >= 1.5;", Status.UNKNOWN, "neither ruled out"),
        (TWO + "constraint x >= 1.00000001 * y /\\ y >= 0.99999999 * x + 1;", Status.UNKNOWN, "neither ruled out"),
        (
            "var 0..3000000: n; constraint 0.5 * n + 1e-9 <= 1234567.5; solve maximize n;",
            Status.SATISFIED,
            "last digits",
        ),
    ],
)
def test_it_says_why_it_has_no_verdict(version, model, status, words):
    """The second has no solution, but points near zero come as close to one as any absolute tolerance allows."""
    result = solved(version, model)
    assert result.status is status
    assert words in result.warnings[0]


@pytest.mark.parametrize("gap", [1e-8, 1e-6, 0.1])
def test_the_bound_is_true_and_within_the_gap(version, gap):
    result = solved(version, CIRCLE, float_gap=gap)
    assert result.status is OPTIMAL
    assert math.sqrt(2) <= result.statistics["objectiveBound"] <= result.objective * (1 + gap)
    assert result.statistics["objectiveBound"] >= result.objective * (1 + gap / 4)


def test_the_flags_refuse_nonsense(version):
    with pytest.raises(OptionError, match=r"float_tolerance .* a number from"):
        solved(version, CIRCLE, float_tolerance=0.5)


@pytest.mark.parametrize(("tolerance", "is_noticed"), [(1e-6, True), (1e-3, False)])
def test_verify_holds_a_solution_to_the_tolerance(monkeypatch, version, tolerance, is_noticed):
    def spoil(completion, values, fill=Completion.fill):
        completion.point[0] += 1e-4
        fill(completion, values)

    monkeypatch.setattr(Completion, "fill", spoil)
    try:
        solved(version, "var 0.0..2.0: x; constraint x * x = 2;", float_tolerance=tolerance)
    except VerificationError:
        assert is_noticed
    else:
        assert not is_noticed


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("var -9.0..9.0: x; constraint x * x = 2;", [-math.sqrt(2), math.sqrt(2)]),
        ("var -9.0..9.0: x; constraint (x - 1) * (x - 1.00000001) = 0;", [1, 1.00000001]),
        ("var -9.0..9.0: x; constraint abs(x - 1) = 0.00001;", [0.99999, 1.00001]),
        ("var 0.0..10.0: x; constraint sin(x) = 0;", [0, math.pi, 2 * math.pi, 3 * math.pi]),
        ("var 0.0..9.0: x; constraint let { var -2..2: n } in x = sqrt(abs(n));", [0, 1, math.sqrt(2)]),
        ("var 0.0..9.0: x; constraint let { var 1..4: n } in (n < 3 -> x = 0.6) /\\ (n > 2 -> x = n / 5);", [0.6, 0.8]),
    ],
)
def test_each_solution_comes_once(version, model, values):
    text = flatten(version, model + "output [show(x)];")[0]
    assert sorted(result["x"] for result in solutions(text, verify=True)) == pytest.approx(values, abs=1e-12)
    assert solve(text, all_solutions=True).status is Status.ALL_SOLUTIONS


@pytest.mark.parametrize(("chooser", "value"), [("indomain_split", 2), ("indomain_reverse_split", 7)])
def test_float_search_is_followed(version, chooser, value):
    search = f"float_search([x], 0.001, input_order, {chooser}, complete)"
    result = solved(version, f"var 0.0..10.0: x; constraint (x - 2) * (x - 7) <= 0; solve :: {search} satisfy;")
    assert result["x"] == pytest.approx(value, abs=0.002)


def test_goals_in_order(version):
    model = 'include "experimental.mzn"; var 0.0..3.0: x; var 0.0..3.0: y; var 0.0..4.5: z; constraint z <= x + y;'
    result = solved(version, model + "solve :: goal_hierarchy([max_goal(z), min_goal(x)]) satisfy;")
    assert result.status is OPTIMAL
    assert [result[name] for name in "xyz"] == pytest.approx([1.5, 3, 4.5])


def test_constants_that_only_look_like_fractions(version):
    """The compiler leaves these equations between constants, which the simplest nearby fractions do not meet."""
    model = "array [1..30] of var 0.0..1.0: p; constraint p[1] = 1;"
    model += "constraint forall (i in 2..30) (p[i] = p[i - 1] * int2float(364 - i) / 365.0);"
    assert solved(version, model).status is Status.SATISFIED


def test_rounding_a_real(version):
    if is_recent(version):
        result = solved(version, "var 1..50: n; var int: r; constraint r = floor(sqrt(n)); solve maximize 100 * r - n;")
        assert (result["n"], result["r"], result.warnings) == (49, 7, ())
    for name, values in {"floor": [-2, -1, 1, 1], "ceil": [-1, -1, 1, 2], "round": [-2, -1, 1, 2]}.items():
        text = "var float: x; var -9..9: r :: output_var; var 1..4: i :: output_var;"
        text += f"constraint float_{name}(x,r); constraint array_float_element(i,[-1.5,-1.0,1.0,1.5],x);"
        text += "solve satisfy;"
        assert sorted((found["i"], found["r"]) for found in solutions(text, verify=True)) == list(enumerate(values, 1))


SHOP = """array [1..3] of var 0.0..50.0: s; array [1..3] of float: d = [2.5, 1.25, 3.1]; var float: last;
constraint forall (i, j in 1..3 where i < j) (s[i] + d[i] <= s[j] \\/ s[j] + d[j] {} s[i]);
constraint forall (i in 1..3) (s[i] + d[i] <= last); solve minimize last;"""
FLOW = """array [1..2, 1..3] of var 0.0..9.0: x; array [1..2] of var bool: open;
constraint forall (j in 1..3) (x[1, j] + {} * x[2, j] = j + 0.5);
constraint forall (i in 1..2) (sum(x[i, ..]) <= 6.25 * open[i]);
solve minimize sum(i in 1..2, j in 1..3) (i * j * x[i, j]) + 3 * sum(open);"""


@pytest.mark.parametrize(
    ("model", "is_exact", "optimum"),
    [
        (SHOP.format("<="), True, 6.85),
        (SHOP.format("<"), False, 6.85),
        (FLOW.format(1), True, 24.25),
        (FLOW.format(3), False, 43 / 3),
    ],
)
def test_differences_and_flows_are_exact(version, model, is_exact, optimum):
    assert (posted(flatten(version, model)[0]).completion is None) == is_exact
    assert solved(version, model).objective == pytest.approx(optimum, rel=0 if is_exact else 1e-6)


@pytest.mark.parametrize(
    ("term", "values"),
    [
        ("acos(0.4 + 0.6 * (n - 1))", [1, 2]),
        ("sqrt(0.3 - 0.1 * n)", [1, 2, 3]),
        ("sqrt(sqrt(2.0) - sqrt(n))", [1, 2]),
        ("pow(sqrt(3.0) - sqrt(n), 0.7)", [1, 2, 3]),
        ("pow(-2.0, sqrt(n) * sqrt(n))", [1, 2, 3, 4]),
        ("1 / (sqrt(n) * sqrt(3.0) - 3)", [1, 2, 4]),
        ("ln(sqrt(n) - sqrt(2.0))", [3, 4]),
    ],
)
def test_rounding_does_not_decide_whether_a_function_has_a_value(version, term, values):
    text = flatten(version, f"var 1..4: n; var -1e30..1e30: x; constraint x = {term}; output [show(n), show(x)];")[0]
    assert sorted(result["n"] for result in solutions(text, verify=True)) == values
    assert solve(text, all_solutions=True).status is Status.ALL_SOLUTIONS


def test_a_total_is_no_free_variable_of_a_grid(version):
    """Here y takes up whatever is left, so the grid of x and z says nothing of it."""
    model = "var -5.0..8.0: x; var float: y; var float: z; constraint x + y - 2.7 * z = 6.7 /\\ 3 * z >= -2;"
    result = solved(version, model + "constraint x <= 1 \\/ x >= 4; solve maximize -2.7 * z;")
    assert result.objective == pytest.approx(1.8)


def test_a_convex_form_needs_no_splitting(version):
    model = """array [1..6] of var 0.0..1.0: x; constraint sum(x) = 1;
    solve minimize sum(i, j in 1..6) ((if i = j then 3.0 else 1.0 / (i + j) endif) * x[i] * x[j]);"""
    result = solved(version, model)
    assert result.status is OPTIMAL
    assert result.statistics["failures"] < 10


def test_rounding_far_beyond_the_data_excuses_nothing(version):
    result = solved(version, TWO + "constraint x - y >= 1 /\\ 1.00000000000001 * y >= x; solve minimize x;")
    assert result.status is Status.UNKNOWN or result["x"] > 9e13


def test_a_continuum_is_never_listed_whole(version):
    result = solved(version, "var 1.0..1.003: x; var 0.0..9.0: y; constraint y = 2 * x;", all_solutions=True)
    assert (result.status, result.statistics["solutions"] > 5) == (Status.SATISFIED, True)
    assert "continuum" in result.warnings[0]


def test_an_offset_does_not_widen_the_gap(version):
    assert solved(version, "var 0..1000: n; solve maximize 1e9 + sqrt(n) + ln(1002 - n);")["n"] == 941


def test_a_root_of_a_steep_function_is_within_the_tolerance(version):
    """Wilkinson's polynomial, whose terms are so large that the nearest double misses by thousands."""
    product = " * ".join(f"(x + {root})" for root in range(1, 21))
    model = f"var -100.0..10.0: x; constraint {product} + 1.1920928955078e-7 * pow(x, 19) = 0; solve minimize x;"
    result = solved(version, model)
    assert (result.status, result["x"]) == (OPTIMAL, pytest.approx(-20.8469081))


@pytest.mark.parametrize(
    ("items", "hint", "values"),
    [
        ("constraint x + 1.3 * y <= 12;", [3.25, 4.1], [3.25, 4.1]),
        ("constraint x + 2 <= y \\/ y + 2 <= x;", [7.25, 4.13], [7.25, 4.13]),
        ("constraint x * x + y * y = 25 /\\ x * y = 12;", [-3.1, -3.9], [-3, -4]),
        ("var 0..20: n; var 0..20: m; constraint x = n / 8 /\\ y = m / 4;", [1.375, 2.5], [1.375, 2.5]),
        ("var 0..20: n; var 1..20: m; constraint x = sqrt(n) /\\ y = log2(m);", [3.0, 4.0], [3, 4]),
    ],
)
def test_a_warm_start_leads_to_the_solution_near_it(version, items, hint, values):
    model = f"var -9.0..9.0: x; var -9.0..9.0: y; {items} solve :: warm_start([x, y], {hint}) satisfy;"
    result = solved(version, model + "output [show([x, y])];")
    assert [result["x"], result["y"]] == values


@pytest.mark.parametrize("memory", ["sol", "last_val"])
@pytest.mark.parametrize("definition", ["true", "let { var 0..12: n } in x = n / 4"])
def test_a_meta_search_remembers_floats(version, memory, definition):
    if not is_recent(version):
        pytest.skip("it needs on_restart")
    model = f"""include "experimental/on_restart.mzn"; var 0.0..3.0: x; constraint {definition}; output [show(x)];
    constraint if status() = START then x = 0 else x = {memory}(x) + 0.75 endif; solve satisfy;"""
    assert [result["x"] for result in solutions(flatten(version, model)[0], verify=True)] == [0, 0.75, 1.5, 2.25, 3]
