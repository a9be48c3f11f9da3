"""Floats that integers determine, against exact arithmetic."""

import math
import operator
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from compilers import VERSIONS, flatten, is_recent

from fzn_backend import InputError, Status, VerificationError, solutions, solve
from fzn_backend.model.decimals import fraction_of
from fzn_backend.model.presolve import fractions
from fzn_backend.model.presolve.rationals import Rationals

DOMAINS = {"x": range(-3, 5), "y": range(1, 7), "i": range(1, 4)}
LITERALS = ["0.1", "0.2", "0.3", "0.4", "0.25", "1.5", "0.7", "2.0", "-0.6", "1.05"]
RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge}


def expression(random, depth, rounds):
    """Its text, and its exact value as a function of the variables'."""
    name, literal = random.choice("xy"), random.choice(LITERALS)
    if depth == 0:
        table = random.choices(LITERALS, k=3)
        return random.choice(
            [
                (f"({literal} * {name})", lambda v: Fraction(literal) * v[name]),
                (f"({name} + {literal})", lambda v: v[name] + Fraction(literal)),
                (f"({name} / 3)", lambda v: Fraction(v[name], 3)),
                ("(x / y)", lambda v: Fraction(v["x"], v["y"])),
                (f"[{', '.join(table)}][i]", lambda v: Fraction(table[v["i"] - 1])),
            ]
        )
    (a, left), (b, right) = (expression(random, random.randrange(depth), rounds) for _ in range(2))
    forms = [
        (f"({a} + {b})", lambda v: left(v) + right(v)),
        (f"({a} - {b})", lambda v: left(v) - right(v)),
        (f"({a} * {name})", lambda v: left(v) * v[name]),
        (f"({a} * {b})", lambda v: left(v) * right(v)),
        (f"({a} / {literal})", lambda v: left(v) / Fraction(literal)),
        (f"abs({a})", lambda v: abs(left(v))),
        (f"min({a}, {b})", lambda v: min(left(v), right(v))),
        (f"max([{a}, {b}, {literal}])", lambda v: max(left(v), right(v), Fraction(literal))),
        (f"[{a}, {b}, {literal}][i]", lambda v: [left(v), right(v), Fraction(literal)][v["i"] - 1]),
        (f"(if i = 2 then {a} else {b} endif)", lambda v: left(v) if v["i"] == 2 else right(v)),
    ]
    roundings = [
        (f"int2float(ceil({a}))", lambda v: math.ceil(left(v))),
        (f"int2float(floor({a}))", lambda v: math.floor(left(v))),
        (f"int2float(round({a}))", lambda v: math.floor(abs(left(v)) + Fraction(1, 2)) * (1 if left(v) > 0 else -1)),
    ]
    return random.choice(forms + roundings * rounds)


def check_random_model(version, seed):
    random = Random(seed)
    (a, left), (b, right), (c, cost) = (expression(random, random.randint(0, 2), is_recent(version)) for _ in range(3))
    symbol, relation = random.choice(list(RELATIONS.items()))
    escape = random.choice([0, 3])  # with 3, the comparison is reified
    model = "".join(f"var {domain.start}..{domain.stop - 1}: {name};" for name, domain in DOMAINS.items())
    model += (
        f"constraint {a} {symbol} {b} \\/ i = {escape}; var float: cost = {c}; output [show([x, y, i]), show(cost)];"
    )
    points = [dict(zip(DOMAINS, values, strict=True)) for values in product(*DOMAINS.values())]
    points = [v for v in points if relation(left(v), right(v)) or v["i"] == escape]
    found = [result.solution for result in solutions(flatten(version, model + "solve satisfy;")[0], verify=True)]
    assert len(found) == len(points), model
    for solution in found:  # the compiler leaves out what it has fixed, or can work out itself
        fitting = [v for v in points if all(solution.get(name, v[name]) == v[name] for name in v)]
        assert any(solution.get("cost", float(cost(v))) == float(cost(v)) for v in fitting), model
    result = solve(flatten(version, model + "solve maximize cost;")[0], verify=True)
    expected = (Status.OPTIMAL, float(max(map(cost, points)))) if points else (Status.UNSATISFIABLE, None)
    assert (result.status, result.objective) == expected, model


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("seed", range(30))
def test_a_random_model(version, seed):
    check_random_model(version, seed)


@pytest.mark.parametrize(
    ("literal", "fraction"),
    [
        (0.4, "2/5"),
        (0.333333333333333, "1/3"),
        (-1.333333333333333, "-4/3"),
        (0.1 + 0.2, "3/10"),
        (100.1 - 100, "1/10"),
        (0.33333333, "33333333/100000000"),
        (0.123456789, "123456789/1000000000"),
        (1e-9 / 7, "1/7000000000"),
        (1e17, str(10**17)),
        (-0.0, "0"),
        (1234567.89 - 1234500, "6789/100"),
        (1000000067.89 - 1e9, "6789/100"),
        (2500 - 1e-10, "2499.9999999999"),
        (2499.99999999999, "2499.99999999999"),
        (33.33333333323333, "999999999997/30000000000"),
        (0.33333333333333, "0.33333333333333"),
        (1750000000.000123, "1750000000.000123"),
        (1 - 2**-13, "8191/8192"),
        (1.000000000951294, "1.000000000951294"),
    ],
)
def test_what_a_literal_means(literal, fraction):
    assert fraction_of(literal) == Fraction(fraction)


@pytest.mark.parametrize("version", VERSIONS)
def test_floats_are_printed_and_a_listed_domain_is_discrete(command, version):
    model = "var {0.5, 1.25, 4.0}: d; var 1..3: x; array[1..2] of var 0.0..9.0: f; constraint f = [d * x, x / 8];"
    flatzinc, _ = flatten(version, model + "constraint f[1] < 4; solve maximize f[1]; output [show(d), show(f)];")
    output = command("fzn-sber", "-s", "-", input=flatzinc).stdout
    assert all(text in output for text in ("d = 1.25;", "[3.75, 0.375]", "objective=3.75\n", "objectiveBound=3.75\n"))


@pytest.mark.parametrize("call", ["float_le(x,f)", "float_lin_eq([1.0],[f,f],0.0)", "int2float(f,f)", "float_abs(f)"])
def test_wrong_arguments_are_named(call):
    with pytest.raises(InputError, match=call.partition("(")[0]):
        solve(f"var 1..2: x; var float: f; constraint int2float(x,f); constraint {call}; solve satisfy;")


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ("a / b = 0.75", lambda a, b: b and Fraction(a, b) == Fraction(3, 4)),
        ("a / b <= -0.3 \\/ a = 7", lambda a, b: (b and Fraction(a, b) <= Fraction(-3, 10)) or a == 7),
        ("abs(a / b - 0.1) * 2 < 1 / 3", lambda a, b: b and abs(Fraction(a, b) - Fraction(1, 10)) < Fraction(1, 6)),
        ("a / b + 3 / (b + 50) > 0.2 * a", lambda a, b: b and Fraction(a, b) + Fraction(3, b + 50) > Fraction(a, 5)),
    ],
)
@pytest.mark.parametrize("least", [1, -40])
def test_a_quotient_by_a_wide_variable_can_be_compared(version, constraint, holds, least):
    text, _ = flatten(version, f"var -9..9: a; var {least}..60: b; constraint {constraint}; output [show([a, b])];")
    found = sorted((result["a"], result["b"]) for result in solutions(text, verify=True))
    assert found == [pair for pair in product(range(-9, 10), range(least, 61)) if holds(*pair)]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ("a / b != 2.0 /\\ a / b != 1 / 3", lambda q: q not in (2, Fraction(1, 3))),
        ("a / b != 0.0 /\\ a / b != -0.5", lambda q: q not in (0, Fraction(-1, 2))),
        ("a / b != 8.0 /\\ a / b != 1.7", lambda q: q not in (8, Fraction(17, 10))),
        ("abs(a / b) != 3", lambda q: abs(q) != 3),
        ("not (a / b = 20.0)", lambda q: q != 20),  # the manual's way to rule out an extreme value
    ],
)
@pytest.mark.parametrize("most", [10, 70])
def test_a_float_differs_from_a_constant(version, constraint, holds, most):
    text, _ = flatten(version, f"var -9..20: a; var 1..{most}: b; constraint {constraint}; output [show([a, b])];")
    found = sorted((result["a"], result["b"]) for result in solutions(text, verify=True))
    assert found == [(a, b) for a, b in product(range(-9, 21), range(1, most + 1)) if holds(Fraction(a, b))]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    "term",
    [
        "a / b",
        "-a / b",
        "a / 3 - {a} div 3",
        "a / b - 0.5",
        "0.1 / b + a - {a}",
        "1.0 * a * b",
        "0.7 * a - 0.7 * {a}",
        "abs(a / b) * c",
    ],
)
def test_the_compilers_rounded_bounds_cut_off_nothing(version, term):
    for seed in range(4):
        a, b = (Random(seed + shift).randrange(10**7, 10**9) for shift in (0, 100))
        model = f"var {a}..{a + 2}: a; var {b}..{b + 3}: b; var 1..2: c; var float: f = {term.format(a=a)};"
        if "* b" not in term:
            model += "constraint f * c != 0.123; output [show([a, b, c])];"
        assert solve(flatten(version, model)[0], all_solutions=True, verify=True).statistics["solutions"] == 24, model


@pytest.mark.parametrize(
    ("step", "items", "words"),
    [
        ("compare", "constraint float_lt(f,f);", "float_lt"),
        ("restrict", "constraint float_dom(f,[7.0,9.0]);", "float_dom"),
        ("compare", "constraint float_dom(f,[0.0,1.0,1.0,9.0]);", "float_dom"),
        ("restrict", "var 7.0..9.0: g; constraint float_abs(f,g);", "g = 1.0 lies outside"),
    ],
)
def test_verify_checks_the_floats_as_they_were_read(monkeypatch, step, items, words):
    monkeypatch.setattr(Rationals if step == "compare" else fractions._Scaler, step, lambda *_: None)
    with pytest.raises(VerificationError, match=words):
        solve(f"var 1..1: x; var float: f; {items} constraint int2float(x,f); solve satisfy;", verify=True)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("items", "best", "status"),
    [
        ("var 0..5: k; constraint share = k / 5 /\\ share != 1.0; solve maximize k;", 4, Status.OPTIMAL),
        ("var 0..3: k; constraint share = k / 3 /\\ share != 1.0; solve maximize k;", 2, Status.OPTIMAL),
        ("var 0..8: k; constraint share = k / 4 /\\ share != 0.0; solve minimize k;", 1, Status.OPTIMAL),
        ("var 0..49: k; constraint share = k / 49; solve maximize k;", 49, Status.OPTIMAL),
        # These two have the same FlatZinc.
        ("var 0..8: k; constraint share = k / 4 /\\ share != 1.0; solve maximize k;", 3, Status.SATISFIED),
        ("var 0..8: k; constraint share = k / 4 /\\ share <= 1.4 - 0.4; solve maximize k;", 3, Status.SATISFIED),
    ],
)
def test_a_bound_one_double_inside_a_value(version, items, best, status):
    result = solve(flatten(version, "var 0.0..1.0: share;" + items)[0], verify=True)
    assert (result.objective, result.status, bool(result.warnings)) == (best, status, status is Status.SATISFIED)


@pytest.mark.parametrize("definition", ["float_lin_eq([0.1, -1.0], [f, y], -0.1)", "float_times(f, 0.1, y)"])
def test_a_float_with_a_doubtful_bound_is_left_to_the_reals(definition):
    """Its fraction is taken back, with the variable that was made for it."""
    text = "var 0..100: i; var 0.0..100.0: f; var 0.0..2.49999999999601: y :: output_var; constraint int2float(i, f);"
    result = solve(f"{text} constraint {definition}; solve maximize i;", verify=True)
    assert (result.status, result["y"]) == (Status.SATISFIED, pytest.approx(2.4))
    assert "last digits of a float constant" in result.warnings[0]
