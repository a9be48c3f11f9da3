"""The float constraints of FlatZinc: their signatures, and those that are only short for others."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from fzn_backend.base.errors import UnsupportedError
from fzn_backend.model.data import Constraint, FloatVariable, Model, Term, Variable
from fzn_backend.model.integer_set import BOOLEAN, IntegerSet
from fzn_backend.model.signatures import check_arguments

CURVES = "exp ln log2 log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
# Of on_restart: the second float is the first one's value in an earlier run. Each becomes a directive.
COPIES = {f"sber_on_restart_{name}_float": f"sber_on_restart_{name}" for name in ("sol", "last_val")}
DOUBTFUL_LESS = "float_lt_doubtful"  # a `<` with a constant that may also be meant as `<=`
# As in model/signatures.py. A result is marked with =.
SIGNATURES = {
    "int2float": "I =F",
    "float_plus": "F F F",
    "float_times": "F F =F",
    "float_div": "F F =F",
    "float_pow": "F F =F",
    "float_abs": "F =F",
    "float_min": "F F =F",
    "float_max": "F F =F",
    "array_float_minimum": "=F F[]",
    "array_float_maximum": "=F F[]",
    "array_float_element": "I f[] =F",
    "array_var_float_element": "I F[] =F",
    **dict.fromkeys(COPIES, "F F"),
    DOUBTFUL_LESS: "F F",
    "float_dom": "F f[]",
    "float_in": "F f f",
    "float_in_reif": "F f f B",
    **dict.fromkeys(["float_floor", "float_ceil", "float_round"], "F I"),
    **{f"float_{name}": "F =F" for name in CURVES.split()},
    **{
        f"float_{kind}{relation}{suffix}": operands + control
        for kind, operands in (("", "F F"), ("lin_", "f[n] F[n] f"))
        for relation in ("eq", "ne", "le", "lt")
        for suffix, control in (("", ""), ("_reif", " B"), ("_imp", " B"))
    },
}


def plain_float_constraints(model: Model) -> list[Constraint]:
    """Checked, and with the short forms written out. The model gets the variables that this needs."""
    constraints: list[Constraint] = []
    checked: set[tuple[int, str]] = set()
    for constraint in model.float_constraints:
        if constraint.name not in SIGNATURES:
            cause = f"unknown constraint {constraint.name}; compile the model with `minizinc --solver sber`"
            raise UnsupportedError(cause, constraint.line)
        check_arguments(constraint, tuple(SIGNATURES[constraint.name].replace("=", "").split()), checked)
        constraints += _written_out(model, constraint)
    return constraints


def new_variable(model: Model, domain: IntegerSet = BOOLEAN, name: str = "X_INTRODUCED_FLOAT") -> Variable:
    """By default a Boolean."""
    model.variables.append(Variable(name, len(model.variables), domain, is_boolean=domain is BOOLEAN))
    return model.variables[-1]


def _written_out(model: Model, constraint: Constraint) -> Iterator[Constraint]:
    name, arguments, line = constraint.name, constraint.arguments, constraint.line
    if name == "float_in":
        yield Constraint("float_dom", (arguments[0], list(arguments[1:])), line)
    elif name == "float_in_reif":
        (term, low, high, control), sides = arguments, [new_variable(model), new_variable(model)]
        model.constraints.append(Constraint("array_bool_and", (sides, control), line))
        yield Constraint("float_le_reif", (low, term, sides[0]), line)
        yield Constraint("float_le_reif", (term, high, sides[1]), line)
    elif name in ("float_floor", "float_ceil", "float_round"):
        model.floats.append(whole := FloatVariable("X_INTRODUCED_FLOAT", -inf, inf))
        yield Constraint("int2float", (arguments[1], whole), line)
        # In each case, the sign times the float less the whole number lies from `least` to below `least + 1`.
        cases: list[tuple[float, float, Term]] = [(1.0 if name == "float_floor" else -1.0, 0.0, True)]
        if name == "float_round":
            cases = [(1.0, -0.5, new_variable(model)), (-1.0, -0.5, new_variable(model))]
            yield Constraint("float_le_reif", (0.0, arguments[0], cases[0][2]), line)
            model.constraints.append(Constraint("bool_not", (cases[0][2], cases[1][2]), line))
        for sign, least, case in cases:
            yield Constraint("float_lin_le_imp", ([-sign, sign], [arguments[0], whole], -least, case), line)
            yield Constraint("float_lin_lt_imp", ([sign, -sign], [arguments[0], whole], least + 1, case), line)
    else:
        yield constraint
