"""The names that other tools write for constraints which sber has, with or without `fzn_` in front.

Each has the signature and the meaning of MiniZinc's standard library, where an array counts from 1.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fzn_backend.model.data import Constraint
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.signatures import check_arguments

Reading = tuple[str, str, Callable[..., tuple[Any, ...]]]  # a signature, sber's name, and what makes its arguments


def _same(*arguments: Any) -> tuple[Any, ...]:
    return arguments


def _then(*further: object) -> Callable[..., tuple[Any, ...]]:
    return lambda *arguments: (*arguments, *further)


def _swapped(first: Any, second: Any, *rest: Any) -> tuple[Any, ...]:
    return second, first, *rest


def _at_least(excess: int) -> Callable[..., tuple[Any, ...]]:
    return lambda weights, terms, total, *rest: ([-weight for weight in weights], terms, -total - excess, *rest)


READINGS: dict[str, Reading] = {
    "all_different_int alldifferent_int all_different alldifferent": ("I[]", "sber_all_different", _same),
    "alldifferent_except all_different_except": ("I[] s", "sber_all_different_except", _same),
    "alldifferent_except_0 all_different_except_0": ("I[]", "sber_all_different_except", _then(IntegerSet.of([0]))),
    "circuit": ("I[]", "sber_circuit", _then(1)),
    "subcircuit": ("I[]", "sber_subcircuit", _then(1)),
    "inverse": ("I[] I[]", "sber_inverse", lambda forth, back: (forth, 1, back, 1)),
    "table_int table": ("I[] i[]", "sber_table_int", _same),
    "table_bool": ("B[] b[]", "sber_table_bool", _same),
    "regular": (
        "I[] i i i[] i s",
        "sber_regular",
        lambda terms, _, symbols, *rest: (terms, IntegerSet.between(1, symbols), *rest),
    ),
    "nvalue": ("I I[]", "sber_nvalue", _same),
    "lex_less_int": ("I[] I[]", "sber_lex_int", _then(True)),
    "lex_lesseq_int": ("I[] I[]", "sber_lex_int", _then(False)),
    "lex_less_bool": ("B[] B[]", "sber_lex_bool", _then(True)),
    "lex_lesseq_bool": ("B[] B[]", "sber_lex_bool", _then(False)),
    "value_precede_int": ("i i I[]", "sber_value_precede", _same),
    "seq_precede_chain_int": ("I[]", "sber_seq_precede_chain", _same),
    "disjunctive": ("I[n] I[n]", "sber_disjunctive", lambda *tasks: (*tasks, [True] * len(tasks[0]), False)),
    "disjunctive_strict": ("I[n] I[n]", "sber_disjunctive", lambda *tasks: (*tasks, [True] * len(tasks[0]), True)),
    "cumulative": (
        "I[n] I[n] I[n] I",
        "sber_cumulative",
        lambda *given: (*given[:3], [True] * len(given[0]), given[3]),
    ),
    "diffn": ("I[n] I[n] I[n] I[n]", "sber_diffn", _then(True)),
    "diffn_nonstrict": ("I[n] I[n] I[n] I[n]", "sber_diffn", _then(False)),
    "maximum_int": ("I I[]", "array_int_maximum", _same),
    "minimum_int": ("I I[]", "array_int_minimum", _same),
    "int_minus": ("I I I", "int_plus", lambda first, second, result: (second, result, first)),
    "int_negate": ("I I", "int_plus", _then(0)),
}
RELATIONS: dict[str, Reading] = {
    "int_ge": ("I I", "int_le", _swapped),
    "int_gt": ("I I", "int_lt", _swapped),
    "bool_ge": ("B B", "bool_le", _swapped),
    "bool_gt": ("B B", "bool_lt", _swapped),
    "int_lin_ge": ("i[n] I[n] i", "int_lin_le", _at_least(0)),
    "int_lin_gt": ("i[n] I[n] i", "int_lin_le", _at_least(1)),
    "int_lin_lt": (
        "i[n] I[n] i",
        "int_lin_le",
        lambda weights, terms, total, *rest: (weights, terms, total - 1, *rest),
    ),
}
STANDARD_NAMES: dict[str, Reading] = {
    prefix + name: reading for names, reading in READINGS.items() for name in names.split() for prefix in ("", "fzn_")
} | {
    name + form: (f"{signature} B" if form else signature, ours + form, make)
    for name, (signature, ours, make) in RELATIONS.items()
    for form in ("", "_reif", "_imp")
}


def in_our_terms(constraint: Constraint) -> Constraint:
    signature, name, make = STANDARD_NAMES[constraint.name]
    check_arguments(constraint, tuple(signature.split()), set())
    return Constraint(name, make(*constraint.arguments), constraint.line, constraint.defines, constraint.strength)
