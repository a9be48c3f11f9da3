"""With default flags the annotation runs alone at first, and then the other strategies join in."""

import logging
import os
from pathlib import Path

import pytest
from driver import favouring, hurried
from hard_models import pigeons, queens
from random_models import render

from fzn_backend import Status, explain, solutions, solve
from fzn_backend.solver.strategies.annotation import AnnotatedSearch

JOINED = "the other strategies join in"
SIZE = 28
FIRST = [1, 3, 5, 2, 4, 9, 11, 13, 15, 17, 23, 25, 22, 28, 26, 24, 27, 7, 12, 16, 18, 8, 10, 14, 20, 6, 21, 19]


def searched(text, names, chooser="indomain_min"):
    goal = text.rpartition("solve ")[2].rpartition(") ")[2]
    return f"{text.rpartition('solve ')[0]}solve :: int_search({render(names)},input_order,{chooser},complete) {goal}"


def trapped(count):
    """The annotation first tries a value of `way` that leaves one hole too few."""
    text = pigeons(count).replace("solve minimize top;", "var 0..1: way :: output_var;")
    text += f"constraint int_lin_le([1,{-count}],[top,way],{count - 1}); solve satisfy;"
    return searched(text, ["way", "top", *(f"p{index}" for index in range(count))])


@pytest.mark.parametrize(
    ("options", "joins"),
    [
        ({}, True),
        ({"sum_interval": 2}, True),
        ({"fixed_search": True}, False),
        ({"fixed_search": True, "free_search": True}, False),
        ({"learning": "extended"}, False),
        ({"branching": "vsids"}, False),
        ({"sum_order": "search"}, False),
        ({"all_solutions": True}, False),
    ],
)
def test_who_keeps_to_the_annotation(caplog, options, joins):
    with hurried(), caplog.at_level(logging.INFO, "sber"):
        solve(queens(8), verbose=True, **options)
    assert (JOINED in caplog.text, "Vivification" in caplog.text) == (joins, joins)


def test_a_quick_run_is_that_of_fixed_search():
    text = searched(pigeons(7), [f"p{index}" for index in range(7)], "indomain_max")
    runs = [
        [(found["top"], found.statistics["nodes"]) for found in solutions(text, fixed_search=on)]
        for on in (False, True)
    ]
    assert len(runs[0]) > 3
    assert runs[0] == runs[1]


def test_the_first_solution_of_a_slow_static_search_is_that_of_release_6d5454a(caplog):
    names = [f"q{row}" for row in range(SIZE)]
    with caplog.at_level(logging.INFO, "sber"):
        result = solve(searched(queens(SIZE), names), verbose=True)
    assert "a solution is held back" in caplog.text
    assert [result[name] for name in names] == FIRST


def test_the_other_strategies_reach_the_first_solution_by_themselves():
    names = [f"q{row}" for row in range(8)]
    with hurried(), favouring(AnnotatedSearch, share=0):
        result = solve(searched(queens(8), names, "indomain_max"))
    assert [result[name] for name in names] == [8, 4, 1, 3, 6, 2, 7, 5]


def test_another_solution_is_reported_when_time_runs_out(command):
    with hurried():
        result = solve(trapped(25), time_limit=2000, verify=True)
        streamed = list(solutions(trapped(25), num_solutions=1, time_limit=2000))
    assert (result.status, result["way"], result.statistics["solutions"]) == (Status.SATISFIED, 1, 1)
    assert [found["way"] for found in streamed] == [1]
    environment = {**os.environ, "SBER_TUNING": "OPENING_WORK=100"}
    output = command("fzn-sber", "-t", 2000, "-", input=trapped(25), env=environment).stdout
    assert output.endswith("way = 1;\n----------\n")


def test_a_core_of_assumptions_needs_the_relaxation(command):
    cells = [[f"w{person}_{day}" for day in range(14)] for person in range(9)]
    text = "".join(f"var 0..1: {name};" for row in cells for name in row)
    text += "".join(f"var bool: a{day};" for day in range(15))
    text += "".join(f"constraint int_lin_le({[1] * 14},{render(row)},9);" for row in cells)
    for day, column in enumerate(zip(*cells, strict=True)):
        text += f"constraint int_lin_le_imp({[-1] * 9},{render(list(column))},-6,a{day});"
    text += f"constraint sber_assume({render([f'a{day}' for day in range(15)])}); solve satisfy;"
    core = ", ".join(f"a{day}" for day in range(14))
    assert command("fzn-sber", "-", input=text).stdout == f"%%%mzn-core: [{core}]\n=====UNSATISFIABLE=====\n"


def test_an_explanation_needs_the_relaxation():
    report = explain(Path(__file__).parents[2] / "interface" / "diagnosis" / "inputs" / "explain_short_staffed.mzn")
    assert (report["minimal"], len(report["constraints"])) == (True, 14 + 9)
