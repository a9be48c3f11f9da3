"""The generic checks: all solutions against brute force, and every explanation against those solutions."""

import random as random_module
from math import inf
from operator import mul
from unittest.mock import patch

from random_models import brute_force, render

import fzn_backend
from fzn_backend.base import tuning
from fzn_backend.base.options import Options
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.lp.rows.assembly import post_relaxation
from fzn_backend.lp.rows.separators import cut_pool
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.posting.constraints.linears import gather, post_equal
from fzn_backend.posting.encoder import transformed
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.floats import lower_floats
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.strategies import portfolio
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

MOST_CHECKED_ENTRIES = 5000
WITNESSES_PER_DIVE = 20


def posted(text, workers=1, **options):
    """A worker with the model in its kernel, propagated at the root."""
    model = read_model(text)
    if model.has_floats:
        lower_floats(model, Options(options), lambda: None)
    problem = Problem(model, Options(options), StopSignal())
    return Worker(problem, LockedState(lambda _: None), Role(workers=workers))


def check_solutions(text, expected, **options):
    names = [variable.name for variable in read_model(text).variables]
    found = [tuple(int(result[name]) for name in names) for result in fzn_backend.solutions(text, **options)]
    assert sorted(found) == sorted(expected), f"{options}\n{text}"


def hurried():
    """Turns so short that every strategy gets some, however small the model."""
    waits = {
        "RELAXATION_WORK": 0,
        "QUANTITY_VALUES": 3,
        "SHOP_READING_WORK": 0,
        "GRAPH_WORK": 0,
        "FIRST_WIDTH": 2,
        "GRAPH_CONSTRAINT_WORK": 0,
        "GRAPH_TERM_WORK": 0,
        "GRAPH_CELL_WORK": 0,
        "FIRST_ROUND_WORK": 2000,
        "VIVIFYING_INTERVAL": 3,
        "TREE_NOGOODS": 1,
        "TREE_USE": 0,
        "TREE_LENGTH": 3,
        "CUT_WORK": 0,
        "HARD_FAILURES": 0,
        "SPLIT_PATIENCE": 0,
        "FEW_WORKERS_PATIENCE": 0,
        "CUT_POOL_WORK": 0,
        "ENUMERATION_SLICE": 100,
        "SHARED_SLICE": 0,
        "OPENING_WORK": 100,
        "SHORT_PROOF_WORK": 2000,
        "SUBMODEL_DECISIONS": 2,
        "BLOCK_PATIENCE": 20_000,  # or it would end most runs before the others have had a turn
        "JOINING_PART": 9.0,
    }
    return patch.multiple(
        tuning,
        LEAST_TURN=200,
        TURNS_SO_FAR=100,
        TURN_VARIABLE_WORK=0,
        ORDERING_WORK=100,
        ORDERING_CONSTRAINT_WORK=0,
        QUICKLY_ORDERED=4,
        **waits,
    )


def as_if_large(is_deferred):
    """Every constraint gets the propagator that is meant for its large instances."""
    names = ["DIFFERENT_VALUES", "PERMUTATION_VALUES", "VALUES_EACH", "ELEMENT_VALUES", "BOX_PAIRS", "SHARED_ROWS"]
    names += ["COUNTED_VALUES", "PAIRED_TASKS", "LAZY_VALUES"]
    if is_deferred:
        names += ["EAGER_DIFFERENT", "EAGER_COUNTED", "EAGER_TASKS"]
    return patch.multiple(tuning, LAZY_TERMS=2, **dict.fromkeys(names, 0))


def favouring(kind, share=50):
    rows = [row._replace(share=share) if row.kind is kind else row for row in portfolio.PORTFOLIO]
    return patch.object(portfolio, "PORTFOLIO", rows)


def extension_values(propagator, value):
    """(variable, value) for the extension variables, by their definitions alone."""

    def holds(literal):
        return value(literal[0]) >= literal[1]

    kind = type(propagator).__name__
    if kind == "PartialSums":
        for variable, end in zip(propagator.sums, propagator.starts[1:], strict=False):
            yield variable, sum(weight * value(term) for weight, term in propagator.terms[:end])
    elif kind == "SumTree":
        nodes = propagator.nodes
        totals = [weight * value(term) for weight, term in nodes[: len(propagator.children) + 1]]
        for left, right in propagator.children[:-1]:
            totals.append(totals[left] + totals[right])
            yield nodes[len(totals) - 1][1], totals[-1]
    elif kind == "Lex":
        for index, variable in enumerate(propagator.comparisons):
            yield variable, value(propagator.xs[index // 2]) >= value(propagator.ys[index // 2]) + index % 2
    elif kind == "Precedences" and (flags := propagator.flags):
        times = [value(variable) + offset for variable, offset in propagator.starts]
        pairs = [(i, j) for j in range(len(times) // 2) for i in range(j)]
        for i, j in pairs:
            yield flags[i * len(times) // 2 + j], -times[2 * i + 1] <= times[2 * j]
    elif kind == "CompactTable":
        taken, cells, arity = list(map(holds, propagator.labels)), propagator.data.cells, propagator.data.arity
        for row, variable in enumerate(propagator.flags):
            yield variable, all(taken[label] for label in cells[row * arity : (row + 1) * arity])
    elif kind == "LayeredGraph":
        elements, edges = propagator.elements, propagator.edges
        arcs = [arc[:2] for arc in zip(edges[::3], edges[1::3], edges[2::3], strict=True) if holds(elements[arc[2]])]
        reached, reaching = {0}, {propagator.node_count - 1}
        for (tail, head), (last_tail, last_head) in zip(arcs, reversed(arcs), strict=True):
            if tail in reached:
                reached.add(head)
            if last_head in reaching:
                reaching.add(last_tail)
        for node in range(1, propagator.node_count - 1):
            yield elements[node][0], node in reached & reaching


def witness(worker, solution):
    """The lower bounds of all signed variables in a solution of the model."""
    engine, encoder = worker.engine, worker.encoder
    for variable, value in zip(worker.problem.model.variables, solution, strict=True):
        scale, root, offset = encoder.aliases.get(variable.index, (1, variable.index, 0))
        root_value = (value - offset) // scale
        if root in encoder.literals:
            signed, bound = encoder.literals[root]
            literals = [(signed, bound) if root_value else (signed ^ 1, 1 - bound)]
        else:
            literals = [(encoder.variables[root], root_value), (encoder.variables[root] ^ 1, -root_value)]
        for literal in literals:
            assert engine.truth(literal) is not False, "a solution was pruned"
            engine.decide(literal)
            assert engine.propagate(), "a solution was rejected"
    lower = [engine.bounds(signed)[0] for signed in range(2 * engine.variable_count())]
    engine.backtrack(0)
    for propagator in engine.propagators:
        for variable, value in list(extension_values(propagator, lower.__getitem__)):
            assert lower[variable] <= value <= -lower[variable ^ 1], "an extension literal contradicts its definition"
            lower[variable], lower[variable ^ 1] = int(value), -int(value)
    return lower


def any_bound(random, _, low, high):
    return random.choice([low + 1, random.randint(low + 1, high)])


def dive(worker, random, variables, bound_for=any_bound, depth=inf):
    """Decide at random until a conflict. Yields literal sets that must never hold together."""
    engine = worker.engine
    root = [engine.bounds(signed)[0] for signed in range(2 * engine.variable_count())]
    decisions, consistent = set(), not engine.trail.refuted
    while consistent and (unfixed := [signed for signed in variables if len(set(engine.bounds(signed))) == 2]):
        if len(decisions) >= depth:
            break
        signed = random.choice(unfixed)
        low, high = engine.bounds(signed)
        choice, count = (signed, bound_for(random, signed, low, high)), engine.entry_count()
        consistent = engine.prepare(choice)
        if consistent and engine.entry_count() == count:
            decisions.add(count)
            engine.decide(choice)
        consistent = consistent and engine.propagate()
    if engine.trail.refuted:
        return
    lower = dict(enumerate(root))
    # A bound that creeps leaves a long trail, and to explain all its steps would take quadratic time.
    stride = engine.entry_count() // MOST_CHECKED_ENTRIES + 1
    for position in range(engine.entry_count()):
        signed, bound = engine.literal_at(position)
        before = lower.get(signed, -(signed & 1))  # flags made on demand are newer than the root
        if position not in decisions and position % stride == 0:
            for needed in {bound, random.randint(before + 1, bound)}:
                premises = engine.premises_at(position, needed)
                is_held = all(lower.get(other, -(other & 1)) >= least for other, least in premises)
                assert is_held, "a premise did not hold"
                yield [*premises, (signed ^ 1, 1 - needed)]
        lower[signed] = bound
    if not consistent:
        conflict = engine.conflict()
        assert all(map(engine.truth, conflict)), "a literal of the conflict is not true"
        yield conflict
        if worker.loop.analysis.analyse():
            yield worker.loop.analysis.nogood
    engine.backtrack(0)


def rows_of(program, first=0):
    return [(terms, *span) for terms, span in zip(program.rows[first:], program.ranges[first:], strict=True)]


def add_cuts(encoder, relaxation, random=None):
    """Makes a few rounds of cuts, some under a random decision. Returns all as rows, as the pool forgets some."""
    engine, rows = encoder.engine, []
    relaxation.is_paused = True
    if not engine.propagate():
        return rows
    pool = cut_pool(encoder, relaxation.program)
    for _ in range(6):
        relaxation.is_paused = False
        relaxation.wake()
        if not (engine.propagate() and relaxation.program.is_optimal()):
            break
        variable = random and random.random() < 0.4 and random.choice(relaxation.variables) ^ random.randrange(2)
        if variable and len(set(engine.bounds(variable))) == 2:
            engine.decide((variable, engine.bounds(variable)[0] + 1))
            engine.propagate()
            engine.backtrack(0)
        count, relaxation.is_paused = len(relaxation.program.ranges), True
        pool.separate(relaxation.spans(), is_root=True)
        rows += rows_of(relaxation.program, count)
    relaxation.is_paused = False
    return rows


def check_rows(rows, values, columns):
    """The values are those of the first columns. The others are auxiliary, and must have values that fit."""
    mixed = [row for row in rows if any(column >= len(values) for _, column in row[0])]
    for terms, low, high in rows:
        if all(column < len(values) for _, column in terms):
            assert low <= sum(weight * values[column] for weight, column in terms) <= high, "a row cuts off a solution"
    text = "".join(f"var 0..1: a{column};" for column in range(len(values), columns))
    for terms, low, high in mixed:
        names = render([values[column] if column < len(values) else f"a{column}" for _, column in terms])
        text += f"constraint int_lin_le({[weight for weight, _ in terms]},{names},{high});"
        text += f"constraint int_lin_le({[-weight for weight, _ in terms]},{names},{-low});"
    assert not mixed or fzn_backend.solve(text + "solve satisfy;", fixed_search=True).solution is not None


def add_relaxation(worker, random, solutions, weights=None):
    """Adds the relaxation for a linear cost, by default a random one. Every row must hold in every solution."""
    encoder = worker.encoder
    views = encoder.views(worker.problem.model.variables)
    witnesses = len(solutions) if weights else WITNESSES_PER_DIVE
    weights = weights or [random.randint(-9, 9) for _ in views]
    if max((abs(bound) for view in views for bound in encoder.bounds(view)), default=0) > 2**50:
        return
    cost = transformed(encoder.new_integer(-(2**30), 2**30), random.choice([1, -1]))
    if any(abs(sum(map(mul, weights, solution))) > 2**30 for solution in solutions):
        return
    post_equal(encoder, [*weights, -1], [*views, cost], 0)
    if worker.engine.propagate() and (
        relaxation := post_relaxation(encoder, *gather(encoder, weights, views, 0), cost)
    ):
        rows = rows_of(relaxation.program)
        relaxation.set_active(True)
        rows += add_cuts(encoder, relaxation, random)
        relaxation.set_active(False)
        assert worker.engine.propagate() or not solutions
        for solution in random.sample(solutions, min(len(solutions), witnesses)):
            lower = witness(worker, solution)
            check_rows(rows, [lower[variable] for variable in relaxation.variables], len(relaxation.spans()))
        relaxation.set_active(True)


def check_explanations(text, solutions, seed, retire=False, relax=False, dives=12, **options):
    """Returns the kinds of propagator whose extension literals the explanations spoke of."""
    random = random_module.Random(seed)
    worker = posted(text, **options)
    engine = worker.engine
    if not engine.propagate():
        assert not solutions, text
        return set()
    if options.get("learning") == "extended" and seed % 2:
        with patch.object(tuning, "TREE_LENGTH", 3):
            worker.extensions.trees.choose(0)
        worker.extensions.trees.set_active(True)
    if retire and engine.propagate():
        for propagator in engine.propagators:
            propagator.retire()
    if relax and engine.propagate():
        add_relaxation(worker, random, solutions)
    if not engine.propagate():
        assert not solutions, text
        return set()
    definers = {
        variable >> 1: propagator
        for propagator in engine.propagators
        for variable, _ in extension_values(propagator, lambda _: 0)
    }
    # Deciding an extension literal stands in for a nogood that sets it.
    variables = [
        signed
        for signed in range(2 * engine.variable_count())
        if signed >> 1 not in definers or definers[signed >> 1].extended
    ]
    of_model = [variable ^ side for variable in worker.encoder.variables if variable > 0 for side in (0, 1)]
    nogoods = {
        tuple(nogood) for _ in range(dives) for nogood in dive(worker, random, random.choice([variables, of_model]))
    }
    for solution in random.sample(solutions, min(len(solutions), WITNESSES_PER_DIVE * dives)):
        lower = witness(worker, solution)
        for nogood in nogoods:
            assert any(lower[signed] < bound for signed, bound in nogood), (
                f"{nogood} excludes {solution}\n{options}\n{text}"
            )
    return {
        type(definers[signed >> 1]).__name__
        for nogood in nogoods
        for signed, _ in nogood[:-1]
        if signed >> 1 in definers
    }


def check_model(text, seed):
    solutions = brute_force(read_model(text))
    random = random_module.Random(seed)
    mentioned = set()
    for learning in ("none", "basic", "extended"):
        options = {"learning": learning, "sum_interval": random.randint(0, 2), "random_seed": seed}
        options["sum_order"] = random.choice(["auto", "search", "width", "coeff", "random"])
        check_solutions(text, solutions, **options)
        if learning == "basic":
            assert not check_explanations(text, solutions, seed, **options), "basic used an extension literal"
            check_explanations(text, solutions, seed, relax=True, **options)
        elif learning == "extended":
            mentioned = check_explanations(text, solutions, seed, **options)
            check_explanations(text, solutions, seed, retire=True, **options)
    return mentioned
