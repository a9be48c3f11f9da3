"""The float constraints of FlatZinc: their signatures, and those that are only short for others."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf, isfinite

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.model.data import Constraint, FloatVariable, Model, Term, Variable
from fzn_backend.model.integer_set import BOOLEAN

CURVES = "exp ln log2 log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
# Of on_restart: the second float is the first one's value in an earlier run. Each becomes a directive.
COPIES = {f"sber_on_restart_{name}_float": f"sber_on_restart_{name}" for name in ("sol", "last_val")}
DOUBTFUL_LESS = "float_lt_doubtful"  # a `<` with a constant that may also be meant as `<=`
# As model/signatures.py, with f for a float and F for one that may be a variable. A result is marked with =.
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
        for kind, operands in (("", "F F"), ("lin_", "f[] F[] f"))
        for relation in ("eq", "ne", "le", "lt")
        for suffix, control in (("", ""), ("_reif", " B"), ("_imp", " B"))
    },
}


def plain_float_constraints(model: Model) -> list[Constraint]:
    """Checked, and with the short forms written out. The model gets the variables that this needs."""
    return [own for constraint in model.float_constraints for own in _written_out(model, _checked(constraint))]


def _checked(constraint: Constraint) -> Constraint:
    name, arguments = constraint.name, constraint.arguments
    if name not in SIGNATURES:
        raise UnsupportedError(
            f"unknown constraint {name}; compile the model with `minizinc --solver sber`", constraint.line
        )
    kinds = SIGNATURES[name].replace("=", "").split()
    is_right = len(arguments) == len(kinds) and all(map(_fits, arguments, kinds))
    if not is_right or ("_lin_" in name and len(arguments[0]) != len(arguments[1])):
        raise InputError(f"the arguments of {name} do not have the types and lengths that it takes", constraint.line)
    return constraint


def _fits(value: object, kind: str) -> bool:
    if kind[0] not in "fF":
        return (
            value.is_boolean or kind == "I"
            if isinstance(value, Variable)
            else isinstance(value, int if kind == "I" else bool)
        )
    if len(kind) > 1:
        return isinstance(value, list) and all(_fits(member, kind[0]) for member in value)
    return (isinstance(value, int | float) and isfinite(value)) or (kind == "F" and isinstance(value, FloatVariable))


def _written_out(model: Model, constraint: Constraint) -> Iterator[Constraint]:
    name, arguments, line = constraint.name, constraint.arguments, constraint.line

    def boolean() -> Variable:
        model.variables.append(Variable("X_INTRODUCED_FLOAT", len(model.variables), BOOLEAN, True))
        return model.variables[-1]

    if name == "float_in":
        yield Constraint("float_dom", (arguments[0], list(arguments[1:])), line)
    elif name == "float_in_reif":
        (term, low, high, control), sides = arguments, [boolean(), boolean()]
        model.constraints.append(Constraint("array_bool_and", (sides, control), line))
        yield Constraint("float_le_reif", (low, term, sides[0]), line)
        yield Constraint("float_le_reif", (term, high, sides[1]), line)
    elif name in ("float_floor", "float_ceil", "float_round"):
        model.floats.append(whole := FloatVariable("X_INTRODUCED_FLOAT", -inf, inf))
        yield Constraint("int2float", (arguments[1], whole), line)
        # The least of the float less the whole number, or for a negative sign the greatest.
        cases: list[tuple[float, float, Term]] = [(1.0 if name == "float_floor" else -1.0, 0.0, True)]
        if name == "float_round":
            cases = [(1.0, -0.5, boolean()), (-1.0, -0.5, boolean())]
            yield Constraint("float_le_reif", (0.0, arguments[0], cases[0][2]), line)
            model.constraints.append(Constraint("bool_not", (cases[0][2], cases[1][2]), line))
        for sign, least, case in cases:
            yield Constraint("float_lin_le_imp", ([-sign, sign], [arguments[0], whole], -least, case), line)
            yield Constraint("float_lin_lt_imp", ([sign, -sign], [arguments[0], whole], least + 1, case), line)
    else:
        yield constraint
