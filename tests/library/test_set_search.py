"""`set_search` and `warm_start` on sets, judged by the first solution."""

import re

import pytest
from compilers import VERSIONS, flatten, release

from fzn_backend import solve

pytestmark = pytest.mark.parametrize("version", VERSIONS)


def first(version, model):
    flatzinc, warnings = flatten(version, model + "output [show(shown)];")
    if release(version)[:2] == (2, 9):  # its own set_search and set operators take no enums
        warnings = re.sub(r"(?s)Warning: Implicit coercion of enums.*?\n\n", "", warnings)
    result = solve(flatzinc)
    assert (warnings, result.warnings) == ("", ())
    return result["shown"]


@pytest.mark.parametrize(
    ("chooser", "element"),
    [
        ("indomain_min", 1),
        ("indomain", 1),
        ("indomain_split", 1),
        ("indomain_max", 20),
        ("indomain_reverse_split", 20),
        ("indomain_median", 3),
        ("indomain_middle", 9),
        ("outdomain_min", 20),
        ("outdomain_max", 1),
    ],
)
def test_choosers(version, chooser, element):
    model = f"""var set of {{1, 2, 3, 9, 20}}: s; var 1..20: shown; constraint card(s) = 1 /\\ shown in s;
    solve :: set_search([s], input_order, {chooser}, complete) satisfy;"""
    assert first(version, model) == element


@pytest.mark.parametrize(
    ("selector", "place"),
    [("input_order", 1), ("first_fail", 2), ("anti_first_fail", 3), ("smallest", 4), ("largest", 5), ("max_regret", 6)],
)
def test_selectors(version, selector, place):
    """Only one set may have an element, so the one that is chosen first keeps it."""
    domains = ["5..7", "5..6", "5..9", "{1, 2, 3}", "{5, 6, 30}", "{4, 20, 21}"]
    model = "".join(f"var set of {domain}: s{index};" for index, domain in enumerate(domains))
    model += f"""array[1..6] of var set of int: s = [s0, s1, s2, s3, s4, s5]; var 1..6: shown;
    constraint forall(i in 1..6)(card(s[i]) > 0 -> shown = i);
    solve :: set_search(s, {selector}, indomain_min, complete) satisfy;"""
    assert first(version, model) == place


def test_a_matrix_of_sets_of_an_enum_and_a_set_that_a_function_defines(version):
    model = """enum E = {A, B, C}; array[0..1, 3..3] of var set of E: s; var set of E: t; var 0..9: shown;
    constraint card(s[0, 3]) = 1 /\\ card(s[1, 3]) = 2 /\\ card(t) = 1;
    constraint shown = sum(i in 1..3, u in [s[0, 3], s[1, 3], t])(i * (to_enum(E, i) in u));
    solve :: seq_search([set_search(s, first_fail, indomain_max),
        set_search([t union {}, t diff s[0, 3]], input_order, indomain_min, complete)]) satisfy;"""
    assert first(version, model) == 3 + (3 + 2) + 1


def test_a_warm_start(version):
    model = """var set of 1..9: s; var 0..45: shown; constraint shown = sum(i in 1..9)(i * (i in s));
    solve :: warm_start([s], [{2, 7, 8}]) satisfy;"""
    assert first(version, model) == 17


@pytest.mark.parametrize("search", ["set_search([{}], input_order, indomain_min)", "warm_start([{}], [{}])"])
def test_sets_that_are_fixed_and_empty(version, search):
    assert first(version, f"var 3..4: shown; solve :: {search} maximize shown;") == 4
