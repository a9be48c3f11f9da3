"""Goals, assumptions, all optimal solutions, on_restart and floats in one model, under presolve and several workers."""

import operator
import random as random_module
import time
from fractions import Fraction
from math import inf, nextafter
from typing import NamedTuple
from unittest.mock import patch

from decomposed import decomposed_model
from driver import hurried
from random_models import brute_force, render
from random_settings import random_options, random_search

from fzn_backend import Status
from fzn_backend.base import host
from fzn_backend.base.options import Options
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.solver.run import Run

LITERALS = ["0.1", "0.25", "0.7", "1.5", "-0.6", "3.0", "1.05"]
RELATIONS = {"eq": operator.eq, "ne": operator.ne, "le": operator.le, "lt": operator.lt}


def printed(number):
    """Rounds a float as the compiler does when it prints one."""
    text = f"{number:.16g}"
    return text if "." in text or "e" in text else text + ".0"


class Float(NamedTuple):
    low: float  # as the compiler works them out, in floating point
    high: float
    is_plain: bool  # a quotient by a wide variable can only be compared


class CrossedModel:
    """Each step adds FlatZinc, and keeps `points` as the values of all variables in all solutions."""

    def __init__(self, random):
        self.random = random
        self.maker, self.hidden = decomposed_model(random)
        solutions = brute_force(read_model(self.maker.text()))
        self.points = [dict(zip(self.maker.domains, values, strict=True)) for values in solutions]
        self.integers = [name for name in self.maker.domains if name not in self.maker.booleans]
        self.booleans = sorted(self.maker.booleans)
        self.floats = {}
        self.shown = [name for name in self.maker.domains if name not in self.hidden]
        self.declarations, self.constraints = [], []

    def declare(self, kind, value=None):
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {kind}: {name};")
        if value:
            for point in self.points:
                point[name] = value(point)
        return name

    def post(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    def keep(self, holds):
        self.points = list(filter(holds, self.points))

    def new_float(self, ends, value, is_plain=True):
        low, high = min(ends), max(ends)
        name = self.declare(f"{printed(low)}..{printed(high)}", value)
        self.floats[name] = Float(low, high, is_plain)
        return name

    def converted(self, offset):
        """An integer plus the offset, as a float."""
        source = self.random.choice(self.integers)
        ends = [pick(self.maker.domains[source]) + offset for pick in (min, max)]
        shifted = self.declare(f"{ends[0]}..{ends[1]}")
        self.post("int_lin_eq", [1, -1], [shifted, source], offset)
        name = self.new_float(list(map(float, ends)), lambda point: Fraction(point[source] + offset))
        self.post("int2float", shifted, name)
        return name

    def add_float(self):
        random, floats = self.random, self.floats
        offset = random.choice([1, 1, random.randrange(10**7, 10**9)])
        a = random.choice([*floats, self.converted(offset)][-3:])
        b = self.converted(random.choice([1, offset, offset + random.randrange(offset)]))
        corners = [(left, right) for left in floats[a][:2] for right in floats[b][:2]]
        match random.choice(["div", "div", "times", "sum", "max"]):
            case "div":
                is_plain = floats[a].is_plain and floats[b].high < 10
                name = self.new_float([p / q for p, q in corners], lambda v: v[a] / v[b], is_plain)
                self.post("float_div", a, b, name)
            case "times":
                name = self.new_float([p * q for p, q in corners], lambda v: v[a] * v[b], floats[a].is_plain)
                self.post("float_times", a, b, name)
            case "max" if floats[a].is_plain:
                name = self.new_float(list(map(max, corners)), lambda v: max(v[a], v[b]))
                self.post("float_max", a, b, name)
            case _:  # the constant may cancel most of the digits
                factor = random.choice(LITERALS)
                constant = random.choice([0, -round(float(factor) * floats[a].low + floats[b].low)])
                constant = constant if abs(constant) < 10**12 else 0  # a longer literal would not mean itself
                ends = [float(factor) * p + q + constant for p, q in corners]
                name = self.new_float(ends, lambda v: Fraction(factor) * v[a] + v[b] + constant, floats[a].is_plain)
                self.post("float_lin_eq", [factor, "1.0", "-1.0"], [a, b, name], printed(-constant))
        self.constrain_float(name)
        if floats[name].is_plain and random.random() < 0.3:
            self.declarations[int(name[1:])] = self.declarations[int(name[1:])].replace(";", " :: output_var;")
            self.shown.append(name)

    def constrain_float(self, name):
        random, (low, high, _) = self.random, self.floats[name]
        simple = [point[name] for point in self.points if point[name].denominator < 1000 and abs(point[name]) < 1000]
        value = random.choice(simple or [Fraction(7, 10)])
        if low + 1e-6 < value < high - 1e-6 and random.random() < 0.5:  # `!=`, as the compiler writes it
            ends = [low, nextafter(value, -inf), nextafter(value, inf), high]
            self.post("float_dom", name, list(map(printed, ends)))
            self.keep(lambda point: point[name] != value)
        elif random.random() < 0.6:
            kind, relation = random.choice(list(RELATIONS.items()))
            self.booleans.append(self.declare("bool", lambda point: relation(point[name], value)))
            self.post(f"float_{kind}_reif", name, printed(float(value)), self.booleans[-1])

    def add_comparison(self):
        """A hidden Boolean that nothing but a goal, an assumption or the meta-search may use."""
        a, b = self.random.sample(self.integers, 2)
        b = self.random.choice([b, b, 2])
        self.booleans.append(self.declare("bool", lambda point: point[a] < point.get(b, b)))
        self.post("int_lt_reif", a, b, self.booleans[-1])
        return self.booleans[-1]

    def as_integer(self, boolean):
        name = self.declare("0..1", lambda point: int(point[boolean]))
        self.post("bool2int", boolean, name)
        return name

    def goal(self):
        """A direction and a variable."""
        plain = [name for name, variable in self.floats.items() if variable.is_plain]
        name = self.random.choice(self.random.choice([self.integers, self.booleans, plain or self.integers]))
        if self.random.random() < 0.4:
            name = self.add_comparison()
        return self.random.choice(["min", "max"]), self.as_integer(name) if name in self.booleans else name

    def add_meta_search(self):
        """Adds on_restart neighbourhoods. They leave the first run free, so they do not change the verdict."""
        random, source = self.random, self.random.choice(self.integers)
        status, is_start, copy, die, last, is_same, is_lucky, was_false = (
            self.declare(kind) for kind in ("1..5", "bool", "0..9", "0..1", "0..1", "bool", "bool", "bool")
        )
        self.post("sber_on_restart_status", status)
        self.post("sber_on_restart_sol", source, copy)
        self.post("sber_on_restart_uniform", 0, 1, die)
        self.post("sber_on_restart_last_val", self.as_integer(random.choice(self.booleans)), last)
        for *sides, control in (
            (status, 1, is_start),
            (source, copy, is_same),
            (die, 1, is_lucky),
            (last, 0, was_false),
        ):
            self.post("int_eq_reif", *sides, control)
        self.post("bool_clause", [is_start, is_same, is_lucky, was_false], [])

    def text(self, solve):
        variables = self.maker.text("", self.hidden).splitlines()
        count = len(self.maker.domains)
        return "\n".join([*variables[:count], *self.declarations, *variables[count:], *self.constraints, solve])

    def projected(self, points):
        return {tuple(float(point[name]) for name in self.shown) for point in points}


def crossed_features(seed):
    random = random_module.Random(seed)
    model = CrossedModel(random)
    for _ in range(random.choice([0, 1, 2, 3])):
        model.add_float()
    for _ in range(random.randint(0, 2)):
        model.add_comparison()
    assumed = random.sample(model.booleans, min(random.choice([0, 0, 1, 3]), len(model.booleans)))
    if assumed:
        model.post("sber_assume", assumed)
    if is_steered := random.random() < 0.2:
        model.add_meta_search()
    hierarchy = [model.goal() for _ in range(random.choice([0, 1, 1, 2]))]
    objective = [model.goal()] if random.random() < 0.75 else []
    annotation = f"goal_hierarchy({render([f'{way}_goal({name})' for way, name in hierarchy])})"
    annotation = random.choice([annotation, f"seq_search([{annotation}])"])
    solve = f"solve{random_search(random, model.maker)} "
    if hierarchy:
        solve += f":: {annotation} "
    text = model.text(solve + (f"{objective[0][0]}imize {objective[0][1]};" if objective else "satisfy;"))
    options = random_options(random) | {"parallel": random.choice([1, 2, 3]), "verify": random.random() < 0.5}
    if options["learning"] == "none" and any(variable.high > 10**6 for variable in model.floats.values()):
        options["learning"] = "basic"  # plain search would try the values of wide products one by one
    if hierarchy or objective:
        options |= random.choice([{}, {"all_optimal": True}, {"num_optimal": random.randint(1, 4)}])
    else:
        options["all_solutions"] = not is_steered
    options["time_limit"] = 300 if is_steered else 60_000  # a meta-search need never end
    lot = random.random()
    with patch.object(host, "CAN_FORK", host.CAN_FORK and lot > 0.05):  # or else they are spawned
        run, found = _solve(text, options, uses_processes=lot < 0.2)
    if run.model.reals:  # its fractions were too large to be exact, and real_checks.py has the trials for that
        assert run.error is None, f"{run.error!r}\n{options}\n{text}"
        return False
    try:
        assert run.error is None, repr(run.error)
        _judge(model, run, found, hierarchy + objective, assumed, is_steered)
    except AssertionError as error:
        raise AssertionError(f"{options}\n{text}") from error
    return True


def _solve(text, options, uses_processes):
    """The run, and for each solution its output and whether it is final."""
    found = []

    def note(solution):
        denominators = [(output.denominators or [1])[0] for output in run.model.outputs]
        found.append((tuple(map(operator.truediv, solution.output(), denominators)), solution.is_final))

    run = Run(text, Options(options), time.monotonic(), print, note, takes_batches=False, uses_processes=uses_processes)
    with hurried():
        run.thread.start()
        run.wait(lambda: True)
        run.thread.join()
    return run, found


def _judge(model, run, found, goals, assumed, is_steered):
    def rank(point):
        return [point[name] if way == "min" else -point[name] for way, name in goals]

    def allowed(assumptions):
        return [point for point in model.points if all(point[name] for name in assumptions)]

    points, status, options = allowed(assumed), run.conclude(), run.options
    assert {values for values, _ in found} <= model.projected(points)
    assert is_steered or run.is_complete
    if not run.is_complete:
        return
    assert (status is Status.UNSATISFIABLE) == (not points)
    best = min(map(rank, points), default=None)
    optimal = [point for point in points if rank(point) == best]
    final = [values for values, is_final in found if is_final]
    if options.all_solutions or options.wants_optimal:
        expected = model.projected(optimal)
        assert set(final) <= expected
        assert len(final) == len(set(final)) == min(options.num_optimal or inf, len(expected))
    if goals and points:
        assert found[-1][0] in model.projected(optimal)
        assert run.model.goal == "satisfy" or run.objective_of(run.best) == float(optimal[0][goals[-1][1]])
    if run.core is not None:
        assert min(map(rank, allowed([term.name for term in run.core])), default=None) == best
