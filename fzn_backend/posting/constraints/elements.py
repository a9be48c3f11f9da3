"""Array lookups: short ones over the literals of their index, long ones on its bounds."""

from __future__ import annotations

from math import prod

from fzn_backend.base import tuning
from fzn_backend.engine.propagators.element import ElementBounds
from fzn_backend.engine.propagators.long_element import Entries, LongElement
from fzn_backend.model.data import Term, Variable
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.model.presolve.tours import solved_for
from fzn_backend.posting.constraints.linears import Terms, gather, plain_variable, post_equal, shifted_variable
from fzn_backend.posting.constraints.supports import post_lookup, post_member
from fzn_backend.posting.encoder import Encoder, View, negation

PAIRED_ENTRIES = 4  # An element of variables passes on holes if it has at most this many entries.


def post_element(encoder: Encoder, index_term: Term, entry_terms: list[Term], result_term: Term) -> None:
    index, result = encoder.view(index_term), encoder.view(result_term)
    post_member(encoder, index, IntegerSet.between(1, len(entry_terms)))
    if encoder.engine.trail.refuted:
        return
    if encoder.size(index) > max(encoder.elements.longest, 1):
        _post_long_element(encoder, index_term, entry_terms, result)
        return
    places = encoder.values(index)
    choices = encoder.each_equals(index, places)
    entries = [encoder.view(entry_terms[place - 1]) for place in places]
    spans = [encoder.bounds(entry) for entry in entries]
    if all(low == high for low, high in spans):
        post_lookup(encoder, choices, [low for low, _ in spans], result)
    elif len(entries) == 1:
        post_equal(encoder, [1, -1], [entries[0], result], 0)
    elif encoder.size(result) == 1:
        (value,) = encoder.values(result)
        for choice, entry in zip(choices, entries, strict=True):
            encoder.clause([negation(choice), encoder.equals(entry, value)])
        encoder.clause(choices)
    else:
        encoder.lookups.append((choices, entries, result))
        if len(entries) <= PAIRED_ENTRIES:
            for choice, entry in zip(choices, entries, strict=True):
                if encoder.size(entry) > 1:
                    encoder.equalities.append((entry, result, choice))
                elif encoder.size(result) <= tuning.SMALL_DOMAIN:
                    encoder.clause([negation(choice), encoder.equals(result, encoder.bounds(entry)[0])])
        variables = [plain_variable(encoder, entry) for entry in entries]
        encoder.engine.install(ElementBounds(encoder.engine, plain_variable(encoder, result), choices, variables))


def _post_long_element(encoder: Encoder, index: Term, terms: list[Term], result: View) -> None:
    arrays = encoder.derived.entries
    encoder.steps += min(encoder.size(encoder.view(index)), tuning.ELEMENT_VALUES) // 4  # for the budget of set-ups
    if id(terms) not in arrays:
        entries = [
            shifted_variable(encoder, encoder.view(term))
            if isinstance(term, Variable)
            else (0, max(min(term, LIMIT + 1), -LIMIT - 1))
            for term in terms
        ]
        is_constant = not any(variable for variable, _ in entries)
        constants = encoder.simplified.shared_entries if is_constant else {}
        arrays[id(terms)] = constants.get(id(terms)) or Entries(entries)
        constants[id(terms)] = arrays[id(terms)]
    strides, base = _subscripts(encoder, index, len(terms))
    element = LongElement(encoder.engine, arrays[id(terms)], base, strides, plain_variable(encoder, result))
    encoder.engine.install(element)


def _subscripts(encoder: Encoder, index: Term, length: int) -> tuple[Terms, int]:
    """Terms and a number whose sum is the index, counting from zero: one term for each dimension of the array."""
    if (equation := encoder.elements.equations.get(index)) and (form := solved_for(index, equation)):
        strides, rest = gather(encoder, form.coefficients, encoder.views(form.terms), 1 + form.constant)
        spans = [encoder.engine.bounds(variable) for _, variable in strides]
        is_modest = (
            max(strides, default=(LIMIT, 0))[0] < 2**40 and encoder.inequalities.magnitude(strides) + abs(rest) < 2**40
        )
        if is_modest and prod(high - low + 1 for low, high in spans) <= 2 * length:
            return strides, -rest
    return [(1, plain_variable(encoder, encoder.view(index)))], -1
