"""Mid-sized models with values up to 10^15, built around a planted solution, and the trial that uses them.

Each is solved in several modes, in a process of its own, and by CP-SAT. No verdict may contradict a solution that
anyone has, and no run may crash or fill memory.
"""

import random as random_module
import re
import subprocess
from itertools import pairwise
from operator import mul

from cpsat import solve_with_cpsat
from random_models import render

from fzn_backend.base import host
from fzn_backend.interface.configuration import executable
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.meaning import find_violation

MILLISECONDS = 700 if host.CAN_FORK else 2000
MOST_MEGABYTES = 300
MODES = [
    [],
    ["-f"],
    ["-f", "--learning", "basic"],
    ["--learning", "extended"],
    ["-f", "-p", "2"],
    ["--learning", "none"],
]


class Planter:
    def __init__(self, random):
        self.random = random
        self.scale = 10 ** random.choice([1, 2, 4, 6, 9, 12, 15])
        self.values, self.domains, self.booleans, self.constraints = {}, {}, set(), []
        size = random.randint(30, 150)
        centre = random.randint(-self.scale, self.scale)
        for _ in range(size // 3):
            near = centre + random.randint(-20, 20)
            self.declare(random.choice([near, random.randint(0, 9), random.randint(-self.scale, self.scale)]))
        kinds = random.sample(KINDS, random.randint(2, len(KINDS)))
        for _ in range(random.randint(size // 4, size)):
            if len(self.values) < 140:
                getattr(self, random.choice(kinds))()
        while len(self.values) < 30:
            self.function()

    def declare(self, value, width=None):
        if width is None:
            width = self.random.choice([2, 20, self.scale, self.scale])
        name = f"x{len(self.values)}"
        self.values[name] = value
        self.domains[name] = value - self.random.randint(0, width), value + self.random.randint(0, width)
        return name

    def flag(self, value):
        name = self.declare(int(value))
        self.domains[name] = 0, 1
        self.booleans.add(name)
        return name

    def some(self, least, most):
        integers = [name for name in self.values if name not in self.booleans]
        return self.random.sample(integers, min(self.random.randint(least, most), len(integers)))

    def add(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    def slack(self):
        return self.random.choice([0, 0, 1, 3, self.random.randint(0, self.scale)])

    def weighted(self, least, most):
        names = self.some(least, most)
        largest = min(self.random.choice([1, 1, 6, 1000, 10**9]), 10**17 // max(abs(self.values[n]) + 1 for n in names))
        factor = self.random.choice([1, 1, 2, 6])
        weights = [self.random.choice([-1, 1]) * self.random.randint(1, max(largest, 1)) for _ in names]
        weights = [weight * factor for weight in weights[:-1]] + weights[-1:]
        return weights, names, sum(map(mul, weights, map(self.values.get, names)))

    def linear(self):
        weights, names, total = self.weighted(2, 5)
        kind = self.random.choice(["le", "le", "eq", "ne"])
        self.add(f"int_lin_{kind}", weights, names, total + {"le": self.slack(), "eq": 0, "ne": 1}[kind])

    def cycle(self):
        names = self.some(2, 6)
        for first, second in pairwise([*names, names[0]]):
            self.add("int_lin_le", [1, -1], [first, second], self.values[first] - self.values[second] + self.slack())

    def disjunction(self):
        flags = []
        for place in range(self.random.randint(2, 3)):
            weights, names, total = self.weighted(1, 3)
            holds = place == 0 or self.random.random() < 0.3
            flags.append(self.flag(holds))
            self.add("int_lin_le_reif", weights, names, total + self.slack() if holds else total - 1, flags[-1])
        self.add("bool_clause", self.random.sample(flags, len(flags)), [])

    def function(self):
        left, right = self.some(2, 2)
        a, b, divisor = self.values[left], self.values[right], self.random.choice([2, 7, 1000, 1_000_003])
        quotient = abs(a) // divisor * (1 if a > 0 else -1)
        results = [
            ("int_max", [left, right], max(a, b)),
            ("int_min", [left, right], min(a, b)),
            ("int_abs", [left], abs(a)),
        ]
        results += ("int_div", [left, divisor], quotient), ("int_mod", [left, divisor], a - quotient * divisor)
        if abs(a * b) <= 10**15:
            results.append(("int_times", [left, right], a * b))
        name, operands, value = self.random.choice(results)
        self.add(name, *operands, self.declare(value))

    def element(self):
        names = self.some(2, 8)
        place = self.random.randrange(len(names))
        self.add("array_var_int_element", self.declare(place + 1, 8), names, self.declare(self.values[names[place]]))

    def different(self):
        self.add("sber_all_different", list({self.values[name]: name for name in self.some(2, 12)}.values()))

    def nvalue(self):
        names = self.some(2, 8)
        self.add("sber_nvalue", self.declare(len(set(map(self.values.get, names))), 1), names)

    def lex(self):
        first, second = sorted((self.some(3, 3) for _ in range(2)), key=lambda names: list(map(self.values.get, names)))
        self.add("sber_lex_int", first, second, False)

    def tasks(self):
        """Tasks in the order of their starts, each with a duration that ends by the next start."""
        names = sorted({self.values[name]: name for name in self.some(3, 7)}.values(), key=self.values.get)
        gaps = [self.values[later] - self.values[name] for name, later in pairwise(names)] + [5]
        return names, [self.random.choice([gap, self.random.randint(1, gap), min(gap, 5)]) for gap in gaps]

    def disjunctive(self):
        names, durations = self.tasks()
        self.add("sber_disjunctive", names, durations, [True] * len(names), True)

    def cumulative(self):
        names, durations = self.tasks()
        durations = [duration * self.random.randint(1, 2) for duration in durations]
        tasks = [
            (self.values[name], length, self.random.randint(1, 3))
            for name, length in zip(names, durations, strict=True)
        ]
        peak = max(sum(use for start, length, use in tasks if start <= time < start + length) for time, _, _ in tasks)
        self.add("sber_cumulative", names, durations, [task[2] for task in tasks], [True] * len(names), peak)

    def diffn(self):
        names, widths = self.tasks()
        heights = [self.random.randint(1, 9) for _ in names]
        self.add("sber_diffn", names, [self.some(1, 1)[0] for _ in names], widths, heights, True)

    def text(self):
        """The variable `goal` is to be minimised."""
        weights, names, _ = self.weighted(1, 6)
        weights = [max(min(weight, 9), -9) for weight in weights]
        self.values["goal"] = sum(map(mul, weights, map(self.values.get, names)))
        self.domains["goal"] = -(10**18), 10**18
        self.add("int_lin_eq", [*weights, -1], [*names, "goal"], 0)
        kinds = {
            name: "bool" if name in self.booleans else f"{low}..{high}" for name, (low, high) in self.domains.items()
        }
        selector = self.random.choice(["input_order", "first_fail", "smallest", "dom_w_deg"])
        chooser = self.random.choice(
            ["indomain_min", "indomain_max", "indomain_split", "indomain_random", "outdomain_min"]
        )
        search = f":: int_search({render(self.some(5, 150))},{selector},{chooser},complete)" * self.random.randint(0, 1)
        lines = [f"var {kind}: {name}{' :: output_var' if name == 'goal' else ''};" for name, kind in kinds.items()]
        return "\n".join([*lines, *self.constraints, f"solve {search} minimize goal;\n"])


KINDS = ["linear", "cycle", "disjunction", "function", "element", "different", "nvalue", "lex"]
KINDS += ["disjunctive", "cumulative", "diffn"]


def limit_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))


def run(text, flags):
    """The best cost or None, and the bound on it that was proved."""
    answer = subprocess.run(
        [executable(), "-s", "--verify", "-t", str(MILLISECONDS), *flags, "-"],
        input=text,
        capture_output=True,
        text=True,
        timeout=60,
        preexec_fn=limit_memory if host.CAN_FORK else None,
    )
    assert (answer.returncode, answer.stderr) == (0, ""), f"{flags} {answer.stderr}\n{text}"
    assert float(re.search(r"peakMem=(.*)", answer.stdout)[1]) < MOST_MEGABYTES, f"{flags} filled memory\n{text}"
    assert "UNSATISFIABLE" not in answer.stdout, f"{flags} lost the planted solution\n{text}"
    found, bound = (re.search(pattern, answer.stdout) for pattern in (r"goal = (.*);", r"objectiveBound=(.*)"))
    return found and int(found[1]), bound and int(bound[1])


def planted_model(seed):
    random = random_module.Random(seed)
    planter = Planter(random)
    text = planter.text()
    model = read_model(text)
    assert find_violation(model, lambda variable: planter.values[variable.name]) is None, text
    answers = {" ".join(mode): run(text, [*mode, "-r", str(seed % 100)]) for mode in random.sample(MODES, 3)}
    costs = [planter.values["goal"], *(cost for cost, _ in answers.values() if cost is not None)]
    values = solve_with_cpsat(model, MILLISECONDS / 1000) if host.CAN_FORK else None  # it runs in a fork
    if values and find_violation(model, values.get) is None:  # with values this large, CP-SAT errs too
        costs.append(values[model.objective])
    for mode, (_, bound) in answers.items():
        assert bound is None or bound <= min(costs), f"{mode} proved {bound}, but there is {min(costs)}\n{text}"
    return answers, values and values[model.objective]
