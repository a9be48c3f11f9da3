"""A short run of every compiler, and MiniZinc's levels of optimisation."""

import re

import pytest
from compilers import ALL_VERSIONS, NEWEST, ROOT, VERSIONS, flatten, release

from benchmarks.generate import dzn
from benchmarks.problems import model_of
from fzn_backend import Status, solve
from fzn_backend.interface.commands.doctor import NEWEST_TESTED

# For each of the paper's models, a small size and the optimum that Gecode proves for it.
PAPER = {
    "bibd": (70301, None),
    "concert_hall": (12, 1895),
    "jobshop": (4, 299),
    "knapsack": (12, 470),
    "nonogram": (6, None),
    "pc_board": (3, 139),
    "still_life": (4, 8),
    "talent": (6, 77),
}
# It loads the whole library, and uses a part of each kind. Only x = [3, 2, 4, 1] and s = {1, 3} reach 12.
MIXED = """include "globals.mzn"; include "chuffed.mzn"; include "gecode.mzn";
array [1..4] of var 1..4: x; array [1..1, 1..1] of var set of 1..3: s; var 0..9: y;
constraint subcircuit(x) /\\ card(s[1, 1]) = 2 /\\ x[1] in s[1, 1] /\\ value_precede(1, 2, [s[1, 1], {2}]);
constraint y = if x[1] = 2 then 3 elseif x[3] = 4 /\\ x[2] = 2 then 9 else x[3] endif;
constraint x[1] < 3 \\/ all_different([x[1], y, x[2]]);
solve :: seq_search([int_search(x, random_order, indomain_min), set_search(s, afc_size_max, indomain_min)])
  :: warm_start([s[1, 1]], [{1, 2}]) maximize x[1] + y;
output [show(x)];"""
FIRST_PASSES = ["-O2", "-O3", "-O4", "-O5", "--two-pass", "--use-gecode", "--shave", "--sac"]
WITHOUT_PASSES = "2.7.0"  # npm has a build from before the release, which forgets the library after a first pass


def check_mixed(version, *flags):
    flatzinc, warnings = flatten(version, MIXED, *flags)
    result = solve(flatzinc, verify=True)
    assert (result.status, result.objective, result["x"]) == (Status.OPTIMAL, 12, [3, 2, 4, 1])
    return warnings


@pytest.mark.parametrize("version", ALL_VERSIONS)
def test_a_short_run(version):
    assert check_mixed(version) == ""
    if version != WITHOUT_PASSES:
        check_mixed(version, "-O3")
    for problem, (size, optimum) in PAPER.items():
        result = solve(flatten(version, model_of(problem).read_text() + dzn(problem, size, 1))[0], verify=True)
        assert (result.status, result.objective) == (Status.OPTIMAL if optimum else Status.SATISFIED, optimum), problem


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("flag", FIRST_PASSES)
def test_a_first_pass(flag, version):
    if version == WITHOUT_PASSES:
        pytest.skip("this build has no second pass for any solver's library")
    check_mixed(version, flag)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("flags", [[], ["-O3"]])
def test_a_model_with_no_includes(flags, version):
    flatzinc, warnings = flatten(
        version, "var 1..9: x; var 1..9: y; constraint x + y = 11; solve maximize x * y;", *flags
    )
    assert (solve(flatzinc).objective, warnings) == (30, "")


def test_the_manual_and_the_doctor_know_the_versions():
    listed = re.search(r"(?s)is tested with MiniZinc (.*?)\.\s", (ROOT / "docs" / "library.md").read_text())[1]
    assert re.findall(r"\d[\d.]+\d", listed) == ["2.6.4", *ALL_VERSIONS[1:]]
    assert NEWEST_TESTED[:2] == release(NEWEST)
