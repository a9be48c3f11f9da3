"""Models that lead floating point astray, as the compiler hands them over, judged in exact arithmetic.

A verdict may be missing if a warning says why, but it may never be wrong. Each trial returns whether it had one.
"""

import operator
import re
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise, product
from math import prod
from random import Random

from compilers import flatten
from real_checks import real_options

import fzn_backend
from fzn_backend import Status

COMPLETE = (Status.OPTIMAL, Status.ALL_SOLUTIONS, Status.UNSATISFIABLE, Status.UNBOUNDED)
RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge}
RELATIONS[">"] = operator.gt
DIGITS = Context(prec=60)
TIE = Decimal("1e-45")  # numbers this close are equal at that precision
BLUR = Decimal("1e-13")  # relative to the terms; the compiler's own arithmetic may reverse a closer comparison
TOLERANCE = Fraction(1, 10**6)
TIME_LIMIT = 2000
ENTRIES = Fraction(9, 10), Fraction(1, 2)


def text_of(number):
    """A decimal as a float of MiniZinc."""
    text = f"{DIGITS.divide(*map(Decimal, Fraction(number).as_integer_ratio())):f}"
    return f"({text}{'' if '.' in text else '.0'})"


def tenths(random, low, high):
    return Fraction(random.randint(10 * low, 10 * high), 10)


class Case:
    def __init__(self, random, model):
        self.flatzinc = flatten("installed", model)[0]
        self.options = real_options(random) | {"time_limit": TIME_LIMIT}
        self.text = f"{self.options}\n{model}"

    def solve(self, **options):
        result = fzn_backend.solve(self.flatzinc, **self.options, **options)
        self.text += f"\n{result.status} {result.solution} {result.warnings}"
        is_explained = result.warnings or result.statistics["solveTime"] + result.statistics["initTime"] > 1
        assert result.status is not Status.UNKNOWN or is_explained, self.text
        return result

    def solutions(self):
        """Returns the solutions, and whether the solver says that there are no others."""
        found = [result.solution for result in fzn_backend.solutions(self.flatzinc, **self.options)]
        self.text += f"\n{found}"
        result = self.solve(all_solutions=True)
        return found, result.status in COMPLETE and result.statistics["solutions"] == len(found)


def big_m_discs(seed):
    """The farthest point in some direction, in one of several discs that big Ms choose among, perhaps far out."""
    random = Random(seed)
    offset, big = random.choice([0, 0, 0, 10**3, 10**6, 10**8]), 10 ** random.randint(3, 12)
    discs = [(tenths(random, -6, 6), tenths(random, -6, 6), tenths(random, 1, 3)) for _ in range(random.randint(1, 3))]
    a, b, length = random.choice([(3, 4, 5), (-5, 12, 13), (1, 0, 1), (-8, -15, 17)])
    model = f"var {offset - 10}.0..{offset + 10}.0: x; var -10.0..10.0: y; array [1..{len(discs)}] of var 0..1: b;"
    for place, (across, up, radius) in enumerate(discs, 1):
        dx, dy = f"(x - {text_of(offset + across)})", f"(y - {text_of(up)})"
        square = random.choice([f"{dx} * {dx} + {dy} * {dy}", f"pow({dx}, 2) + pow({dy}, 2)"])
        excuse = random.choice([f"(1 - b[{place}])", f"(sum(b) - b[{place}])"])
        escape = random.choice(["", "", " \\/ y * y + y * y * y * y < -1"])  # a false disjunct has the row reified
        model += f"\nconstraint {square} <= {text_of(radius**2)} + {big}.0 * {excuse}{escape};"
    case = Case(random, model + f"\nconstraint sum(b) = 1; solve maximize {a} * x + {b} * y;")
    result = case.solve()
    best = max(a * (offset + across) + b * up + length * radius for across, up, radius in discs)
    assert result.status not in (Status.UNSATISFIABLE, Status.UNBOUNDED), case.text
    if result.solution:
        x, y = Fraction(result["x"]), Fraction(result["y"])
        excess = min((x - offset - across) ** 2 + (y - up) ** 2 - radius**2 for across, up, radius in discs)
        assert excess <= 10 * TOLERANCE + offset * Fraction(1, 10**13), case.text
    if result.status is Status.OPTIMAL:
        assert a * x + b * y >= best - 500 * TOLERANCE - abs(best) * Fraction(2, 10**12), f"{float(best)}\n{case.text}"
    return result.status is Status.OPTIMAL


def random_term(random):
    """A random expression of the integers n and m: its text, and its value."""
    a, b = (Decimal(random.randint(1, 400)) / random.choice([10, 100]) for _ in range(2))
    far = random.choice([10**3, 10**6, 10**9, 10**11])
    terms = [
        (f"{text_of(a)} * n + {text_of(b)} * m", lambda n, m: a * n + b * m),
        (f"{text_of(a)} * n", lambda n, m: a * n),
        ("n / m", lambda n, m: n / m),
        (f"n / 3 + {text_of(b)} * m", lambda n, m: n / 3 + b * m),
        (f"sqrt(n) + {text_of(b)} * m", lambda n, m: n.sqrt() + b * m),
        (f"sqrt({far} + n)", lambda n, m: (far + n).sqrt()),
        ("ln(n) + ln(m)", lambda n, m: (n * m).ln()),
        (f"pow({text_of(a)}, 1.0 / m)", lambda n, m: a ** (1 / m)),
        (f"pow({text_of(a)}, 2.0 / m) * n", lambda n, m: a ** (2 / m) * n),
        ("pow(int2float(n), 3.0 / m)", lambda n, m: n ** (3 / m)),
        ("pow(int2float(m), n / 4)", lambda n, m: m ** (n / 4)),
    ]
    return random.choice(terms)


def near_ties(seed):
    """A comparison that some integers meet exactly or all but exactly, perhaps with a large sum on both sides."""
    random = Random(seed)
    domains = [range(1, random.randint(3, 7)), range(1, random.choice([4, 6, 41]))]
    with localcontext(DIGITS):
        text, value_of = random_term(random)
        values = {point: value_of(*map(Decimal, point)) for point in product(*domains)}
        n, m = random.choice(list(values))
        planted = re.sub(r"\bm\b", str(m), re.sub(r"\bn\b", str(n), text))
        step = random.choice([0, 0, 1, -1]) * Decimal(10) ** -random.randint(6, 11)
        opening = (
            Decimal(random.randrange(10 ** random.randint(3, 10))) / 100 if not step and random.random() < 0.6 else 0
        )
        limit, size = values[n, m] + step, abs(values[n, m]) + opening
        if any(TIE < abs(value - limit) < BLUR * size for value in values.values()):
            return False
        if opening and values[n, m] in (min(values.values()), max(values.values())):
            return False  # the compiler would decide it from its own rounded bounds
        symbol, relation = random.choice(list(RELATIONS.items()))
        is_reified = random.random() < 0.3 or symbol == "!="
        expected = {
            point
            for point, value in values.items()
            if relation(limit if abs(value - limit) <= TIE else value, limit) or (is_reified and sum(point) == 2)
        }
    shift = f"{text_of(opening)} + " if opening else ""
    model = f"var 1..{domains[0][-1]}: n; var 1..{domains[1][-1]}: m;\n"
    model += f"constraint {shift}{text} {symbol} {shift}{planted} + {text_of(step)}"
    case = Case(random, model + (" \\/ n + m = 2;" if is_reified else ";") + " output [show([n, m])];")
    found, is_complete = case.solutions()
    points = {(solution["n"], solution["m"]) for solution in found}
    tolerated = {point for point in values if symbol == "=" and abs(values[point] - limit) <= TOLERANCE / 100}
    assert points <= expected | tolerated and (points >= expected or not is_complete), (
        f"{points ^ expected}\n{case.text}"
    )
    return is_complete


def extreme_values(seed):
    """The compiler's rounded bounds cut off nothing, but a `!=` that it has turned into a bound does."""
    random = Random(seed)
    a, b, c = (Fraction(random.randint(1, 99), random.choice([10, 100])) for _ in range(3))
    divisor, tops = random.choice([3, 4, 5, 7, 10, 49]), [random.randint(2, 7), random.randint(2, 5)]
    text, value_of = random.choice(
        [
            (f"n / {divisor}", lambda n, m: Fraction(n, divisor)),
            (f"{text_of(a)} * n + {text_of(b)} * m - {text_of(c)}", lambda n, m: a * n + b * m - c),
            (f"({text_of(a)} * n + {text_of(b)}) / {divisor}", lambda n, m: (a * n + b) / divisor),
            (f"({text_of(a)} * n) * (m + {text_of(b)})", lambda n, m: a * n * (m + b)),
            ("n / m", lambda n, m: Fraction(n, m)),
            (f"max({text_of(a)} * n, m + {text_of(c)})", lambda n, m: max(a * n, m + c)),
            (f"[{text_of(a)}, {text_of(b)}, {text_of(c)}, 0.9, 0.5][m]", lambda n, m: [a, b, c, *ENTRIES][m - 1]),
        ]
    )
    values = {point: value_of(*point) for point in product(*(range(1, top + 1) for top in tops))}
    model = f"var 1..{tops[0]}: n; var 1..{tops[1]}: m; var -999.0..999.0: f; output [show([n, m]), show(f)];"
    model += f"constraint f = {text};"
    case = Case(random, model)
    extreme = random.choice([min, max])(values.values())
    # After longer arithmetic, the compiler's rounding could have left the same bound.
    if text.startswith(("n", "[")) and 100 % extreme.denominator == 0:
        stated = Case(random, model + f"constraint f != {text_of(extreme)};")
        if declarations_of(stated) != declarations_of(case):  # it may be lost in print
            case, values = stated, {point: value for point, value in values.items() if value != extreme}
    found, is_complete = case.solutions()
    points = {(solution["n"], solution["m"]) for solution in found}
    assert points == set(values) if is_complete else points <= set(values), case.text
    return is_complete


def declarations_of(case):
    return [line for line in case.flatzinc.splitlines() if line.startswith("var")]


def narrow_windows(seed):
    """Events in strict order between two large numbers that are close, or equal, or the wrong way round."""
    random = Random(seed)
    start = random.choice([1750000000, 86400, 1, 10**12]) + Fraction(random.choice([0, 0, 25, 37]), 100)
    digits = len(str(int(start)))
    width = random.choice([1, 1, 1, 1, 0, -1]) * random.randint(1, 9) * Fraction(10) ** (digits - random.randint(6, 14))
    names = ["first", *(f"e{place}" for place in range(random.randint(1, 3))), "last"]
    domain = random.choice(["float", f"0.0..{text_of(2 * start)}"])
    model = "".join(f"var {domain}: {name};" for name in names)
    model += f"constraint first = {text_of(start)} /\\ last = {text_of(start + width)};"
    model += "".join(f"constraint {earlier} < {later};" for earlier, later in pairwise(names))
    case = Case(random, model)
    result = case.solve()
    assert result.status is not (Status.UNSATISFIABLE if width > 0 else Status.SATISFIED), case.text
    if result.solution:
        times = [start, *(Fraction(result[name]) for name in names[1:-1]), start + width]
        assert all(earlier < later for earlier, later in pairwise(times)), case.text
    return result.status is not Status.UNKNOWN


def close_roots(seed):
    """All roots of a polynomial, or all the cases of a disjunction, some of which are very close."""
    random = Random(seed)
    roots = [tenths(random, -2, 2) * random.choice([0, 1, 1, 100])]
    for _ in range(random.randint(1, 2)):
        roots.append(roots[-1] + random.randint(1, 9) * Fraction(1, 10 ** random.randint(0, 9)))
    factors = [f"(x - {text_of(root)})" for root in roots]
    forms = [
        f"{' * '.join(factors)} = 0.0",
        " \\/ ".join(f"{factor} * (y + 2.0) = 0.0" for factor in factors) + "; constraint y = x / 300.0",
        f"{' * '.join(factors).replace('x', '(x + y)', 1)} = y /\\ y * (2.0 + x / 300.0) = 0.0",
    ]
    if len(roots) == 2 and all((root * 10**5).denominator == 1 and abs(root) < 9 for root in roots):
        forms.append(f"x * x - {text_of(sum(roots))} * x + {text_of(prod(roots))} = 0.0")
    case = Case(random, f"var -250.0..250.0: x; var -1.0..1.0: y; constraint {random.choice(forms)}; output [show(x)];")
    found, is_complete = case.solutions()
    values = sorted(Fraction(solution["x"]) for solution in found)
    if is_complete:
        least = min(later - earlier for earlier, later in pairwise(roots))
        assert len(values) == len(roots), case.text
        assert all(abs(value - root) < least / 4 for value, root in zip(values, roots, strict=True)), case.text
    assert all(any(abs(value - root) < Fraction(1, 1000) for root in roots) for value in values), case.text
    return is_complete


def parallel_rows(seed):
    """A cycle of rows whose factors multiply to 1 or very nearly, which decides whether they ever meet."""
    random = Random(seed)
    step = Fraction(random.randint(1, 3), 10 ** random.randint(3, 11))
    factors = random.choice([[1 + step, 1 - step], [1 + step, 1], [1 - step, 1], [1, 1], [2 + step, Fraction(1, 2)]])
    factors += random.choice([[], [], [Fraction(5, 4), Fraction(4, 5)], [10, Fraction(1, 10)]])
    random.shuffle(factors)
    count, gain, is_floor = len(factors), prod(factors), random.random() < 0.5
    model = f"array [0..{count - 1}] of var float: x; constraint x[0] >= 0.0;"
    for place, factor in enumerate(factors):
        constant = (1 if is_floor else -1) * (place == 0)
        model += f"constraint x[{place}] >= {text_of(factor)} * x[{(place + 1) % count}] + {constant};"
    # The rows add up to (1 - gain) * x[0] >= 1, or >= -1.
    case = Case(random, model + ("solve satisfy;" if is_floor else "solve maximize x[0];"))
    result = case.solve()
    if is_floor:
        assert result.status is not Status.UNSATISFIABLE or gain >= 1, case.text
    elif gain <= 1:
        assert result.status not in (Status.OPTIMAL, Status.UNSATISFIABLE), case.text
    else:
        assert result.status not in (Status.UNBOUNDED, Status.UNSATISFIABLE), case.text
        assert result.status is not Status.OPTIMAL or result.objective >= (1 - 2 * TOLERANCE) / (gain - 1), case.text
    if is_floor and gain >= 1:
        assert not result.solution, case.text
    return result.status in COMPLETE or (is_floor and bool(result.solution))


TRAPS = [big_m_discs, near_ties, extreme_values, narrow_windows, close_roots, parallel_rows]
