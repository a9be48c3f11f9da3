"""Several remainders of one wide variable, in the ways that models write them, against a sieve."""

import random as random_module
from math import lcm

from driver import check_explanations
from random_models import render

import fzn_backend
from fzn_backend import Status

FORMS = ["remainder", "quotient", "equation", "shifted", "product"]


def truncated(value, modulus):
    """Its remainder, with the sign of the dividend."""
    return value % modulus if value >= 0 else -(-value % modulus)


def remainders_model(low, high, conditions, goal):
    """A condition is a form, a modulus, and the least and the greatest remainder."""
    declarations, constraints, reach = [f"var {low}..{high}: x :: output_var;"], [], max(-low, high) + 9

    def post(name, *arguments):
        constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    for place, (form, modulus, least, most) in enumerate(conditions):
        rest, other, divisor = f"r{place}", f"q{place}", f"m{place}"
        declarations += [f"var {least}..{most}: {rest};"]
        if form not in ("remainder", "product"):
            declarations.append(f"var {-reach}..{reach}: {other};")
        if form == "remainder":
            post("int_mod", "x", modulus, rest)
        elif form == "product":
            declarations.append(f"var {modulus}..{modulus + 1}: {divisor};")
            post("int_mod", "x", divisor, rest)
            post("int_le", divisor, modulus)
        elif form == "shifted":
            post("int_plus", "x", 7, other)
            post("int_mod", other, modulus, rest)
        else:
            post("int_lin_eq", [1, -modulus, -1], ["x", other, rest], 0)
        if form == "quotient":
            post("int_div", "x", modulus, other)
    return "\n".join([*declarations, *constraints, f"solve {goal};"])


def meets(value, form, modulus, least, most):
    if form == "equation":
        return (value - least) % modulus <= most - least
    return least <= truncated(value + 7 * (form == "shifted"), modulus) <= most


def assignment(value, conditions):
    """The values of all the variables, in the order of their declaration."""
    values = [value]
    for form, modulus, least, _ in conditions:
        rest = least + (value - least) % modulus if form == "equation" else truncated(value, modulus)
        others = {
            "remainder": [rest],
            "product": [rest, modulus],
            "shifted": [truncated(value + 7, modulus), value + 7],
        }
        values += others.get(form, [rest, (value - rest) // modulus])
    return values


def sieved(low, high, conditions):
    """The values that meet all the conditions. Each in turn thins out the residue classes of the earlier ones."""
    classes, period = [0], 1
    for form, modulus, least, most in conditions:
        longer = lcm(period, modulus)
        values = (value for first in classes for value in range(first, min(longer, high - low + 1), period))
        classes = [
            value for value in values if (low + value + 7 * (form == "shifted") - least) % modulus <= most - least
        ]
        period = longer
    values = (value for first in classes for value in range(low + first, high + 1, period))
    return sorted(value for value in values if all(meets(value, *condition) for condition in conditions))


def several_remainders(seed):
    """Returns how many solutions there are."""
    random = random_module.Random(seed)
    moduli = [random.randint(4, random.choice([12, 300, 300, 3000])) for _ in range(random.randint(3, 6))]
    reach = lcm(*moduli) * random.choice([1, 3]) % 10**17
    low, high = random.choice([(0, reach), (-reach, 0), (-reach, reach), (reach // 2, reach)])
    planted, conditions = random.randint(low, high), []
    for modulus in moduli:
        form = random.choice(FORMS)
        rest = truncated(planted + 7 * (form == "shifted"), modulus) + (random.random() < 0.1)
        conditions.append((form, modulus, rest - random.choice([0, 0, 0, 1]), rest + random.choice([0, 0, 0, 2])))
    values = sieved(low, high, conditions)
    for goal, best in (("minimize x", values[:1]), ("maximize x", values[-1:])):
        text = remainders_model(low, high, conditions, goal)
        result = fzn_backend.solve(text, verify=True, time_limit=20_000, random_seed=seed)
        expected = (Status.OPTIMAL, *best) if best else (Status.UNSATISFIABLE, None)
        assert (result.status, result.objective) == expected, text
    some = [assignment(value, conditions) for value in random.sample(values, min(len(values), 30))]
    check_explanations(remainders_model(low, high, conditions, "satisfy"), some, seed, dives=4, learning="basic")
    return len(values)


def equal_remainders(seed):
    """The moduli share one remainder, which is a decision."""
    random = random_module.Random(seed)
    moduli, shifts = [random.randint(20, 400) for _ in range(4)], [random.choice([0, 0, 1, 30]) for _ in range(4)]
    low, high = random.randint(0, 900), lcm(*moduli) + random.randint(-500, 500)
    text = f"var {low}..{high}: x :: output_var; var 0..{min(moduli) - 1}: r;"
    text += "".join(f"var 0..{high}: q{place};" for place in range(4))
    for place, (modulus, shift) in enumerate(zip(moduli, shifts, strict=True)):
        text += f"constraint int_lin_eq([1,{-modulus},-1],[x,q{place},r],{shift});"
    solutions = [
        (value, rest, *((value - rest - shift) // modulus for modulus, shift in zip(moduli, shifts, strict=True)))
        for rest in range(min(moduli))
        for value in sieved(
            max(low, rest + max(shifts)),
            high,
            [("equation", modulus, rest + shift, rest + shift) for modulus, shift in zip(moduli, shifts, strict=True)],
        )
    ]
    result = fzn_backend.solve(text + "solve minimize x;", verify=True, time_limit=20_000)
    expected = (Status.OPTIMAL, min(solutions)[0]) if solutions else (Status.UNSATISFIABLE, None)
    assert (result.status, result.objective) == expected, text
    check_explanations(text + "solve satisfy;", solutions, seed, dives=4, learning="basic")
    return len(solutions)
