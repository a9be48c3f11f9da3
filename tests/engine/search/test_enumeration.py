"""Each solution comes once, however the search is interrupted, and without a nogood for it."""

from itertools import permutations

import pytest
from driver import hurried

from fzn_backend import solutions

SIZE = 7
NAMES = [f"x{index}" for index in range(SIZE)]


def model(shown, search):
    text = "".join(f"var 1..{SIZE}: {name}{' :: output_var' if name in shown else ''};" for name in NAMES)
    text += f"constraint sber_all_different([{','.join(NAMES)}]); constraint int_lin_le([2,1,-1,-1],[x0,x6,x2,x3],3);"
    return text + f"solve {search} satisfy;"


@pytest.mark.parametrize("shown", [NAMES, NAMES[2:6]])
@pytest.mark.parametrize("options", [{}, {"free_search": True}, {"learning": "none"}, {"parallel": 2}])
@pytest.mark.parametrize(
    "search", ["", f":: int_search([{','.join(NAMES)}],first_fail,indomain_random,complete) :: restart_constant(1)"]
)
def test_every_solution_once(shown, options, search):
    orders = [x for x in permutations(range(1, SIZE + 1)) if 2 * x[0] + x[6] - x[2] - x[3] <= 3]
    expected = {tuple(x[NAMES.index(name)] for name in shown) for x in orders}
    with hurried():
        found = [tuple(result.solution.values()) for result in solutions(model(shown, search), **options)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("limit", [1, 999, 1001])
def test_a_limit_cuts_a_batch_short(command, limit):
    answer = command("fzn-sber", "-n", limit, "-", input=model(NAMES, ""))
    assert answer.stdout.count("----------\n") == limit
    assert "==========" not in answer.stdout


def test_solutions_leave_no_nogoods(command):
    text = "".join(f"var 0..9: {name} :: output_var;" for name in NAMES[:4]) + "solve satisfy;"
    output = command("fzn-sber", "-a", "-s", "-", input=text).stdout
    assert output.count("----------\n") == 10**4
    assert "nogoods=0\n" in output
