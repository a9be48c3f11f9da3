"""The library's more specific forms of standard functions, with arguments that the catalogue does not make."""

from itertools import product

import pytest
from compilers import VERSIONS, flatten, release

from fzn_backend import solutions, solve

pytestmark = pytest.mark.parametrize("version", VERSIONS)

DECLARATIONS = """include "globals.mzn"; enum Day = {Mon, Tue}; enum Shift = {Early, Late, Night};
array [Day] of var Shift: x; var bool: b; output [show(x), show(b)];
array [Day] of var float: f = array1d(Day, [0.5 + (shift = Night) | shift in x]);
array [Day] of var opt Shift: o = array1d(Day, [if shift = Late then <> else shift endif | shift in x]);
array [Day, 0..0] of var Shift: grid = array2d(Day, 0..0, x);
array [Day] of Shift: usual = array1d(Day, [Night, Late]);"""
# Each call, the first MiniZinc that has it, and its truth for the two shifts as numbers.
CALLS = [
    ("arg_val(x, Night) = Tue", (2, 7, 5), lambda mon, tue: mon != 3 == tue),
    ("arg_val(xs: x, value: Night) = Tue", (2, 10), lambda mon, tue: mon != 3 == tue),
    ("arg_val(f, 1.5) = Tue", (2, 7, 5), lambda mon, tue: mon != 3 == tue),
    ("arg_val(o, Night) = Tue", (2, 7, 5), lambda mon, tue: mon != 3 == tue),
    ("arg_val(usual, x[Mon]) = Tue", (2, 7, 5), lambda mon, tue: mon == 2),
    ("arg_val([0.0, 1.5], f[Mon]) = 2", (2, 7, 5), lambda mon, tue: mon == 3),
    ("global_cardinality_closed(grid, usual)[Tue] = 1", (2, 6), lambda mon, tue: {mon, tue} == {2, 3}),
    ("global_cardinality_closed(x, [|Late|Night|])[2, 1] = 0", (2, 6), lambda mon, tue: mon == tue == 2),
    ("global_cardinality_closed(o, [Early])[1] = 1", (2, 6), lambda mon, tue: {mon, tue} == {1, 2}),
    ("nvalue(grid) = 2", (2, 6), lambda mon, tue: mon != tue),
    ("writes(usual, [Mon, Mon], [x[Mon], x[Tue]])[Mon] != Late", (2, 6), lambda mon, tue: mon == tue != 2),
]


@pytest.mark.parametrize(("call", "since", "holds"), CALLS, ids=[call for call, *_ in CALLS])
def test_a_reified_call_keeps_its_enums_and_forbids_nothing(version, call, since, holds):
    if release(version) < since:
        pytest.skip("this MiniZinc does not have it")
    flatzinc, warnings = flatten(version, f"{DECLARATIONS} constraint b <-> {call};")
    expected = [(*shifts, holds(*shifts)) for shifts in product((1, 2, 3), repeat=2)]
    assert (sorted((*found["x"], found["b"]) for found in solutions(flatzinc)), warnings) == (expected, "")


def test_the_bounds_of_arrays_are_as_before(version):
    model = """enum E = {A, B, C}; array [E] of var B..C: x; E: least = lb_array(x); var 0..999: shown;
    set of E: range = dom_bounds_array([|A|C|]); array [1..lb_array([|4, 2|3, 5|])] of var ub_array([1, 7])..8: y;
    constraint shown <= 100 * ub_array(y) + 10 * length(y) + card(range) + (least = B); solve maximize shown;"""
    assert solve(flatten(version, model)[0]).objective == 824


def test_a_model_that_includes_no_globals_may_define_their_names(version):
    model = """function var int: nvalue(array [int] of var int: xs) = sum(xs);
    function var int: arg_val(array [int] of var int: xs, int: value) = xs[value];
    array [1..2] of var 1..2: x; solve maximize nvalue(x) + arg_val(x, 1);"""
    assert solve(flatten(version, model)[0]).objective == 6
