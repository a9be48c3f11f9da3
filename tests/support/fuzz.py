"""Fuzzes the solver with random models and the readers with mutated files."""

import argparse
import random as random_module
import re
import shutil
import sys
import time
import traceback
from contextlib import nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from unittest.mock import patch

sys.path.append(str(Path(__file__).parents[2]))  # for benchmarks/; last, so that it never hides the checked build
sys.path.append(str(Path(__file__).parents[1] / "library"))

from block_checks import blocks_of_any_model, flawed_blocks
from bound_checks import filled_bins, mirrored_model, symmetric_model, textbook_relaxation
from crossed import crossed_features
from decomposed import decomposed_model, disjunctive_model, model_with_switches
from deep_models import deep_chains
from driver import as_if_large, check_explanations, check_model, favouring, hurried
from float_traps import TRAPS
from flow_checks import flow_shop
from forward_checks import forward_model, forward_structures, fused_model
from planted import planted_model
from random_models import ModelMaker, brute_force, crowded_model, linear_cost_model, render
from random_settings import random_options, random_search
from real_checks import decided_floats, fixed_charges, mixed_linear, planted_nonlinear, real_cuts, real_explanations
from remainders import equal_remainders, several_remainders
from shop_checks import evolved_schedules, flawed_machines, priced_schedules, shop_model
from state_checks import states_among_strategies, states_of_any_model, states_of_structure
from structure_checks import recorded_structure

import fzn_backend
from benchmarks.lockstep import simulate
from fzn_backend import InputError, Status
from fzn_backend.base import tuning
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.posting.constraints.catalogue import ROWS
from fzn_backend.solver.strategies import first_solution, portfolio
from fzn_backend.solver.strategies.annotation import AnnotatedSearch
from fzn_backend.solver.strategies.core_guided import CoreGuidedSearch

SAMPLES = sorted(
    path for path in (Path(__file__).parents[1] / "cases").iterdir() if path.name.endswith((".fzn", ".fzn.json"))
)
NAMES = sorted(ROWS)
FAVOURED = [name for name in NAMES if name.startswith(("sber_", "int_lin"))]
FRAGMENTS = [
    *b'[ ] ( ) { } , ; : :: .. = - " % \\ 0 1 -1 1.5 0x true var int bool set of array solve constraint null'.split(),
    *(b"4611686018427387904", b"-9223372036854775808", b"9223372036854775807", b"[]", b"{}", b"\n", b"\0", b"\xff"),
]


def mixed_model(seed):
    """Several constraints over shared variables, under any search, against brute force."""
    random = random_module.Random(seed)
    maker = ModelMaker(random, reuse=0.4, far=random.random() < 0.2)
    maker.declare({0, 1, 3}, "x")
    for _ in range(random.randint(1, 4)):
        maker.add(random.choice(random.choice([NAMES, FAVOURED])))
    compare_with_brute_force(maker, [name for name in maker.domains if random.random() < 0.2], seed, random)


def presolved_model(seed):
    """The same for models that presolve has something to say about."""
    random = random_module.Random(seed)
    compare_with_brute_force(*(decomposed_model if seed % 5 else disjunctive_model)(random), seed, random)


def compare_with_brute_force(maker, hidden, seed, random):
    names = list(maker.domains)
    solutions = brute_force(read_model(maker.text()))
    with suppress(fzn_backend.UnsupportedError) if maker.far else nullcontext():
        check_explanations(maker.text(), solutions, seed, learning=random.choice(["basic", "extended"]))
        check_explanations(maker.text(), solutions, seed, relax=True, learning="basic")
        text, options = maker.text(f"solve{random_search(random, maker)} satisfy;", hidden), random_options(random)
        with hurried():
            found = [tuple(map(int, result.solution.values())) for result in fzn_backend.solutions(text, **options)]
        shown = {
            tuple(value for name, value in zip(names, values, strict=True) if name not in hidden)
            for values in solutions
        }
        assert sorted(found) == sorted(shown), f"{options}\n{text}"
        for goal, pick in (("minimize", min), ("maximize", max)):
            place, options = random.randrange(len(names)), random_options(random)
            text = maker.text(f"solve{random_search(random, maker)} {goal} {names[place]};", hidden)
            with hurried():
                result = fzn_backend.solve(text, **options)
            expected = (
                (Status.OPTIMAL, pick(values[place] for values in solutions))
                if solutions
                else (Status.UNSATISFIABLE, None)
            )
            assert (result.status, result.objective) == expected, f"{options}\n{text}"


def single_constraint(seed):
    random = random_module.Random(seed)
    maker = ModelMaker(random, far=random.random() < 0.25)
    maker.add(random.choice(random.choice([NAMES, FAVOURED])))
    with suppress(fzn_backend.UnsupportedError) if maker.far else nullcontext():
        check_model(maker.text(), seed)


def large_encodings(seed):
    """The same trials, with the propagators that small constraints would not get."""
    with as_if_large(is_deferred=seed % 4 < 2):
        (mixed_model if seed % 2 else single_constraint)(seed)


def crowded_global(seed):
    random = random_module.Random(seed)
    text = crowded_model(random)
    check_explanations(
        text, brute_force(read_model(text)), seed, dives=60, learning=random.choice(["basic", "extended"])
    )


def larger_model(seed):
    """Too large for brute force, and large enough for every strategy to get turns: all settings must agree."""
    random = random_module.Random(seed)
    maker = linear_cost_model(random)
    answers = set()
    for attempt in range(4):
        options = random_options(random) | {
            "learning": random.choice(["basic", "extended", "auto"]),
            "time_limit": 3000,
            "free_search": attempt > 0,
        }
        with hurried() if attempt > 1 else nullcontext():
            result = fzn_backend.solve(maker.text(f"solve{random_search(random, maker)} maximize total;"), **options)
        if result.status in (Status.OPTIMAL, Status.UNSATISFIABLE):
            answers.add(result.objective)
    assert len(answers) <= 1, maker.text()


def single_strategy(seed):
    """One strategy does nearly all the work, and the optimum must be that of plain search."""
    random = random_module.Random(seed)
    maker = linear_cost_model(random)
    search = f"int_search({render(list(maker.domains))},input_order,indomain_min,complete)"
    if seed % 2:  # a warm start that is seldom a solution
        values = [random.choice(list(domain)) for domain in maker.domains.values()]
        search += f" :: warm_start({render(list(maker.domains))},{render(values)})"
    text = maker.text(f"solve :: {search} {random.choice(['minimize', 'maximize'])} total;")
    expected = fzn_backend.solve(text, learning="basic", branching="vsids", time_limit=3000)
    if expected.status in (Status.OPTIMAL, Status.UNSATISFIABLE):
        options = {"learning": "extended", "sum_interval": random.randint(1, 3), "random_seed": seed, "verify": True}
        for kind, *_ in portfolio.PORTFOLIO:
            with hurried(), favouring(kind), patch.object(tuning, "LUCKY_CONSTRAINTS", random.choice([0, 1000])):
                result = fzn_backend.solve(text, free_search=True, time_limit=1000, **options)
            if result.status in (Status.OPTIMAL, Status.UNSATISFIABLE):
                assert result.objective == expected.objective, f"{kind} {options}\n{text}"


def static_first_solution(seed):
    """When other strategies join a static annotation, the first solution is still the annotation's own."""
    random = random_module.Random(seed)
    maker = linear_cost_model(random)
    names = random.sample(list(maker.domains), random.randint(2, len(maker.domains)))
    cut, choosers = random.randint(1, len(names)), [*first_solution.ASCENDING, *first_solution.DESCENDING]
    phases = [
        f"int_search({render(part)},{random.choice(['input_order', 'occurrence'])},{random.choice(choosers)},complete)"
        for part in (names[:cut], names[cut:])
    ]
    if random.random() < 0.3:
        bits = [name for name in maker.domains if len(maker.domains[name]) == 2 and name not in names]
        members = f"{render(bits)},{sorted(random.choices([1, 2], k=len(bits)))},{list(range(len(bits)))}"
        phases.insert(0, f"sber_set_search({members},input_order,{random.choice(choosers)})")
        names += bits
    hinted = random.sample(list(maker.domains), random.choice([0, 0, 3]))
    hint = f"warm_start({render(hinted)},{[random.randint(0, 3) for _ in hinted]})"
    maker.constraints.append(f"constraint int_eq(total,{random.randint(100, 400)});")
    text = maker.text(f"solve :: {hint} :: seq_search({render(phases)}) satisfy;")
    expected = fzn_backend.solve(text, fixed_search=True, time_limit=2000)
    if expected.status is Status.UNKNOWN:
        return False
    with hurried(), favouring(AnnotatedSearch, share=random.choice([0, 0, 0.01, 1])):
        result = fzn_backend.solve(text, verify=True, random_seed=seed)
    assert result.status is expected.status, text
    assert not result.solution or [result[name] for name in names] == [expected[name] for name in names], text
    return bool(result.solution)


def switched_model(seed):
    """The relaxation multiplies inequalities by the switches of their terms."""
    random = random_module.Random(seed)
    maker = model_with_switches(random)
    check_explanations(maker.text(), brute_force(read_model(maker.text())), seed, relax=True, learning="basic")


def split_search(seed):
    """Several workers in lockstep, some of which die, agree with one: on the optimum, and on each solution once."""
    random = random_module.Random(seed)
    maker, deaths = linear_cost_model(random), iter(range(random.randint(0, 12), 0, -1))
    options = random_options(random) | {"learning": random.choice(["basic", "extended", "auto"])}
    search, names = random_search(random, maker), list(maker.domains)

    def dies():
        return random.random() < 0.05 and next(deaths, 0) > 0

    if seed % 2:
        text = maker.text(f"solve{search} {random.choice(['minimize', 'maximize'])} total;")
        expected = fzn_backend.solve(text, learning="basic", branching="vsids", time_limit=2000)
        with hurried(), favouring(CoreGuidedSearch) if seed % 4 == 1 else nullcontext():  # workers share its totals
            result = simulate(text, random.randint(2, 12), 3 * 10**6, dies, **options)
        if result.is_over and expected.status in (Status.OPTIMAL, Status.UNSATISFIABLE):
            best = [output[-1] for output in result.outputs[-1:]]
            assert best == ([expected.objective] if expected.solution else []), text
        return result.is_over
    maker.constraints[0] = maker.constraints[0].replace(" :: output_var", "")
    text = maker.text(f"solve{search} satisfy;", random.sample(names, len(names) - random.randint(2, 3)))
    expected = [list(found.solution.values()) for found in fzn_backend.solutions(text, time_limit=20_000)]
    with hurried():
        result = simulate(text, random.randint(2, 5), 10**7, dies, **options, all_solutions=True)
    assert not result.is_over or sorted(result.outputs) == sorted(expected), f"{options}\n{text}"
    return result.is_over


def mutated_file(seed):
    """A damaged file is solved or refused, and the scanner and the grammar agree on which."""
    random = random_module.Random(seed)
    maker = ModelMaker(random)
    maker.add(random.choice(NAMES))
    content = bytearray(random.choice(SAMPLES).read_bytes() if random.random() < 0.6 else maker.text().encode())
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(content) + 1)
        other = random.randrange(len(content) + 1)
        piece = random.choice([b"", random.choice(FRAGMENTS), random.choice(FRAGMENTS), content[other : other + 9]])
        content[start : start + random.choice([0, 1, 1, 2, 8])] = piece
    with TemporaryDirectory() as folder:
        path = Path(folder, "mutant.fzn")
        path.write_bytes(content)
        assert describe(path, plain_items=True) == describe(path, plain_items=False), bytes(content)
        with suppress(InputError):
            fzn_backend.solve(path, verify=True, time_limit=300)


def describe(source, plain_items):
    """Everything that was read, or None for a refusal."""
    try:
        model = read_model(source, plain_items=plain_items)
    except InputError:
        return None
    return repr(
        (
            [(variable.name, variable.domain, variable.is_boolean) for variable in model.variables],
            [(item, item.line, item.defines, item.strength) for item in model.constraints],
            ([vars(variable) for variable in model.floats], model.float_constraints, model.directives),
            [vars(output) for output in model.outputs],
            (model.goal, model.objective, model.search),
        )
    )


TRIALS = [
    mixed_model,
    presolved_model,
    single_constraint,
    large_encodings,
    crowded_global,
    several_remainders,
    equal_remainders,
    larger_model,
    single_strategy,
    static_first_solution,
    switched_model,
    textbook_relaxation,
    filled_bins,
    symmetric_model,
    mirrored_model,
    split_search,
    crossed_features,
    mutated_file,
    planted_model,
    forward_model,
    forward_structures,
    fused_model,
    flow_shop,
    states_of_structure,
    states_of_any_model,
    states_among_strategies,
    blocks_of_any_model,
    flawed_blocks,
    deep_chains,
    evolved_schedules,
    shop_model,
    priced_schedules,
    flawed_machines,
    recorded_structure,
    mixed_linear,
    fixed_charges,
    planted_nonlinear,
    decided_floats,
    real_explanations,
    real_cuts,
]
if shutil.which("minizinc"):
    TRIALS += TRAPS


def main(seconds, first_seed, pattern):
    """Each kind of trial gets an equal share of the time."""
    spent = {trial: 0.0 for trial in TRIALS if re.search(pattern, trial.__name__)}
    seed, faults = first_seed, 0
    while sum(spent.values()) < seconds and faults < 5:
        trial, start = min(spent, key=spent.get), time.monotonic()
        Path(gettempdir(), f"sber-fuzz-{first_seed}").write_text(f"{trial.__name__}({seed})\n")  # in case of a crash
        try:
            trial(seed)
        except Exception:
            faults += 1
            print(f"FAULT in {trial.__name__}({seed})\n{traceback.format_exc(-2)}", flush=True)
        spent[trial] += time.monotonic() - start
        seed += 1
    print(f"{seed - first_seed} trials from seed {first_seed}, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--seed", type=int, default=time.time_ns() // 1000, help="of the first trial")
    parser.add_argument("--only", default="", help="a regular expression that the kinds of trial must match")
    arguments = parser.parse_args()
    sys.exit(main(arguments.seconds, arguments.seed, arguments.only))
