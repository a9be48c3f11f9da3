"""That each rule fires. That it is sound is the fuzzer's business."""

from itertools import combinations

from driver import posted

import fzn_backend
from fzn_backend import Status

TASKS = "var 0..9: x :: output_var; var 0..9: y :: output_var; var bool: a; var bool: b;"


def kinds(worker):
    return [type(propagator).__name__ for propagator in worker.engine.propagators]


def literals(worker, *names):
    return [worker.encoder.literal(variable) for variable in worker.problem.model.variables if variable.name in names]


def are_opposite(first, second):
    return (first[0] ^ 1, 1 - first[1]) == second


def test_opposite_comparisons_share_a_boolean():
    text = TASKS.replace("a;", "a :: output_var;") + "constraint int_lt_reif(x,y,a); constraint int_le_reif(y,x,b);"
    assert are_opposite(*literals(posted(f"{text} solve satisfy;"), "a", "b"))


def test_strict_orders_are_opposite_only_within_an_all_different():
    text = TASKS.replace("a;", "a :: output_var;").replace("b;", "b :: output_var;")
    text += "constraint int_lt_reif(x,y,a); constraint int_lt_reif(y,x,b);"
    assert not are_opposite(*literals(posted(f"{text} solve satisfy;"), "a", "b"))
    assert are_opposite(*literals(posted(f"{text} constraint sber_all_different([x,y]); solve satisfy;"), "a", "b"))


def test_a_disjunction_takes_one_boolean_and_two_edges():
    text = TASKS + "constraint int_lin_le_reif([1,-1],[x,y],-3,a); constraint int_lin_le_reif([-1,1],[x,y],-2,b);"
    text += "constraint bool_clause([a,b],[]); solve satisfy;"
    worker = posted(text)
    assert are_opposite(*literals(worker, "a", "b"))
    assert worker.encoder.inequalities.differences.count == 2
    assert len(list(fzn_backend.solutions(text, verify=True))) == 28 + 36


def test_a_clique_of_disequalities_fails_without_search():
    text = "".join(f"var 1..11: x{index};" for index in range(12))
    text += "".join(f"constraint int_ne(x{first},x{second});" for first, second in combinations(range(12), 2))
    result = fzn_backend.solve(f"{text} solve satisfy;")
    assert (result.status, result.statistics["nodes"]) == (Status.UNSATISFIABLE, 0)


def test_a_clique_with_values_to_spare_stays_as_it_is():
    text = "".join(f"var 1..6: x{index};" for index in range(5))
    text += "".join(f"constraint int_ne(x{first},x{second});" for first, second in combinations(range(5), 2))
    assert posted(f"{text} solve satisfy;").encoder.applied == {}
    assert posted(f"{text.replace('1..6', '1..5')} solve satisfy;").encoder.applied == {"recovered all_differents": 1}


def test_pairwise_disjunctions_become_a_disjunctive():
    pairs = list(combinations(range(12), 2))
    text = "".join(f"var 0..{12 * 3 - 4}: x{index};" for index in range(12))
    text += "".join(f"var bool: a{first}_{second}; var bool: b{first}_{second};" for first, second in pairs)
    for first, second in pairs:
        for name, weights in (("a", [1, -1]), ("b", [-1, 1])):
            text += f"constraint int_lin_le_reif({weights},[x{first},x{second}],-3,{name}{first}_{second});"
        text += f"constraint bool_clause([a{first}_{second},b{first}_{second}],[]);"
    result = fzn_backend.solve(f"{text} solve satisfy;")
    assert (result.status, result.statistics["nodes"]) == (Status.UNSATISFIABLE, 0)


def test_heavy_tasks_of_a_cumulative_get_orders():
    text = "".join(f"var 0..50: {name};" for name in "abcde")
    text += "constraint sber_cumulative([a,b,c,d,e],[3,4,5,6,7],[3,3,4,3,1],[true,true,true,true,true],5);"
    (precedences,) = [item for item in posted(f"{text} solve satisfy;").engine.propagators if hasattr(item, "flags")]
    assert len(precedences.flags) == 4 * 4


def test_task_orders_are_for_models_with_several_resources():
    text = "".join(f"var 0..50: {name};" for name in "abc")
    machine = "constraint sber_disjunctive([a,b,c],[3,4,5],[true,true,true],true);"

    def extended(machines, **options):
        worker = posted(f"{text} {machine * machines} solve satisfy;", **options)
        return sum(propagator.extended for propagator in worker.engine.propagators)

    assert (extended(1), extended(2), extended(1, learning="extended")) == (0, 2, 1)


def test_a_table_of_two_columns_needs_no_propagator():
    text = "var 1..3: x; var 1..3: y; constraint sber_table_int([x,y],[1,2,2,3,3,1,3,3]); solve satisfy;"
    assert "CompactTable" not in kinds(posted(text))
    assert "CompactTable" in kinds(posted(text, learning="extended"))


def test_copies_of_a_large_table_share_their_rows():
    cells = [cell for row in range(4000) for cell in (row % 20, row // 20, row % 7)]
    text = f"array [1..{len(cells)}] of int: t = {cells};" + "".join(f"var 0..150: {name};" for name in "abcdef")
    text += "constraint sber_table_int([a,b,c],t); constraint sber_table_int([d,e,f],t); solve satisfy;"
    first, second = [item for item in posted(text).engine.propagators if hasattr(item, "data")]
    assert first.data is second.data
