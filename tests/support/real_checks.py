"""Models with floats against HiGHS, against planted solutions and against brute force; and their explanations."""

import math
from collections import Counter
from contextlib import nullcontext
from itertools import product
from operator import mul
from random import Random

import highspy
from driver import add_cuts, any_bound, dive, hurried, posted, rows_of
from real_models import LARGEST, RELATIONS, Expressions, FixedCharges, LinearProgramme, listed, literal

import fzn_backend
from fzn_backend import Status
from fzn_backend.model.codes import code_of, float_of, least_of

DIVE_DEPTH = 40


def real_options(random):
    return {
        "free_search": random.random() < 0.5,
        "parallel": random.choice([1, 1, 1, 2]),
        "learning": random.choice(["auto", "auto", "basic", "none"]),
        "random_seed": random.randrange(100),
        "verify": True,
    }


def solve_somehow(random, text, **options):
    options = {"time_limit": 60_000} | real_options(random) | options
    with hurried() if random.random() < 0.5 else nullcontext():
        return fzn_backend.solve(text, **options), f"{options}\n{text}"


def highs_solution(programme, costs, presolve="off"):
    """An optimal solution, or None if there is none."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0, "presolve": presolve}.items():
        solver.setOptionValue(name, value)
    solver.setOptionValue("mip_feasibility_tolerance", 1e-9)
    solver.setOptionValue("time_limit", 20)
    for column, (low, high) in enumerate(programme.bounds):
        solver.addVar(low, high)
        solver.changeColCost(column, costs[column])
        if programme.is_integer[column]:
            solver.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    for weights, kind, limit, switch in programme.rows:
        for sign in (1, -1) if kind == "eq" else (1,):
            cells = {column: sign * weight for column, weight in weights.items()} | ({switch: 400} if switch else {})
            solver.addRow(-math.inf, sign * limit + 400 * bool(switch), len(cells), list(cells), list(cells.values()))
    assert solver.run() != highspy.HighsStatus.kError
    return solver.getSolution().col_value if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def highs_optimum(programme, costs):
    """The least cost, which is infinite if there is no solution."""
    solution = highs_solution(programme, costs)
    if not solution and not highs_solution(programme, [0] * len(costs)):
        return math.inf
    solution = solution or highs_solution(programme, costs, "on")  # without presolve it sometimes misses an optimum
    return sum(map(mul, costs, solution)) if solution else -math.inf


def mixed_linear(seed, kind=LinearProgramme):
    """The verdict and the optimum are those of HiGHS, however badly the model is scaled for sber."""
    random = Random(seed)
    programme, sign = kind(random), random.choice([1, -1])
    expected = highs_optimum(programme, [sign * cost for cost in programme.costs])
    goal = random.choice(["satisfy", *["minimize cost" if sign > 0 else "maximize cost"] * 4])
    text, unit = programme.text(goal, random.choice([0, 0, 2, 4, 7]))
    result, case = solve_somehow(random, text, time_limit=20_000)
    if expected == math.inf or goal == "satisfy":
        assert result.status is (Status.UNSATISFIABLE if expected == math.inf else Status.SATISFIED), (
            f"{result}\n{case}"
        )
    elif expected == -math.inf:
        assert result.status is Status.UNBOUNDED, f"{result}\n{case}"
    else:
        assert result.status is Status.OPTIMAL, f"{expected}\n{result}\n{case}"
        found, bound = sign * result.objective / unit, sign * result.statistics["objectiveBound"] / unit
        slack = 1e-5 * max(abs(expected), 1)  # HiGHS has tolerances too
        assert bound - slack <= expected <= found + slack, f"{expected}\n{result}\n{case}"
        assert found - slack <= expected + 1e-6 / unit, f"{expected}\n{result}\n{case}"
    return result.status


def fixed_charges(seed):
    """These call for cuts, dives and RINS over reals."""
    return mixed_linear(seed, FixedCharges)


def planted_model(random, is_bounded=False):
    """Its constraints hold at the planted point, most of them only just."""
    model = Expressions(random, random.randint(0, 2), random.randint(1, 3), is_bounded)
    for _ in range(random.randint(2, 9)):
        model.grow()
    return model


def planted_nonlinear(seed):
    """It is never refuted, and no bound passes the planted cost. Returns the status."""
    random = Random(seed)
    model = planted_model(random)
    for name in random.sample(model.floats(), min(random.randint(1, 3), len(model.floats()))):
        value, sign = model.planted[name], random.choice([1.0, -1.0])
        margin = random.choice([1e-9, 1e-9, 1e-3, 0.5]) * max(abs(value), 1e-3)
        if random.random() < 0.4:
            model.constraints.append(f"constraint float_le({literal(value - margin)},{name});")
            model.constraints.append(f"constraint float_le({name},{literal(value + margin)});")
        else:
            kind = random.choice(["le", "lt"])
            model.constraints.append(
                f"constraint float_lin_{kind}([{sign}],[{name}],{literal(sign * value + margin)});"
            )
    cost, sign = random.choice(model.floats()[-3:]), random.choice([0, 1, -1])
    text = model.text({0: "satisfy", 1: f"minimize {cost}", -1: f"maximize {cost}"}[sign])
    result, case = solve_somehow(random, text, time_limit=400)
    assert result.status is not Status.UNSATISFIABLE, f"{model.planted}\n{case}"
    planted = sign * model.planted[cost] + 1e-11 * max(abs(model.planted[cost]), 1)
    if "objectiveBound" in result.statistics:
        assert sign * result.statistics["objectiveBound"] <= planted, f"{model.planted}\n{result}\n{case}"
    if result.status is Status.OPTIMAL:
        gap = 1e-6 * max(abs(result.objective), 1)
        assert sign * result.objective - gap <= planted, f"{model.planted}\n{result}\n{case}"
    return result.status


def is_ill_conditioned(point):
    """Whether the last digits of some value might decide whether a function has one."""
    values = [abs(value) for value in point.values()]
    return any(value > LARGEST or 0 < min(value, abs(value - 1)) < 1 / LARGEST for value in values)


def decided_floats(seed):
    """Floats that integers decide have the solutions of brute force, each once. False if it is too close to tell."""
    random = Random(seed)
    model = Expressions(random, random.randint(1, 3), 0)
    for _ in range(random.randint(2, 8)):
        model.grow()
    points = [dict(zip(model.domains, values, strict=True)) for values in product(*model.domains.values())]
    points = list(filter(None, map(model.completed, points)))
    if any(is_ill_conditioned(point) for point in points):
        return False
    for place in range(random.randint(0, 2)):
        left, kind = random.choice(model.floats()), random.choice(list(RELATIONS))
        right = random.choice([random.choice(model.floats()), model.planted[left], model.constant()])
        pairs = [(point[left], point.get(right, right)) for point in points]
        if any(1e-15 * abs(a) < abs(a - b) < 1e-7 * max(abs(a), 1) for a, b in pairs):
            return False
        truths = [RELATIONS[kind](a, a if abs(a - b) < 1e-9 else b) for a, b in pairs]
        arguments, wanted = listed([left, right])[1:-1], random.random() < 0.7
        model.declarations.append(f"var bool: b{place};")
        model.constraints += [
            f"constraint float_{kind}_reif({arguments},b{place});",
            f"constraint bool_clause({f'[b{place}],[]' if wanted else f'[],[b{place}]'});",
        ]
        if wanted and random.random() < 0.6:
            model.constraints[-2] = f"constraint float_{kind}({arguments});"
        points = [point for point, truth in zip(points, truths, strict=True) if truth == wanted]
    options = real_options(random)
    found = [result.solution for result in fzn_backend.solutions(model.text(), **options)]
    rows = sorted([solution[name] for name in model.planted] for solution in found)
    expected = sorted([point[name] for name in model.planted] for point in points)
    assert len(rows) == len(expected), f"{options}\n{model.text()}"
    for row, expected_row in zip(rows, expected, strict=True):
        assert all(math.isclose(*pair, rel_tol=1e-7, abs_tol=1e-12) for pair in zip(row, expected_row, strict=True)), (
            model.text()
        )
    cost = random.choice(model.floats())
    result, case = solve_somehow(random, model.text(f"maximize {cost}"))
    assert result.status is (Status.OPTIMAL if points else Status.UNSATISFIABLE), f"{result}\n{case}"
    if points:
        best = max(point[cost] for point in points)
        assert math.isclose(result.objective, best, rel_tol=1e-6, abs_tol=1e-6), f"{best}\n{result}\n{case}"
        assert result.statistics["objectiveBound"] >= best - 1e-12 * max(abs(best), 1), f"{best}\n{result}\n{case}"
    return True


def enclosure(worker, point, radius=1e-9, units=None):
    """The lower bounds of all signed variables in a tiny box around a solution. The kernel must accept that box."""
    engine, encoder, model = worker.engine, worker.encoder, worker.problem.model
    reals = model.reals.ranges
    for variable in model.variables:
        if variable.name in point and (variable in reals or variable.name.startswith("n")):
            value, view = point[variable.name], encoder.view(variable)
            distance = radius * max(abs(value), units[variable.name] if units and variable in reals else 1)
            low, high = (code_of(value - distance), code_of(value + distance)) if variable in reals else (value, value)
            for limit in (encoder.at_least(view, low), encoder.at_most(view, high)):
                assert engine.truth(limit) is not False, "a solution was pruned"
                engine.decide(limit)
                assert engine.propagate(), "a solution was rejected"
    lower = [engine.bounds(signed)[0] for signed in range(2 * engine.variable_count())]
    engine.backtrack(0)
    return lower


def real_explanations(seed):
    """No explanation or nogood rules out a sampled solution. Returns how many it has checked."""
    random = Random(seed)
    model = planted_model(random, is_bounded=True)
    samples = []
    for _ in range(40):
        point = {name: random.choice(values) for name, values in model.domains.items()}
        point |= {name: random.choice([random.uniform(*ends)] * 3 + [*ends]) for name, ends in model.ranges.items()}
        if (point := model.completed(point)) and not is_ill_conditioned(point):
            samples.append(point)
    name = random.choice(model.floats())
    model.constraints.append(f"constraint float_le({name},{literal(model.planted[name] + 0.1)});")
    samples = [point for point in samples if point[name] < model.planted[name] + 0.099]
    text = model.text(
        f"{random.choice(['minimize', 'maximize'])} {random.choice(list(model.ranges) + model.floats()[-1:])}"
    )
    worker = posted(text, all_optimal=True)
    engine, box = worker.engine, worker.completion.box
    assert engine.propagate(), text
    worker.completion.relaxation.may_rest = False

    def bound_for(random, signed, low, high):
        if not box.is_real(signed):
            return any_bound(random, signed, low, high)
        value = random.uniform(*(min(max(float_of(end), -10), 10) for end in (low, high)))
        return min(max(code_of(value), low + 1), high)

    witnesses, count = [enclosure(worker, point) for point in samples], 0
    for _ in range(6):
        for nogood in dive(worker, random, range(2, 2 * engine.variable_count()), bound_for, DIVE_DEPTH):
            count += 1
            assert not any(all(lower[signed] >= bound for signed, bound in nogood) for lower in witnesses), text
    return count if witnesses else 0


def real_cuts(seed):
    """No row in integers, cut or not, excludes the best solution for any of some costs. Returns the cuts by family."""
    random = Random(seed)
    programme = random.choice([LinearProgramme, FixedCharges])(random)
    programme.bounds = [(max(low, -20), min(high, 30)) for low, high in programme.bounds]
    text, _ = programme.text(f"{random.choice(['minimize', 'minimize', 'maximize'])} cost", random.choice([0, 3]))
    worker = posted(text, all_optimal=True)
    relaxation = worker.completion and worker.completion.relaxation
    if not relaxation:
        return Counter()
    relaxation.may_rest, program = False, relaxation.program
    rows = add_cuts(worker.encoder, relaxation) + rows_of(program)
    for _ in range(8):
        costs = [random.uniform(-1, 1) + random.choice([0, cost]) for cost in programme.costs]
        if solution := highs_solution(programme, costs):
            point = {f"x{column}": value * programme.units[column] for column, value in enumerate(solution)}
            point |= {f"n{column}": round(value) for column, value in enumerate(solution)}
            lower = enclosure(worker, point, 1e-8, {f"x{column}": unit for column, unit in enumerate(programme.units)})
            spans = [(0, 1)] * len(program.grains)
            for column, (variable, grain) in enumerate(zip(program.variables, program.grains, strict=False)):
                read = least_of if relaxation.box.is_real(variable) else int
                spans[column] = read(lower[variable]) / grain, -read(lower[variable ^ 1]) / grain
            for terms, low, high in rows:
                assert sum(min(weight * end for end in spans[column]) for weight, column in terms) <= high, text
                assert sum(max(weight * end for end in spans[column]) for weight, column in terms) >= low, text
    return Counter({name: count for name, count in worker.encoder.applied.items() if name.endswith("cuts")})
