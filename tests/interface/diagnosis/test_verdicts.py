"""All that constrains a model counts in `explain`'s verdict and can be named: the solve item, includes, assignments."""

import json
from pathlib import Path

import pytest
from compilers import VERSIONS, _library, _server, is_recent

from fzn_backend import InputError, UnsupportedError, explain
from fzn_backend.interface.diagnosis.compiler import Compiler
from fzn_backend.interface.diagnosis.conflicts import Diagnosis
from fzn_backend.interface.diagnosis.inputs import sorted_inputs
from fzn_backend.interface.diagnosis.tokens import tokenise, words

INPUTS = Path(__file__).parent / "inputs"
PRICES = 'include "experimental.mzn"; array[1..3] of int: price = [4, 7, 9]; var 1..6: size;'


def flatten_as_webassembly(_, inputs, flags=()):
    """It has a file system of its own, so each folder in use is copied there."""
    if flags:
        Path(flags[-1]).touch()  # the output model, which these tests do not need
    files, words = dict(_library()), [word for pair in inputs.data_texts for word in pair]
    given = [*inputs.models, *inputs.data_files]
    for folder in {*inputs.folders, *(file.parent for file in given)}:
        files |= {f"root{path}": path.read_text() for path in folder.rglob("*.*") if path.is_file()}
    words += [f"root{file}" for file in given] + [word for folder in inputs.folders for word in ("-I", f"root{folder}")]
    words += ["-c", "--solver", "sber.msc", "--fzn", "model.fzn", "-O-"]
    print(json.dumps({"files": files, "args": words, "outputFiles": ["model.fzn"]}), file=_server().stdin, flush=True)
    answer = json.loads(_server().stdout.readline())
    if answer["code"]:
        raise InputError(answer["stderr"])
    return answer["outputFiles"]["model.fzn"], answer.get("stderr", "")


def diagnosed(*files, data=(), folders=()):
    diagnosis = Diagnosis(sorted_inputs(files, data, folders), lambda _: None)
    diagnosis.run("minizinc", float("inf"))
    return diagnosis.report()


def named(report, key="constraints"):
    assert (report["status"], report["minimal"]) == ("unsatisfiable", True)
    return [
        (Path(member["file"]).name, member["line"], member["kind"], *member["bindings"].values())
        for member in report[key]
    ]


def kinds(report, key="constraints"):
    return [member[1:] for member in named(report, key)]


@pytest.fixture
def write(tmp_path):
    def written(name, *lines):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return written


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("files", "clash", "drop"),
    [
        ("explain_objective_lookup.mzn", [(3, "constraint"), (4, "objective")], [(3, "constraint")]),
        ("objective/index.mzn", [(3, "constraint"), (4, "objective")], [(3, "constraint")]),
        ("objective/division.mzn", [(2, "constraint"), (3, "objective")], [(2, "constraint")]),
        ("objective/drop.mzn", [(3, "constraint"), (4, "constraint")], [(3, "constraint")]),
        ("includes/main.mzn includes/lib", [(1, "constraint")], [(1, "constraint")]),
        ("includes/circuit.mzn", [(3, "constraint"), (4, "constraint")], [(4, "constraint")]),
        ("small/unicode_forall.mzn", [(2, "constraint", 3), (3, "constraint")], [(3, "constraint")]),
        ("small/given.mzn small/given.dzn", [(2, "constraint"), (1, "assignment")], [(1, "assignment")]),
        ("small/assignment.mzn", [(2, "assignment")], [(2, "assignment")]),
        ("small/nested.mzn", [(1, "constraint")], [(1, "constraint")]),
    ],
)
def test_inputs_that_once_went_wrong(monkeypatch, version, files, clash, drop):
    if version != "installed":
        monkeypatch.setattr(Compiler, "flatten", flatten_as_webassembly)
    paths = [INPUTS / name for name in files.split()]
    report = diagnosed(*filter(Path.is_file, paths), folders=filter(Path.is_dir, paths))
    assert (kinds(report), kinds(report, "drop")) == (clash, drop)


@pytest.mark.parametrize(
    ("solve", "kind"),
    [
        ("solve maximize let { constraint size < 3 } in size;", "objective"),
        ("function var int: f(var int: n) = let { var 1..3: m = n } in m; solve minimize f(size);", "objective"),
        ("solve :: int_search([size], input_order, indomain_min) minimize price[size] / 4;", "objective"),
        ("solve :: goal_hierarchy([int_min_goal(size), int_max_goal(price[size])]) satisfy;", "annotations"),
        ("solve :: int_search([price[size]], input_order, indomain_min) minimize size;", "annotations"),
    ],
)
def test_a_solve_item_that_constrains(write, solve, kind):
    report = explain(write("model.mzn", PRICES, "constraint forall(i in [2, 4])(size >= i);", solve))
    assert (kinds(report), kinds(report, "drop")) == ([(2, "constraint", 4), (3, kind)], [(2, "constraint", 4)])


def test_an_objective_that_is_never_defined(write):
    report = explain(write("model.mzn", PRICES, "constraint size > 1;", "solve minimize price[size + 3];"))
    assert kinds(report) == kinds(report, "drop") == [(3, "objective")]


def test_a_constraint_on_the_objective_by_its_name(write):
    lines = PRICES, "constraint _objective > 1;", "constraint size > 6;", "solve minimize size;"
    assert kinds(explain(write("model.mzn", *lines))) == [(3, "constraint")]


def test_an_objective_that_the_solver_refuses(write):
    goal = "predicate mine(var int: x); var 1..3: x; solve maximize let { var 0..3: y; constraint mine(y) } in y;"
    assert kinds(explain(write("model.mzn", goal, "constraint x * x = 5;"))) == [(2, "constraint")]
    with pytest.raises(UnsupportedError):
        explain(write("model.mzn", goal))


def test_a_clash_among_continuous_floats(write):
    lines = (
        "var 0.0..9.0: x; var float: y; solve maximize sin(x);",
        "constraint x * x + y * y <= 4;",
        "constraint x >= 0.5;",
    )
    assert kinds(explain(write("model.mzn", *lines, "constraint x + y >= 3;"))) == [
        (2, "constraint"),
        (4, "constraint"),
    ]


def test_the_order_of_includes(write, tmp_path):
    """Each file that MiniZinc passes over would clash alone."""
    for name in "nosets.mzn", "two/nosets.mzn", "table.mzn", "two/rules.mzn", "rules.mzn", "one/parts/bound.mzn":
        write(name, "constraint false;")
    write("near.mzn", "constraint false;")
    write("one/rules.mzn", 'include "parts/all.mzn";', "constraint x > y;")
    write("one/parts/all.mzn", 'include "bound.mzn"; include "near.mzn";')
    write("one/parts/near.mzn", "constraint y > z;")
    write("two/bound.mzn", "constraint z > 1;")
    model = write("model.mzn", *(f'include "{name}.mzn";' for name in ("nosets", "table", "rules")), "var 1..3: x;")
    others = write("others.mzn", "var 1..3: y; var 1..3: z;")
    report = diagnosed(model, others, folders=[tmp_path / "one", tmp_path / "two"])
    files = [str(Path(member["file"]).relative_to(tmp_path)) for member in report["constraints"]]
    assert files == ["two/bound.mzn", "one/parts/near.mzn", "one/rules.mzn"]


def test_a_file_that_the_standard_library_includes_too(write, tmp_path):
    write("lib/knapsack.mzn", "var 1..3: x;", "constraint x > 2;")
    model = write("model.mzn", 'include "globals.mzn"; include "knapsack.mzn";', "constraint x < 3;")
    report = diagnosed(model, folders=[tmp_path / "lib"])
    assert named(report) == [("knapsack.mzn", 2, "constraint"), ("model.mzn", 2, "constraint")]


def test_a_linked_file_includes_from_beside_its_target(write, tmp_path):
    write("rules.mzn", "constraint x > 1;")
    write("real/rules.mzn", "", "constraint x > 3;")
    (tmp_path / "model.mzn").symlink_to(write("real/model.mzn", 'include "rules.mzn"; var 1..3: x;'))
    assert kinds(explain(tmp_path / "model.mzn")) == [(2, "constraint")]


@pytest.mark.parametrize(
    ("place", "shape"),
    [
        *((place, "1..n") for place in ("data.mzn", "data.dzn", "data.json", "-D", "--cmdline-json-data")),
        *((place, "int") for place in ("data.dzn", "data.json")),
    ],
)
def test_an_assignment_to_a_variable(write, place, shape):
    declarations = f"int: n; array[{shape}] of var 1..3: x; array[{shape}] of var 1..3: spare; var bool: b;"
    model = write("model.mzn", declarations, "constraint x[1] < x[2];")
    text = "n = 2; spare = [1, _];\nx = [2, 2];\nb = true"
    if "json" in place:
        text = '{"n": 2, "spare": [1, 1],\n"x": [2, 2],\n"b": true}'
    report = diagnosed(model, data=[(place, text)]) if place[0] == "-" else diagnosed(model, write(place, text))
    assert named(report) == [("model.mzn", 2, "constraint"), (place, 2, "assignment")]
    assert report["constraints"][1]["text"] == text.splitlines()[1][:-1]


def test_assignments_that_the_solver_needs(write):
    lines = ["var 1..3: x; var float: half; var float: more;", "half = x / 2;", "more = half + 0.25;"]
    lines += ["constraint more * half <= 9.0;", "constraint x > 1;"]
    assert kinds(explain(write("model.mzn", *lines, "constraint x < 2;"))) == [(5, "constraint"), (6, "constraint")]
    clash = [(2, "assignment"), (5, "constraint"), (6, "constraint")]
    assert kinds(explain(write("model.mzn", *lines, "constraint half < 0.75;"))) == clash


def test_an_assignment_to_a_variable_whose_type_has_a_name(write, monkeypatch):
    if not is_recent("installed"):
        monkeypatch.setattr(Compiler, "flatten", flatten_as_webassembly)
    model = write("model.mzn", "type Digit = var 0..9; type Pair = tuple(Digit, Digit); Pair: p;", "p = (3, 4);")
    report = explain(model, write("more.mzn", "constraint p.1 > p.2;"))
    assert kinds(report) == [(2, "assignment"), (1, "constraint")]


def test_loops_in_unicode(write):
    loop = "constraint x[1] ≥ 1 → ∀(i ∈ 1..2)(x[i] ≠ 9 ∧ ∀([x[j] ≥ i + j - 2 | j ∈ 2..3]));"
    report = explain(write("model.mzn", "array[1..3] of var 1..3: x;", loop, "constraint ¬(x[3] = 3);"))
    assert kinds(report) == [(2, "constraint", 2, 3), (3, "constraint")]


@pytest.mark.parametrize(
    "constraint",
    [
        "(" * 1500 + "forall(i in 1..2)(x > 1 + i)" + ")" * 1500,
        "let { int: a = " + "(" * 1500 + "1" + ")" * 1500 + " } in forall(i in 1..2)(x > a + i)",
    ],
    ids=["brackets", "let"],
)
def test_deep_nesting(write, constraint):
    assert kinds(explain(write("model.mzn", f"var 1..3: x; constraint {constraint};"))) == [(1, "constraint", 2)]


def test_strings_within_strings():
    string = '"\\((' * 2000 + '";)"' + '))"' * 2000
    assert words(tokenise(f"{string}; x")) == [string, ";", "x"]


def test_a_quoted_loop_variable():
    assert explain(INPUTS / "explain_quoted_loop.mzn")["constraints"][0]["bindings"] == {"'a\"b'": 3}


@pytest.mark.parametrize("name", ["'a=b'", "'a\tb'", "'%sber%'"])
def test_the_text_of_names_and_values_stays_text(write, name):
    odd = r"\"\\(x)\n0=\t\x01\x0d%sber%0\n é"
    loop = f'constraint :: "{odd}" forall({name} in 1..2, s in ["", "{odd}"], e in E)'
    body = f'(x > {name} + 1 \\/ s = "" \\/ e = plain);'
    (member,) = explain(write("model.mzn", "enum E = {plain, 'b\t\"c'}; var 1..3: x;", loop, body))["constraints"]
    assert member["name"] == '"\\(x)\n0=\t\x01\r%sber%0\n é'
    assert list(member["bindings"]) == [name, "s", "e"]
    assert (member["bindings"][name], "%sber%0" in member["bindings"]["s"]) == (2, True)
    assert "b\t" in member["bindings"]["e"]


@pytest.mark.parametrize(("place", "text"), [("data.dzn", "'x\"' = [2, 2];"), ("data.json", '{"x\\"": [2, 2]}')])
def test_an_assignment_to_a_quoted_name(write, place, text):
    model = write("model.mzn", "array[int] of var 1..3: 'x\"';", "constraint 'x\"'[1] < 'x\"'[2];")
    assert kinds(diagnosed(model, write(place, text))) == [(2, "constraint"), (1, "assignment")]


def declared(report):
    assert (report["constraints"], report["minimal"]) == ([], True)
    return " ".join(member["name"] for member in report["declarations"])


@pytest.fixture
def recent(monkeypatch):
    monkeypatch.setattr(Compiler, "flatten", flatten_as_webassembly)


def test_a_cardinality_that_no_set_has(recent):
    assert declared(explain(INPUTS / "explain_set_cardinality.mzn")) == "s"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("var set of 1..2: s; var 3..4: size = card(s);", "s size"),
        ("var 0.0..0.1: f; var 0.2..0.4: g = f + 0.05;", "f g"),
        ("any: v = let { var 1..2: n; constraint n > 2 } in n;", "v"),
    ],
)
def test_declarations_of_every_type(write, text, names):
    others = "var set of 1..3: spare; any: early = late + 1; any: late = card(spare);"
    assert declared(explain(write("model.mzn", others, text))) == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("array[1..2] of var set(4) of 1..3: sets;", "sets"),
        ("tuple(var bool, record(var 1..3: a)): pair; var 5..6: z = pair.2.a + 1;", "pair z"),
        ("type Digit = var 1..3; Digit: d; var 5..6: z = d + 1;", "Digit z"),
    ],
)
def test_declarations_of_recent_types(write, recent, text, names):
    assert declared(explain(write("model.mzn", "var 1..3: spare;", text))) == names
