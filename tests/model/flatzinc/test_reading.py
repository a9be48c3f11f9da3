import codecs
import json
import sys
import tracemalloc
from pathlib import Path

import pytest
from fuzz import SAMPLES, describe

from fzn_backend import InputError, UnsupportedError, solutions, solve
from fzn_backend.model.flatzinc import grammar, limits
from fzn_backend.model.flatzinc.reader import read_model

PLAIN = "% café\nvar 1..3: x :: output_var;\nvar 1..3: y :: output_var;\nconstraint int_lt(x, y);\nsolve maximize x;\n"
JSON = (Path(__file__).parents[2] / "cases" / "all_forms.fzn.json").read_text()
SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "two marks": 2 * codecs.BOM_UTF8 + PLAIN.encode(),
    "Ctrl-Z": PLAIN.encode() + b"\x1a",
    "PowerShell": PLAIN.replace("\n", "\r\n").encode("utf-16"),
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
    text = "".join(f"array [1..1000] of int: a{place} = {array};" for place, array in enumerate(arrays)) + "var int: x;"
    text += "".join(f"constraint array_int_element(x,a{place},x);" for place in range(3)) + "solve satisfy;"
    first, second, third = (constraint.arguments[1] for constraint in read_model(text).constraints)
    assert first is second
    assert [first, second, third] == arrays


@pytest.fixture
def parsed(monkeypatch):
    """The texts that the slow grammar is given."""
    texts, parse = [], grammar._parse
    monkeypatch.setattr(grammar, "_parse", lambda text, line: texts.append(text) or parse(text, line))
    return texts


# Each has a part that is repeated, between two bars.
@pytest.mark.parametrize(
    "pattern",
    [
        "array [1..1000000] of int: a = [|12,|",
        "array [1..9] of int: a = [|12,\n|12 13, 14];",
        "array [1..9] of int: a = [1,,|12,|1];",
        "array [0..9] of int: a = [|12,|1];",
        "array [1..9] of int: a = [|0x1F, -9223372036854775808,|9223372036854775808];",
        "array [1..9] of int: a = [|12,|1]\nvar 1..3: y;",
        "array [1..1] of int: a = [1]|\n% ] ;|\nvar 1..3: y;",
        "array [1..9] of set of int: a = [|{1,2,}, 1..3, {},|{1,;",
        "set of int: s = {|12,\n|1.5};",
        "var {|1.5,|2}: f;",
        "var {|12,|1} y;",
        "var 1..3: y| :: a(1)\n:: b| z;",
        "constraint int_lin_le([|12,|1], [x, x], 3) :: ;",
        "constraint int_lin_le([1], [|x,|x] 3);",
        "constraint int_lin_le([|12,|x + 1], [x], 3);",
        'solve :: a([|b([x, "%;"\n], {1.0}),|"open]) satisfy;',
        "solve :: a([|[[1,2],[3,4]],|]) satisfied;",
    ],
)
def test_an_error_in_a_long_item(parsed, pattern):
    def error(count, plain_items):
        before, part, after = pattern.split("|")
        with pytest.raises(InputError) as caught:
            read_model(f"var 1..3: x;\n{before}{part * count}{after}", plain_items=plain_items)
        return caught.value.cause, caught.value.line

    assert error(20, plain_items=True) == error(20, plain_items=False)
    parsed.clear()
    assert error(20_000, plain_items=True)[0] == error(20, plain_items=True)[0]
    assert max(map(len, parsed)) < 2000


def test_rare_forms_need_no_grammar(parsed):
    text = f"""array [1..3] of int: a = [-9223372036854775808, 0x{"0" * 30}fF, {"0" * 30}7,]; var {{1,3,}}: x;
        var {{0.5,1.5}}: f; set of float: s = 1.0..2.0; solve :: a("b"\n, [x,]) satisfy;"""
    described = describe(text, plain_items=True)
    assert not parsed
    assert described == describe(text, plain_items=False) is not None


def repeated(item, count=999):
    return "".join(item.replace("#", str(number)) + "\n" for number in range(count))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("array [1..1000] of var set of 1..1000000: s :: output_array([1..1000]);", "with s, .* limit is 10000000"),
        (repeated("var set of 1..1000000: s# :: output_var;"), "with s10, .* limit is 10000000"),
        (repeated("var set of int: s# :: output_var = 1..1000000;"), "with s10, .* limit is 10000000"),
        (repeated("constraint sber_set_booleans(1..1000000, 1, []);"), "limit is 10000000"),
        ("array [1..10000001] of var bool: b;", "with b, .* limit is 10000000"),
        ("array [1..1000000] of var bool: b; array [1..9000001] of var bool: c;", "with c, .* limit is 10000000"),
        (
            f"var 1..3: x; array [1..1] of var int: a :: output_array([{'1..1000000000000,' * 400}]) = [x];",
            "on a has 400 index sets; the limit is 100",
        ),
    ],
    ids=lambda value: value[:40],
)
def test_a_small_file_that_asks_for_too_much_is_refused_before_it_is_built(text, cause):
    tracemalloc.start()
    try:
        with pytest.raises(UnsupportedError, match=cause):
            read_model(text + "solve satisfy;")
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "text",
    [
        "array [1..900] of var 1..3: x;" + repeated("array [1..900] of var int: y# = x;", 2),
        "array [1..100] of var {" + repeated("#.5,", 30) + "}: f;",
        repeated("var 1..9#: x#;", 50)
        + f"array [1..50] of var {{{repeated('#0,', 90)}}}: a = [{repeated('x#,', 50)}];",
    ],
    ids=["aliases", "domains of floats", "domains of integers"],
)
def test_what_a_file_repeats_counts_towards_the_limit(monkeypatch, text):
    assert read_model(text + "solve satisfy;").goal == "satisfy"
    monkeypatch.setattr(limits, "MOST_UNLISTED", 2000)
    with pytest.raises(UnsupportedError, match="the limit is 2000"):
        read_model(text + "solve satisfy;")


def test_a_file_that_lists_everything_has_no_limit(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNLISTED", 0)
    text = f"""var set of 1..30: s :: output_var; {repeated("var bool: b#;", 30)}
        constraint sber_set_booleans(s, 1, [{repeated("b#,", 30)}]); solve satisfy;"""
    assert read_model(text).outputs[0].elements == [list(range(1, 31))]


def test_index_sets_of_any_size():
    text = f"array [1..1] of var int: a :: output_array([{'1..1000000000000,' * 100}]) = [1];"
    with pytest.raises(InputError, match="on a has room for over 2"):
        read_model(text)
    assert str(solve(text.replace("000000000000", "") + "solve satisfy;")["a"]) == "[" * 100 + "1" + "]" * 100


def test_a_huge_array_has_variables_of_its_own():
    model = read_model("array [1..200000] of var 1..3: x; var 2..9: y = x[7]; solve satisfy;")
    assert (len(model.variables), [variable.domain.low for variable in model.variables[5:8]]) == (200_000, [1, 2, 1])


@pytest.mark.parametrize("text", ["array [1..10000000] of var 1..3: x;", "var set of 1..10000000: s :: output_var;"])
def test_a_huge_declaration_can_be_stopped(text):
    blocks = sys.getallocatedblocks()

    def checkpoint():
        if (made := sys.getallocatedblocks() - blocks) > 10_000:
            raise TimeoutError(made)

    with pytest.raises(TimeoutError) as caught:
        read_model(text + "solve satisfy;", checkpoint)
    assert caught.value.args[0] < 100_000
