"""The Boolean builtins, as clauses."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.model.data import Term
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, Literal, negation


def post_any(encoder: Encoder, literals: list[Literal], when: Literal, unless: Literal) -> None:
    if when != FALSE:
        encoder.clause([negation(when), *literals])
    if unless != FALSE:
        excuse = negation(unless)
        for literal in literals:
            encoder.clause([excuse, negation(literal)])


def conjunction(encoder: Encoder, literals: list[Literal]) -> Literal:
    """A literal that is true exactly when all of these are."""
    literals = [literal for literal in literals if literal != TRUE]
    if len(literals) <= 1 or FALSE in literals:
        return FALSE if FALSE in literals else literals[0] if literals else TRUE
    together = encoder.new_boolean()
    post_any(encoder, [negation(literal) for literal in literals], negation(together), together)
    return together


def post_different(encoder: Encoder, first: Literal, second: Literal, when: Literal, unless: Literal) -> None:
    for control, other in ((when, second), (unless, negation(second))):
        encoder.clause([negation(control), first, other])
        encoder.clause([negation(control), negation(first), negation(other)])


def clause_of(sides: Callable[..., tuple[list[Term], list[Term]]]) -> Callable[..., None]:
    """The poster of a builtin that is a clause, given its positive and its negative terms by its arguments."""

    def post(encoder: Encoder, *arguments: object, when: Literal, unless: Literal) -> None:
        positive, negative = sides(*arguments)
        literals = [encoder.literal(term) for term in positive] + [negation(encoder.literal(term)) for term in negative]
        post_any(encoder, literals, when, unless)

    return post


def post_xor(encoder: Encoder, left: Term, right: Term, when: Literal, unless: Literal) -> None:
    post_different(encoder, encoder.literal(left), encoder.literal(right), when, unless)


def post_parity(encoder: Encoder, terms: list[Term], when: Literal, unless: Literal) -> None:
    literals = [FALSE, FALSE][len(terms) :] + [encoder.literal(term) for term in terms]
    odd = literals[0]
    for literal in literals[1:-1]:
        so_far = encoder.new_boolean()
        post_different(encoder, odd, literal, so_far, negation(so_far))
        odd = so_far
    post_different(encoder, odd, literals[-1], when, unless)
