"""Every row of the constraint table goes through the generic driver."""

import random as random_module
from unittest.mock import patch

import pytest
from driver import as_if_large, check_explanations, check_model, posted
from hypothesis import given, settings
from hypothesis import strategies as st
from random_models import ModelMaker, brute_force

from fzn_backend.base import tuning
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.meaning import MEANINGS
from fzn_backend.posting.constraints.catalogue import FUNCTIONS, RELATIONS, ROWS
from fzn_backend.posting.encoder import negation

pytestmark = pytest.mark.checked

SEEDS = st.integers(0, 2**32)
EXTENSIONS = {
    "int_lin_le": "PartialSums",
    "int_lin_eq_reif": "PartialSums",
    "int_lin_le_imp": "PartialSums",
    "sber_lex_int": "Lex",
    "sber_lex_bool": "Lex",
    "sber_disjunctive": "Precedences",
    "sber_table_int": "CompactTable",
    "sber_regular": "LayeredGraph",
    "sber_regular_nfa": "LayeredGraph",
    "sber_mdd": "LayeredGraph",
}
LARGE = {
    "sber_all_different": "AllDifferentValue",
    "sber_all_different_except": "AllDifferentValue",
    "sber_circuit": "Subtours",
    "sber_subcircuit": "Subtours",
    "sber_inverse": "LongInverse",
    "sber_nvalue": "NValue",
    "sber_diffn": "Diffn",
    "sber_diffn_k": "Diffn",
    "sber_disjunctive": "LongCumulative",
    "sber_cumulative": "LongCumulative",
    "array_int_element": "LongElement",
    "array_bool_element": "LongElement",
    "int_lin_eq": "LinearBounds",
    "int_lin_le_reif": "LinearBounds",
    "array_var_int_element": "LongElement",
    "array_var_bool_element": "LongElement",
}


def model_of(name, seed, **options):
    maker = ModelMaker(random_module.Random(seed), **options)
    maker.add(name)
    return maker.text()


@pytest.mark.parametrize("name", sorted(ROWS))
@settings(max_examples=12)
@given(seed=SEEDS)
def test_constraint(name, seed):
    check_model(model_of(name, seed), seed)


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name.startswith("sber_")])
@settings(max_examples=25)
@given(seed=SEEDS)
def test_global_at_length(name, seed):
    check_model(model_of(name, seed), seed)


@pytest.mark.parametrize("name", LARGE)
@settings(max_examples=35)
@given(seed=SEEDS)
def test_the_propagator_for_large_instances(name, seed):
    with as_if_large(is_deferred=seed % 2):
        check_model(model_of(name, seed), seed)


@pytest.mark.parametrize("name", LARGE)
def test_large_instances_do_get_that_propagator(name):
    with as_if_large(is_deferred=True):
        workers = [posted(model_of(name, seed), learning="basic") for seed in range(20)]
    assert LARGE[name] in {type(item).__name__ for worker in workers for item in worker.engine.propagators}


@settings(max_examples=80)
@given(seed=SEEDS)
def test_an_element_with_two_subscripts(seed):
    maker = ModelMaker(random_module.Random(seed), most_assignments=600)
    maker.add_matrix_element()
    with as_if_large(is_deferred=False):
        check_model(maker.text(), seed)


@pytest.mark.parametrize(
    "name", ["int_lin_le", "int_lin_eq", "int_lin_ne", "int_times", "int_div", "int_mod", "int_max"]
)
@settings(max_examples=25)
@given(seed=SEEDS)
def test_at_the_edge_of_the_range(name, seed):
    check_model(model_of(name, seed, far=True, most_assignments=300), seed)


@pytest.mark.parametrize("name", ["int_eq", "int_ne", "int_eq_reif", "int_ne_reif", "int_eq_imp", "int_ne_imp"])
@settings(max_examples=25)
@given(seed=SEEDS)
def test_comparison_of_too_many_values_for_clauses(name, seed):
    with patch.object(tuning, "PAIRED_VALUES", 0):
        check_model(model_of(name, seed), seed)


@pytest.mark.parametrize(("highest", "keeps_hole"), [(5, True), (99, False)])
def test_an_equality_over_few_values_passes_on_a_hole(highest, keeps_hole):
    worker = posted(
        f"var 0..{highest}: x; var 0..{highest}: y; var bool: b :: output_var;"
        "constraint int_eq_reif(x,y,b); solve satisfy;"
    )
    encoder, engine = worker.encoder, worker.engine
    x, y, b = map(encoder.root_view, range(3))
    for literal in negation(encoder.equals(x, 2)), encoder.at_least(b, 1):
        engine.decide(literal)
        assert engine.propagate()
    assert (2 not in encoder.values(y)) == keeps_hole


@pytest.mark.parametrize(("name", "kind"), EXTENSIONS.items())
def test_the_checker_meets_every_kind_of_extension_literal(name, kind):
    assert any(kind in check_model(model_of(name, seed), seed) for seed in range(60))


def test_the_checker_rejects_an_inference_that_loses_a_solution():
    declarations = "var 0..3: x; var 0..3: y; var 0..3: z;"
    weaker = brute_force(read_model(f"{declarations} constraint int_lin_le([1,2,3],[x,y,z],8); solve satisfy;"))
    with pytest.raises(AssertionError):
        check_explanations(f"{declarations} constraint int_lin_le([1,2,3],[x,y,z],7); solve satisfy;", weaker, 0)


@pytest.mark.parametrize("name", EXTENSIONS)
@settings(max_examples=25)
@given(seed=SEEDS)
def test_both_languages_propagate_alike(name, seed):
    text, random = model_of(name, seed, reuse=0), random_module.Random(seed)
    workers = [posted(text, learning=learning) for learning in ("basic", "extended")]
    variables = [variable for variable in workers[0].encoder.variables if variable > 0]
    while True:
        states = [worker.engine.propagate() and list(map(worker.engine.values, variables)) for worker in workers]
        assert states[0] == states[1], text
        choices = [
            (variable, value)
            for variable, values in zip(variables, states[0] or [], strict=False)
            for value in values[1:]
        ]
        if not choices:
            break
        variable, value = random.choice(choices)
        literal = random.choice([(variable, value), (variable ^ 1, 1 - value)])
        for worker in workers:
            worker.engine.decide(literal)


def test_every_constraint_has_a_meaning():
    assert set(MEANINGS) == {*RELATIONS, *FUNCTIONS}
