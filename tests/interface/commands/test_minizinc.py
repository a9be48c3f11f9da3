"""End to end, through the real `minizinc` and its Python package."""

import json
import re
from datetime import timedelta
from pathlib import Path

import minizinc
import pytest

import fzn_backend

pytestmark = pytest.mark.minizinc

MODELS = Path(__file__).parents[3] / "models"
OPTIMA = {"binary_knapsack": 750, "concert_hall": 6721, "jobshop": 299, "pc_board": 250, "still_life": 16, "talent": 50}
TIES = "var 0..3: x; var 0..3: y; constraint x + y <= 4; solve maximize x + y;"
DECLARATIONS = (
    """include "globals.mzn"; array[0..3] of var 0..3: x; array[2..4] of var 0..2: y; array[1..3] of var bool: b;"""
)
OPTIONAL = "array[1..3] of var opt 0..2: o;"
# A constraint, and the predicate that must reach the solver.
GLOBALS = [
    ("all_different(x)", "sber_all_different"),
    ("alldifferent_except_0(x)", "sber_all_different_except"),
    ("alldifferent_except(x, {1, 2})", "sber_all_different_except"),
    ("circuit(x)", "sber_circuit"),
    ("subcircuit(x)", "sber_subcircuit"),
    ("inverse(array1d(0..2, [x[i] + 2 | i in 0..2]), y)", "sber_inverse"),
    ("table(array1d(y), [| 0, 1, 2 | 2, 2, 0 | 7, 0, 0 |])", "sber_table_int"),
    ("table(b, [| true, false, true | false, false, false |])", "sber_table_bool"),
    ("regular(x, 2, 3, [| 1, 2, 0 | 2, 0, 1 |], 1, {2})", "sber_regular"),
    ("regular(y, 2, 0..1, array2d(1..2, 0..1, [1, 2, 2, 1]), 1, {2})", "sber_regular"),
    ("mdd([x[0], x[1]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 1}, {3}, {2}, 0..1], [2, 3, 0, 0])", "sber_mdd"),
    ("lex_less(x, y)", "sber_lex_int"),
    ("lex_lesseq(y, x)", "sber_lex_int"),
    ("lex_less([b[1], b[2]], [b[3], b[1]])", "sber_lex_bool"),
    ("value_precede(2, 1, x)", "sber_value_precede"),
    ("seq_precede_chain(x)", "sber_seq_precede_chain"),
    ("disjunctive([x[0], x[1], x[2]], [y[2], 2, 1])", "sber_disjunctive"),
    ("disjunctive_strict([x[0], x[1], x[2]], [y[2], 2, 0])", "sber_disjunctive"),
    ("disjunctive(o, [1, y[2], 2])", "sber_disjunctive"),
    ("cumulative([x[0], x[1], x[2]], [y[2], 2, 3], [1, y[3], 1], x[3])", "sber_cumulative"),
    ("cumulative(o, [1, 2, 2], [1, y[2], 1], 2)", "sber_cumulative"),
    ("diffn([x[0], x[1], 1], [x[2], x[3], 1], [y[2], 2, 1], [2, y[3], 1])", "sber_diffn"),
    ("diffn_nonstrict([x[0], x[1], 1], [x[2], x[3], 1], [y[2], 2, 1], [2, y[3], 1])", "sber_diffn"),
    ("max(x) = min(y) + 1", "array_int_maximum"),
    ("arg_max(y) = x[0]", "array_int_maximum"),
    ("arg_min(x) = y[2]", "array_int_minimum"),
    ("arg_max(b) = y[2] + 1", "bool_clause"),
    ("arg_min(b) = y[2] + 1", "bool_clause"),
    ("b[1] = (arg_max(y) > 2) /\\ b[2] = (arg_min(y) < 4)", "array_int_maximum"),
    ("sliding_sum(2, 3, 2, x)", "int_lin_le"),
    ("x[0] + x[1] < x[2] \\/ x[1] + y[2] = x[3] \\/ x[2] in {0, 3}", "(int_lin_le_reif|sber_int_lin_le_imp)"),
]
MADE_OF_LINEARS = [
    "among(5, x, {1, 3})",
    "at_most(4, x, 1) /\\ at_most(4, x, 2)",
    "at_least(5, x, 3)",
    "count(x, 1, 5)",
    "sliding_sum(12, 20, 10, x)",
    "global_cardinality(x, [1, 2], [5, 4])",
    "knapsack([i mod 5 + 2 | i in 1..12], [i | i in 1..12], x, 77, 150)",
    "bin_packing_load([20, 30, 28], x, [i | i in 1..12])",
]


def instance_of(problem, solver):
    instance = minizinc.Instance(solver, minizinc.Model(MODELS / f"{problem}.mzn"))
    instance.add_file(MODELS / f"{problem}.dzn", parse_data=False)
    return instance


@pytest.mark.filterwarnings("error::minizinc.error.MiniZincWarning")
@pytest.mark.parametrize("learning", ["none", "basic", "extended", "auto"])
@pytest.mark.parametrize("problem", sorted(path.stem for path in MODELS.glob("*.mzn")))
def test_the_models_of_the_paper(problem, learning):
    result = instance_of(problem, minizinc.Solver.lookup("sber")).solve(learning=learning, verify=True)
    assert result.status is (minizinc.Status.OPTIMAL_SOLUTION if problem in OPTIMA else minizinc.Status.SATISFIED)
    assert result.objective == OPTIMA.get(problem)


def test_every_flag_of_our_own_is_a_keyword_of_the_python_package():
    def failures(**keywords):
        instance = instance_of("binary_knapsack", minizinc.Solver.lookup("sber"))
        return instance.solve(learning="extended", branching="model", verify=True, **keywords).statistics["failures"]

    assert failures(sum_interval=1, sum_order="search") < failures(sum_interval=1, sum_order="random")
    assert failures(sum_interval=1, sum_order="search") < failures(sum_interval=10, sum_order="search")


def test_the_python_package_needs_no_registration(monkeypatch):
    monkeypatch.delenv("MZN_SOLVER_PATH")
    instance = instance_of("pc_board", fzn_backend.minizinc_solver())
    result = instance.solve(
        intermediate_solutions=True, time_limit=timedelta(seconds=60), free_search=True, processes=2
    )
    objectives = [solution.objective for solution in result.solution]
    assert objectives == sorted(set(objectives))
    assert objectives[-1] == OPTIMA["pc_board"]
    assert result.statistics["nodes"] > 0


@pytest.mark.parametrize(("constraint", "predicate"), GLOBALS)
def test_a_global_arrives_whole_and_means_what_the_standard_library_says(command, constraint, predicate):
    text = f"{DECLARATIONS} {OPTIONAL * ('(o,' in constraint)} constraint {constraint};"
    for array in "xyb":
        if not re.search(rf"\b{array}\b", constraint):
            text += f"constraint sum({array}) = 0;"
    minizinc_on_text = ["minizinc", "--solver", "sber", "--input-from-stdin"]
    flatzinc = command(*minizinc_on_text, "-c", "--output-fzn-to-stdout", "-O-", input=text).stdout
    assert re.search(rf"constraint {predicate}\(", flatzinc)
    native, decomposed = (
        command(*minizinc_on_text, "-a", *flags, input=text).stdout for flags in (["--verify"], ["-G", "std"])
    )
    assert native.endswith("----------\n==========\n")
    assert sorted(native.split("----------\n")) == sorted(decomposed.split("----------\n"))


@pytest.mark.parametrize("constraint", MADE_OF_LINEARS)
def test_what_is_made_of_linears_gets_partial_sums(command, constraint):
    text = f'include "globals.mzn"; array[1..12] of var 1..3: x; constraint {constraint};'
    log = command("minizinc", "--solver", "sber", "--input-from-stdin", "--verbose-solving", input=text).stderr
    assert "linear (partial sums)" in log


@pytest.mark.parametrize(
    ("keywords", "count"),
    [
        ({"all_solutions": True}, 3),
        ({"nr_solutions": 1}, 1),
        ({"nr_solutions": 2}, 2),
        ({"nr_solutions": 9}, 3),
        ({"num_optimal": 2, "intermediate_solutions": True}, 2),
        ({"nr_solutions": 2, "processes": 2, "random_seed": 7, "free_search": True, "optimisation_level": 2}, 2),
        ({"nr_solutions": 2, "time_limit": timedelta(seconds=50)}, 2),
    ],
)
@pytest.mark.parametrize("solver", [fzn_backend.minizinc_solver, lambda: minizinc.Solver.lookup("sber")])
def test_optimal_solutions_through_the_python_package(solver, keywords, count):
    instance = minizinc.Instance(solver())
    instance.add_string(TIES)
    result = instance.solve(**keywords)
    optimal = [(solution.x, solution.y) for solution in result.solution if solution.x + solution.y == 4]
    assert (len(optimal), len(set(optimal)), result.status) == (count, count, minizinc.Status.OPTIMAL_SOLUTION)


@pytest.mark.parametrize(
    ("flags", "count"),
    [("-a-o", 3), ("--all-optimal", 3), ("-n-o 2", 2), ("--num-optimal 2", 2), ("-n-o 0", 3), ("", 1)],
)
def test_the_flags_for_optimal_solutions(command, flags, count):
    words = ["--solver", "sber", "--non-unique", "--input-from-stdin", *flags.split()]
    output = command("minizinc", *words, input=TIES).stdout
    assert (output.count("----------\n"), output.endswith("==========\n")) == (count, True)


def as_the_ide_runs(command, folder, parameters):
    """The types of the messages that it gets."""
    (folder / "ties.mzn").write_text(TIES)
    (folder / "saved").mkdir(exist_ok=True)
    (folder / "saved" / "ide.mpc").write_text(json.dumps({"solver": "sber", **parameters}))
    words = ["--push-working-directory", folder / "saved", "--param-file-no-push", "ide.mpc", "--pop-working-directory"]
    answer = command("minizinc", "--json-stream", *words, "ties.mzn", cwd=folder)
    return [json.loads(line)["type"] for line in answer.stdout.splitlines()]


def test_stop_after_some_optimal_solutions_in_the_ide(command, tmp_path):
    """The IDE saves the number only for a solver that lists the standard flag."""
    assert "-n-o" in json.loads(command("minizinc", "--solver-json", "sber").stdout)["stdFlags"]
    assert as_the_ide_runs(command, tmp_path, {"num-optimal": 2}) == ["solution", "solution", "status"]


def test_every_extra_parameter_as_the_ide_saves_it(command, tmp_path):
    readers = {"bool": lambda _: True, "int": int, "float": float}
    flags = json.loads(command("minizinc", "--solver-json", "sber").stdout)["extraFlags"]
    parameters = {name: readers.get(kind.partition(":")[0], str)(default) for name, _, kind, default in flags}
    assert as_the_ide_runs(command, tmp_path, parameters) == ["solution", "status"]
