"""Messages name a variable as the model does."""

import json

import pytest
from compilers import VERSIONS, flatten

from fzn_backend import UnsupportedError, solve
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.names import Names

MOVES = """array[{indices}] of var int: move;
constraint move[1] + move[2] + 2 * move[3] = 101;
constraint move[1] - move[2] + 4 * move[4] = 40;
"""


def restored(text, message="X_INTRODUCED_1_"):
    read_model(text, names=(names := Names()))
    return names.restore(message)


@pytest.mark.parametrize(
    ("annotation", "rest", "name"),
    [
        ("", "array [1..4] of var int: a :: output_array([0..1,-4..-3]) = [7,7,X_INTRODUCED_1_,7];", "a[1, -4]"),
        ("", "array [1..2] of var int: a = [7,X_INTRODUCED_1_];", "entry 2 of a"),
        ("", "array [1..1] of var int: a = [X_INTRODUCED_1_]; var int: b = X_INTRODUCED_1_;", "b"),
        (':: mzn_expression_name("load")', "", "load"),
        (':: mzn_path("m.mzn|1|9|1|9|id|m;|0|0|0|0|il|2;")', "", "entry 3 of m"),
        (':: mzn_path("m.mzn|2|1|2|9|l;m.mzn|3|4|3|5|vd;std.mzn|9|1|9|2|vd;")', "", "the expression at m.mzn:3.4"),
    ],
)
def test_every_name_that_flatzinc_carries(annotation, rest, name):
    assert restored(f"var int: X_INTRODUCED_1_ {annotation}; {rest} solve satisfy;") == name


def test_the_objective_and_a_variable_with_no_name():
    text = "var int: X_INTRODUCED_1_; var float: X_INTRODUCED_11_; solve minimize X_INTRODUCED_11_;"
    message = restored(text, "X_INTRODUCED_11_, X_INTRODUCED_1_")
    assert message.startswith("the objective, X_INTRODUCED_1_ (run minizinc with --keep-paths")


def test_json():
    document = {"variables": {"X_INTRODUCED_1_": {"type": "float"}}, "arrays": {"a": {"a": ["X_INTRODUCED_1_"]}}}
    assert (
        restored(json.dumps(document | {"output": ["a"], "constraints": [], "solve": {"method": "satisfy"}})) == "a[1]"
    )


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(("indices", "flags"), [("1..4", []), ("0..4", ["--keep-paths"])])
def test_a_warning(monkeypatch, tmp_path, version, indices, flags):
    monkeypatch.chdir(tmp_path)  # MiniZinc writes the paths to a file too
    (warning,) = solve(flatten(version, MOVES.format(indices=indices), *flags)[0]).warnings
    assert ("move[1]" in warning or "entry 2 of move" in warning, "X_INTRODUCED" in warning) == (True, False)


def test_an_error():
    text = """var set of 1..3: X_INTRODUCED_0_; constraint set_in(1, X_INTRODUCED_0_);
        array [1..1] of var set of int: far :: output_array([5..5]) = [X_INTRODUCED_0_]; solve satisfy;"""
    with pytest.raises(UnsupportedError, match=r"far\[5\]"):
        solve(text)


def test_a_label_in_json():
    variable = {"type": "int", "ann": ["hot", {"id": "mzn_expression_name", "args": [{"string": "load"}]}]}
    document = {"variables": {"X_INTRODUCED_1_": variable}, "constraints": [], "solve": {"method": "satisfy"}}
    assert restored(json.dumps(document)) == "load"
