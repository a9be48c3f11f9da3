"""Sets in the output, and the functions of the standard nosets.mzn that a model may call."""

import pytest
from compilers import VERSIONS, flatten

from fzn_backend import InputError, UnsupportedError, solutions, solve

TIED = """var bool: a; var bool: b; var set of {1,2}: s :: output_var;
array [1..2] of var set of int: both :: output_array([0..1]) = [s, {-4,7}];
constraint sber_set_booleans(s,0,[a,true,b]);"""


@pytest.mark.parametrize("version", VERSIONS)
def test_the_standard_functions(version):
    model = """include "nosets.mzn"; array[1..2] of var set of {1, 3}: s; array[1..17] of var bool: shown;
    constraint card(s[1]) = 2 /\\ card(s[2]) = 1 /\\ not set2bools_bit(s[2], 1);
    constraint shown = setarray2bools(s) ++ set2bools(s[2]) ++ set2bools(s[1], 0..2) ++ set2bools({2, 4})
        ++ set2bools({2}, 1..2);
    constraint assert(reverse_map_ab2si([true, false, true]) = {1, 3}, ""); output [show(shown)];"""
    found = ["".join(str(int(bit)) for bit in result["shown"]) for result in solutions(flatten(version, model)[0])]
    assert found == ["101001" + "001" + "010" + "101" + "01"]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("shown", "count"), [("b", 2), ("free", 4), ("empty", 1), ("some", 4 * 4), ("[free, same]", 4)]
)
def test_sets_that_nothing_constrains(version, shown, count):
    model = "var bool: b; var set of {1, 5}: free; var set of 1..0: empty; array[1..2] of var set of 1..2: some;"
    model += f"var set of 1..9: same = free; var bool: unused = (some[1] = some[2]); output [show({shown})];"
    assert len(list(solutions(flatten(version, model)[0]))) == count


def test_many_sets_are_printed(command):
    model = "array [0..899] of var set of 1..9: s; constraint forall (d in 0..899) (s[d] = {1 + d mod 9, 5});"
    answer = command("minizinc", "--solver", "sber", "--input-from-stdin", input=model)
    assert "898: {5,8}, 899: {5,9}];" in answer.stdout


def test_a_set_that_is_tied_to_booleans_is_printed(command):
    assert sorted(len(result["s"]) for result in solutions(TIED + "solve satisfy;")) == [1, 2]
    assert solve(TIED + "solve maximize b;").solution == {"s": {1, 2}, "both": [{1, 2}, {-4, 7}]}
    output = command("fzn-sber", "-", input=TIED + "solve minimize b;").stdout
    assert output.startswith("s = {1};\nboth = array1d(0..1, [{1}, {-4,7}]);\n")


@pytest.mark.parametrize(
    ("items", "values"),
    [("s,1,[true,false]", [{1}]), ("s,2,[true]", []), ("{5},4,[a,b]", [{1, 2}]), ("{5,9},4,[a,b]", [])],
)
def test_further_ties_hold_too(items, values):
    assert [
        result["s"] for result in solutions(f"{TIED} constraint sber_set_booleans({items}); solve satisfy;")
    ] == values


def test_other_sets_are_refused():
    with pytest.raises(UnsupportedError, match="s is a set variable"):
        solve("var set of 1..3: s; constraint set_card(s,2); solve satisfy;")
    with pytest.raises(InputError, match="sber_set_booleans takes"):
        solve("var set of 1..3: s; constraint sber_set_booleans(s,1,[2]); solve satisfy;")
