"""Search annotations that were written for other solvers."""

import pytest
from compilers import VERSIONS, flatten

from fzn_backend import solutions, solve

THREE = "var 2..6: a; var 1..9: b; var 3..5: c; var 1..3: p; var 1..3: q; var 1..3: r;"
THREE += "constraint all_different([p, q, r]); output [show([p, q, r])];"


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("selector", "turns"),
    [
        ("input_order", [1, 2, 3]),
        ("smallest", [2, 1, 3]),
        ("first_fail", [2, 3, 1]),
        ("smallest_largest", [2, 3, 1]),
        ("largest_smallest", [2, 3, 1]),
        ("largest", [2, 1, 3]),
    ],
)
def test_priority_search(version, selector, turns):
    """Each search takes the least value that is left, which shows its turn."""
    searches = "[seq_search([int_search([v], input_order, indomain_min)]) | v in [p, q, r]]"
    model = f'include "chuffed.mzn"; include "all_different.mzn"; {THREE}'
    text, _ = flatten(
        version, f"{model} solve :: priority_search([a, b, c], {searches}, {selector}, complete) satisfy;"
    )
    found = [list(result.solution.values()) for result in solutions(text)]
    assert (found[0], len(found)) == (turns, 6)


@pytest.mark.parametrize("version", VERSIONS)
def test_each_rule_that_is_ignored_gets_one_warning(version):
    model = """include "gecode.mzn"; annotation mine; annotation oddest; array[1..2] of var 1..3: x;
    solve :: seq_search([int_search(x, afc_min, oddest), int_search(x, afc_min, indomain_max), mine, mine,
        int_search(x, afc_size_max, indomain_min), int_search(x, random, indomain_min)]) satisfy;"""
    assert [warning.split(" is ignored")[0] for warning in solve(flatten(version, model)[0]).warnings] == [
        "the search annotation mine",
        "the selector afc_min",
        "the chooser oddest",
    ]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("include", ["", 'include "gecode.mzn";'])
def test_relax_and_reconstruct_starts_from_the_given_values(version, include):
    model = f"{include} array[1..3] of var 1..9: x; solve :: relax_and_reconstruct(x, 50, [4, 2, 7]) minimize sum(x);"
    found = [result["x"] for result in solutions(flatten(version, model)[0])]
    assert (found[0], found[-1]) == ([4, 2, 7], [1, 1, 1])
