"""The names that other tools write, held to their meanings by brute force."""

from itertools import product

import pytest

import fzn_backend
from fzn_backend.model.standard_names import STANDARD_NAMES

DECLARATIONS = "".join(f"var 0..3: {name} :: output_var;" for name in "xyz")
DECLARATIONS += "".join(f"var bool: {name} :: output_var;" for name in "ab")
CASES = {
    "fzn_all_different_int([x,y,z])": "len({x, y, z}) == 3",
    "all_different_int([x,y,2])": "len({x, y, 2}) == 3",
    "alldifferent_except_0([x,y])": "x != y or x == 0",
    "fzn_alldifferent_except([x,y],{1,3})": "x != y or x in (1, 3)",
    "fzn_circuit([x,y,z])": "(x, y, z) in [(2, 3, 1), (3, 1, 2)]",
    "fzn_subcircuit([x,y])": "(x, y) in [(2, 1), (1, 2)]",
    "fzn_inverse([x,y],[z,1])": "(x, y, z) == (2, 1, 2)",
    "table_int([x,y],[1,2,3,0])": "(x, y) in [(1, 2), (3, 0)]",
    "fzn_table_bool([a,b],[true,false])": "a and not b",
    "fzn_regular([x,y],2,2,[2,0,1,2],1,{2})": "(x, y) == (1, 2)",
    "fzn_nvalue(z,[x,y])": "z == len({x, y})",
    "fzn_lex_less_int([x,y],[z,1])": "(x, y) < (z, 1)",
    "fzn_lex_lesseq_int([x,y],[z,1])": "(x, y) <= (z, 1)",
    "fzn_lex_less_bool([a],[b])": "a < b",
    "fzn_lex_lesseq_bool([a],[b])": "a <= b",
    "fzn_value_precede_int(1,2,[x,y])": "x != 2 and (y != 2 or x == 1)",
    "fzn_seq_precede_chain_int([x,y])": "x <= 1 and y <= x + 1",
    "disjunctive([x,y],[2,z])": "z == 0 or x + 2 <= y or y + z <= x",
    "fzn_disjunctive_strict([x,y],[2,z])": "x + 2 <= y or y + z <= x",
    "fzn_cumulative([x,y],[2,1],[2,1],z)": "z >= (3 if x <= y < x + 2 else 2)",
    "fzn_diffn([x,y],[0,0],[2,z],[1,1])": "x + 2 <= y or y + z <= x",
    "fzn_diffn_nonstrict([x,y],[0,0],[2,z],[1,1])": "z == 0 or x + 2 <= y or y + z <= x",
    "maximum_int(z,[x,y])": "z == max(x, y)",
    "minimum_int(z,[x,y])": "z == min(x, y)",
    "int_minus(x,y,z)": "x - y == z",
    "int_negate(x,-2)": "x == 2",
    "int_ge(x,y)": "x >= y",
    "int_gt_reif(x,y,a)": "(x > y) == a",
    "bool_ge(a,b)": "a >= b",
    "bool_gt(a,b)": "a > b",
    "int_lin_ge_imp([2,-1],[x,y],3,a)": "2 * x - y >= 3 or not a",
    "int_lin_gt([2,-1],[x,y],3)": "2 * x - y > 3",
    "int_lin_lt_reif([2,-1],[x,y],3,a)": "(2 * x - y < 3) == a",
}


@pytest.mark.parametrize("call", CASES)
def test_a_name(call):
    found = fzn_backend.solutions(f"{DECLARATIONS}constraint {call}; solve satisfy;", verify=True)
    rows = product(range(4), range(4), range(4), (False, True), (False, True))
    expected = [row for row in rows if eval(CASES[call], dict(zip("xyzab", row, strict=True)))]
    assert sorted(tuple(result.solution.values()) for result in found) == expected


def test_each_reading_has_a_case():
    def reading(name):
        return STANDARD_NAMES[name.removesuffix("_reif").removesuffix("_imp")]

    assert {reading(call.partition("(")[0]) for call in CASES} == set(map(reading, STANDARD_NAMES))


def test_an_error_has_the_name_that_was_written():
    with pytest.raises(fzn_backend.InputError, match="fzn_cumulative takes 4 arguments, not 2"):
        fzn_backend.solve(f"{DECLARATIONS}constraint fzn_cumulative([x],[y]); solve satisfy;")
