"""The one table from FlatZinc name to signature and poster."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.model.data import Constraint, Model
from fzn_backend.model.signatures import check_arguments
from fzn_backend.posting.constraints import (
    arithmetic,
    automata,
    booleans,
    boxes,
    counting,
    elements,
    graphs,
    linears,
    ordering,
    permutations,
    scheduling,
    supports,
    tables,
    tours,
)
from fzn_backend.posting.constraints.literals import COMPARISONS, bind_comparison
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, negation

CASE_PAIRS = 30_000  # The cases that are added when search creeps have at most this many pairs together.
Poster = Callable[..., None]


class ConstraintRow(NamedTuple):
    kinds: tuple[str, ...]  # as model/signatures.py reads them
    poster: Poster
    form: str  # "function", or for a relation "plain", "reif" or "imp"
    negated: bool = False  # the poster enforces the opposite relation


def _on_views(poster: Poster) -> Poster:
    """For a poster that takes views where the constraint has terms."""
    return lambda encoder, *arguments: poster(
        encoder, *[encoder.views(item) if isinstance(item, list) else encoder.view(item) for item in arguments]
    )


# These also come as _reif and _imp. A leading `not` marks the opposite of what the poster enforces.
RELATIONS: dict[str, tuple[str, Poster]] = {
    "int_eq": ("I I", linears.poster_of("int_eq")),
    "int_ne": ("not I I", linears.poster_of("int_eq")),
    "int_le": ("I I", linears.poster_of("int_le")),
    "int_lt": ("I I", linears.poster_of("int_lt")),
    "int_lin_eq": ("i[n] I[n] i", linears.poster_of("int_lin_eq")),
    "int_lin_ne": ("not i[n] I[n] i", linears.poster_of("int_lin_eq")),
    "int_lin_le": ("i[n] I[n] i", linears.poster_of("int_lin_le")),
    "set_in": ("I s", supports.post_set_membership),
    "bool_eq": ("not B B", booleans.post_xor),
    "bool_ne": ("B B", booleans.post_xor),
    "bool_not": ("B B", booleans.post_xor),
    "bool_le": ("B B", booleans.clause_of(lambda a, b: ([b], [a]))),
    "bool_lt": ("not B B", booleans.clause_of(lambda a, b: ([a], [b]))),
    "bool_and": ("not B B", booleans.clause_of(lambda a, b: ([], [a, b]))),
    "bool_or": ("B B", booleans.clause_of(lambda a, b: ([a, b], []))),
    "bool_xor": ("B B", booleans.post_xor),
    "bool_clause": ("B[] B[]", booleans.clause_of(lambda positive, negative: (positive, negative))),
    "array_bool_and": ("not B[]", booleans.clause_of(lambda terms: ([], terms))),
    "array_bool_or": ("B[]", booleans.clause_of(lambda terms: (terms, []))),
    "array_bool_xor": ("B[]", booleans.post_parity),
    "bool_lin_eq": ("i[n] B[n] I", linears.poster_of("bool_lin_eq")),
    "bool_lin_le": ("i[n] B[n] I", linears.poster_of("bool_lin_le")),
}

FUNCTIONS: dict[str, tuple[str, Poster]] = {
    "bool2int": ("B I", linears.poster_of("bool2int")),
    "int_plus": ("I I I", linears.poster_of("int_plus")),
    "int_times": ("I I I", _on_views(arithmetic.post_product)),
    "int_div": ("I I I", _on_views(arithmetic.post_division)),
    "int_mod": ("I I I", _on_views(arithmetic.post_remainder)),
    "int_pow": ("I I I", _on_views(arithmetic.post_power)),
    "int_pow_fixed": ("I i I", _on_views(arithmetic.post_power)),
    "int_min": ("I I I", _on_views(lambda encoder, a, b, result: arithmetic.post_least(encoder, result, [a, b]))),
    "int_max": ("I I I", _on_views(lambda encoder, a, b, result: arithmetic.post_greatest(encoder, result, [a, b]))),
    "int_abs": ("I I", _on_views(arithmetic.post_absolute)),
    "array_int_minimum": ("I I[]", _on_views(arithmetic.post_least)),
    "array_int_maximum": ("I I[]", _on_views(arithmetic.post_greatest)),
    "array_int_element": ("I i[] I", elements.post_element),
    "array_bool_element": ("I b[] B", elements.post_element),
    "array_var_int_element": ("I I[] I", elements.post_element),
    "array_var_bool_element": ("I B[] B", elements.post_element),
    "sber_all_different": ("I[]", permutations.post_all_different),
    "sber_all_different_except": ("I[] s", permutations.post_all_different),
    "sber_circuit": ("I[] i", permutations.post_circuit),
    "sber_subcircuit": ("I[] i", partial(permutations.post_circuit, visits_all=False)),
    "sber_inverse": ("I[] i I[] i", permutations.post_inverse),
    "sber_table_int": ("I[] i[]", tables.post_table),
    "sber_table_bool": ("B[] b[]", tables.post_table),
    "sber_regular": ("I[] s i[] i s", automata.post_regular),
    "sber_regular_nfa": ("I[] s s[] i s", automata.post_regular),
    "sber_cost_regular": ("I[] s i[n] i s i[n] I", automata.post_regular),
    "sber_mdd": ("I[] i[n] s[n] i[n]", automata.post_mdd),
    "sber_mdd_nondet": ("I[] i[n] s[n] i[n]", automata.post_mdd_nondet),
    "sber_cost_mdd": ("I[] i[n] s[n] i[n] i[n] I", automata.post_mdd),
    "sber_nvalue": ("I I[]", counting.post_nvalue),
    "sber_lex_int": ("I[] I[] b", ordering.post_lex),
    "sber_lex_bool": ("B[] B[] b", ordering.post_lex),
    "sber_value_precede": ("i i I[]", ordering.post_value_precede),
    "sber_seq_precede_chain": ("I[]", ordering.post_seq_precede_chain),
    "sber_disjunctive": ("I[n] I[n] B[n] b", scheduling.post_disjunctive),
    "sber_cumulative": ("I[n] I[n] I[n] B[n] I", scheduling.post_cumulative),
    "sber_diffn": ("I[n] I[n] I[n] I[n] b", boxes.post_diffn),
    "sber_diffn_k": ("i I[n] I[n] b", boxes.post_diffn_k),
    "sber_connected": ("i[n] i[n] B[] B[n]", graphs.post_connected),
    "sber_reachable": ("i[n] i[n] I B[] B[n]", graphs.post_reachable),
    "sber_dag": ("i[n] i[n] B[] B[n]", graphs.post_dag),
    "sber_tree": ("i[n] i[n] i[n] B[] B[n] I", graphs.post_tree),
    "sber_arborescence": ("i[n] i[n] i[n] I B[] B[n] I", graphs.post_arborescence),
    "sber_path": ("i[n] i[n] i[n] I I B[] B[n] I b", graphs.post_path),
}

# FlatZinc gives these a control variable without saying _reif.
REIFIED_WITHOUT_SUFFIX = frozenset(["bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or"])


def _rows() -> dict[str, ConstraintRow]:
    rows = {
        name: ConstraintRow(tuple(signature.split()), poster, "function")
        for name, (signature, poster) in FUNCTIONS.items()
    }
    for name, (signature, poster) in RELATIONS.items():
        negated, kinds = signature.startswith("not "), tuple(signature.removeprefix("not ").split())
        rows[name] = ConstraintRow(kinds, poster, "plain", negated)
        for form in ("reif", "imp"):
            rows[f"{name}_{form}"] = ConstraintRow((*kinds, "B"), poster, form, negated)
    return rows


ROWS = _rows()


def row_of(constraint: Constraint) -> ConstraintRow:
    name = constraint.name
    row = ROWS.get(name)
    if row is None:
        cause = f"unknown constraint {name}; compile the model with `minizinc --solver sber`"
        raise UnsupportedError(cause, constraint.line)
    if name in REIFIED_WITHOUT_SUFFIX and (name != "bool_xor" or len(constraint.arguments) != 2):
        return ROWS[name + "_reif"]
    return row


def check_constraints(model: Model, checkpoint: Callable[[], None]) -> None:
    checked: set[tuple[int, str]] = set()
    for count, constraint in enumerate(model.constraints):
        if count & 1023 == 0:
            checkpoint()
        check_arguments(constraint, row_of(constraint).kinds, checked)


def post_constraints(encoder: Encoder) -> None:
    remaining = []
    for count, constraint in enumerate(encoder.simplified.constraints):
        if count & 255 == 0:
            encoder.checkpoint()
        is_bound = constraint.name in COMPARISONS and bind_comparison(encoder, constraint)
        if not is_bound and constraint not in encoder.elements.legs:
            remaining.append(constraint)
    for constraint in remaining:
        encoder.checkpoint()
        try:
            _post(encoder, constraint)
        except InputError as error:
            error.line = constraint.line
            raise
    encoder.strength = ""
    for tour in encoder.structures.tours:
        if not encoder.engine.trail.refuted:
            tours.post_tour(encoder, tour)
    supports.pass_on_holes(encoder)


def post_cases(encoder: Encoder) -> None:
    """Add literals for the ways in which broad variables can be ordered, small constraints first. At the root."""
    pairs = 0
    for size, poster in sorted(encoder.cases, key=lambda case: case[0]):
        pairs += size
        if pairs <= CASE_PAIRS:
            poster()
    encoder.cases.clear()


def _post(encoder: Encoder, constraint: Constraint) -> None:
    _, poster, form, negated = row_of(constraint)
    arguments: tuple[Any, ...] = constraint.arguments
    encoder.constraint = constraint
    encoder.strength = "" if constraint.strength and encoder.elements.is_subscript(constraint) else constraint.strength
    if form == "function":
        poster(encoder, *arguments)
        return
    when, unless = TRUE, FALSE
    if form != "plain":
        when, arguments = encoder.literal(arguments[-1]), arguments[:-1]
        way = encoder.simplified.one_way.get(constraint)
        when, unless = FALSE if way is False else when, negation(when) if form == "reif" and not way else FALSE
    if negated:
        when, unless = unless, when
    poster(encoder, *arguments, when=when, unless=unless)
