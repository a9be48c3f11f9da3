import codecs
import json
from pathlib import Path

import pytest
from fuzz import SAMPLES, describe

from fzn_backend import InputError, UnsupportedError, solutions, solve
from fzn_backend.flatzinc.reader import read_model

PLAIN = "% café\nvar 1..3: x :: output_var;\nvar 1..3: y :: output_var;\nconstraint int_lt(x, y);\nsolve maximize x;\n"
JSON = (Path(__file__).parents[1] / "cases" / "all_forms.fzn.json").read_text()
SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "CRLF": PLAIN.replace("\n", "\r\n").encode(),
    "CR": PLAIN.replace("\n", "\r").encode(),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "UTF-32": PLAIN.encode("utf-32"),
    "Latin-1": PLAIN.encode("latin-1"),
    "tabs": PLAIN.replace(" ", "\t").encode(),
    "no last newline": PLAIN.strip().encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(tmp_path, form):
    path = tmp_path / "model.fzn"
    path.write_bytes(SAVED[form])
    assert describe(path, plain_items=True) == describe(PLAIN, plain_items=True) is not None


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_the_scanner_and_the_grammar_agree(path):
    assert describe(path, plain_items=True) == describe(path, plain_items=False)


@pytest.mark.parametrize("kind", ["set of int", "float"])
def test_an_empty_array_may_have_any_type(kind):
    assert solve(f"array [1..0] of var {kind}: a :: output_array([1..0]) = []; solve satisfy;")["a"] == []


def test_old_forms():
    text = """predicate p(array [int] of var int: xs, set of int: s); float: f = 1.5; set of int: s = {1,3};
        array [1..2] of var 1..3: a :: output_array([1..2]); array [1..1] of set of int: t = [2..3];
        constraint set_in(a[1], s); constraint set_in(a[2], t[1]); constraint int_lt(a[2], a[1]); solve satisfy;"""
    assert [result["a"] for result in solutions(text)] == [[3, 2]]


@pytest.mark.parametrize(
    ("text", "kind", "line", "cause"),
    [
        ("var 1..3: x;\nconstraint int_le(x,\n\n 2;", InputError, 4, r"expected ',' or '\)', found ';'"),
        ("var 1..3: x;\nvar 1..3: x;", InputError, 2, "x is declared twice"),
        ("var 1..3: x;\nconstraint x > 1;", InputError, 2, "if this is a MiniZinc model"),
        (
            "var 1..3: x;\nconstraint bool_not(x,x);solve satisfy;",
            InputError,
            2,
            "argument 1 of bool_not must be of type var bool",
        ),
        ("var 1..3: x;\nconstraint int_lin_le([1,2],[x],3);solve satisfy;", InputError, 2, "equally long"),
        ("\nconstraint sber_table_int([1,2],[1,2,3]);solve satisfy;", InputError, 2, "3 cells cannot have 2 columns"),
        ("array [1..2] of int: a = [1];", InputError, 1, "declared with 2 elements but given 1"),
        ("solve satisfy;\nsolve satisfy;", InputError, 2, "nothing may follow"),
        ("constraint float_erf(1.0,2.0);solve satisfy;", UnsupportedError, 1, "unknown constraint float_erf"),
        ("var set of 1..3: s; constraint set_in(1,s); solve satisfy;", UnsupportedError, 1, "minizinc --solver sber"),
        ("solve :: " + "a(" * 5000 + ")" * 5000 + " satisfy;", UnsupportedError, 1, "nested more than 200 deep"),
        ("int: k = " + "9" * 5000 + ";", InputError, 1, "does not fit in 64 bits"),
        ('{"variables": {},\n "solve": }', InputError, 2, "invalid JSON"),
        ('{"solve": {"method": "satisfy"}}', InputError, 0, 'needs "variables"'),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_names_its_cause(text, kind, line, cause):
    with pytest.raises(kind, match=cause) as caught:
        solve(text)
    assert caught.value.line == line


def test_annotations_nested_to_the_limit():
    assert solve("solve :: " + "seq_search([" * 100 + "])" * 100 + " satisfy;").solution == {}


@pytest.mark.parametrize("text", [JSON, json.dumps(json.loads(JSON), sort_keys=True)])
def test_json(text):
    result = solve(text, verify=True)
    assert (result.objective, result.solution) == (7, {"pair": [2, 7], "flags": [True, False], "y": 7})


def test_equal_long_arrays_become_one():
    entries = list(range(1000))
    arrays = [entries, entries, [*entries[1:], 0]]
    text = "".join(f"array [1..1000] of int: a{place} = {own};" for place, own in enumerate(arrays)) + "var int: x;"
    text += "".join(f"constraint array_int_element(x,a{place},x);" for place in range(3)) + "solve satisfy;"
    first, second, third = (constraint.arguments[1] for constraint in read_model(text).constraints)
    assert first is second
    assert [first, second, third] == arrays
