"""Extrema, products, division and powers. Signs are split off, so that propagators see no negatives."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base import tuning
from fzn_backend.engine.propagators.maximum import MaximumBounds
from fzn_backend.engine.propagators.product import ProductBounds
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.posting.constraints.booleans import conjunction, post_any
from fzn_backend.posting.constraints.linears import plain_variable, post_at_most, post_equal, precedes
from fzn_backend.posting.constraints.supports import post_lookup, post_member
from fzn_backend.posting.encoder import Encoder, Literal, View, constant, negation, transformed

LARGEST_EXPONENT = 64  # beyond it only the bases -1, 0 and 1 have a result in range, and parity decides it


def post_greatest(encoder: Encoder, result: View, operands: list[View]) -> None:
    if not operands:
        encoder.clause([])
        return
    floor = max(encoder.bounds(view)[0] for view in operands)
    operands = [view for view in dict.fromkeys(operands) if encoder.bounds(view)[1] >= floor]
    for view in operands:
        post_at_most(encoder, [1, -1], [view, result], 0)

    if len(operands) == 2 and not (operands[0].variable and operands[1].variable):
        least, amount = sorted(operands, key=lambda view: view.variable)
        encoder.positive_parts.append((transformed(amount, 1, -least.offset), transformed(result, 1, -least.offset)))

    def post_cases() -> None:
        encoder.clause([precedes(encoder, result, view, 0) for view in operands])

    if encoder.is_vast(result):
        post_cases()
    else:
        encoder.offer_cases([result, max(operands, key=encoder.size)], post_cases)
    variables = [plain_variable(encoder, view) for view in operands]
    encoder.engine.install(MaximumBounds(encoder.engine, plain_variable(encoder, result), variables))


def post_least(encoder: Encoder, result: View, operands: list[View]) -> None:
    post_greatest(encoder, transformed(result, -1), [transformed(view, -1) for view in operands])


def post_absolute(encoder: Encoder, operand: View, result: View) -> None:
    encoder.clause([encoder.at_least(result, 0)])
    post_greatest(encoder, result, [operand, transformed(operand, -1)])
    if encoder.strength == "domain" and encoder.size(operand) <= tuning.SMALL_DOMAIN:
        _post_function(encoder, operand, abs, result)


def _absolute(encoder: Encoder, view: View) -> View:
    low, high = encoder.bounds(view)
    if low >= 0 or high <= 0:
        return view if low >= 0 else transformed(view, -1)
    absolutes = encoder.derived.absolutes
    if view not in absolutes:
        absolutes[view] = encoder.new_integer(0, max(-low, high))
        post_absolute(encoder, view, absolutes[view])
    return absolutes[view]


def _post_function(encoder: Encoder, operand: View, function: Callable[[int], int], result: View) -> None:
    values = encoder.values(operand)
    post_lookup(encoder, [encoder.equals(operand, value) for value in values], list(map(function, values)), result)


def _post_sign_of_product(encoder: Encoder, left: View, right: View, result: View) -> None:
    for one, other in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        excuses = [encoder.at_most(transformed(view, sign), 0) for view, sign in ((left, one), (right, other))]
        encoder.clause([*excuses, encoder.at_least(transformed(result, one * other), 0)])


def post_choice(encoder: Encoder, condition: Literal, then: View, otherwise: View, result: View) -> None:
    """result = then if condition else otherwise."""
    lows, highs = zip(encoder.bounds(then), encoder.bounds(otherwise), strict=True)
    post_member(encoder, result, IntegerSet.between(min(lows), max(highs)))
    post_equal(encoder, [1, -1], [result, then], 0, condition)
    post_equal(encoder, [1, -1], [result, otherwise], 0, negation(condition))


def _post_switch(encoder: Encoder, condition: Literal, amount: View, result: View) -> None:
    """result = amount if condition else 0."""
    low, high = encoder.bounds(amount)
    if (low, high) != (0, 1):
        encoder.switches.append((condition, amount, result))
    if low < 0:
        post_choice(encoder, condition, amount, constant(0), result)
        return
    encoder.clause([encoder.at_least(result, 0)])
    encoder.clause([condition, encoder.at_most(result, 0)])
    if high == 1:
        encoder.clause([encoder.at_most(result, 1)])
        is_zero = encoder.at_most(result, 0)
        post_any(encoder, [negation(condition), encoder.at_most(amount, 0)], is_zero, negation(is_zero))
    else:
        post_at_most(encoder, [1, -1], [result, amount], 0)
        post_at_most(encoder, [-1, 1], [result, amount], 0, condition)


def post_product(encoder: Encoder, left: View, right: View, result: View) -> None:
    for factor, other in ((left, right), (right, left)):
        low, high = encoder.bounds(factor)
        if low == high:
            post_equal(encoder, [low, -1], [other, result], 0)
            return
    for factor, other in ((left, right), (right, left)):
        if encoder.bounds(factor) == (0, 1):
            _post_switch(encoder, encoder.at_least(factor, 1), other, result)
            return
    if left == right:
        encoder.clause([encoder.at_least(result, 0)])
    _post_sign_of_product(encoder, left, right, result)
    if encoder.bounds(left)[0] >= 0 and encoder.bounds(right)[0] >= 0:
        encoder.clause([encoder.at_least(result, 0)])
    left, right, result = (_absolute(encoder, view) for view in (left, right, result))
    encoder.products.append((left, right, result))
    encoder.engine.install(
        ProductBounds(encoder.engine, *[plain_variable(encoder, view) for view in (left, right, result)])
    )
    for factor, other in ((left, right), (right, left)):
        if encoder.is_vast(factor):  # as linear steps, these show up in a cycle
            post_at_most(encoder, [1, -1], [factor, result], 0, encoder.at_least(other, 1))
            post_at_most(encoder, [-1, 1], [factor, result], 0, encoder.at_most(other, 1))


def post_division(
    encoder: Encoder, dividend: View, divisor: View, quotient: View | None, rest: View | None = None
) -> None:
    """|dividend| = |divisor| * |quotient| + |rest|, with the signs of truncating division."""
    encoder.clause([negation(encoder.equals(divisor, 0))])
    whole, part = _absolute(encoder, dividend), _absolute(encoder, divisor)
    encoder.clause([encoder.at_least(part, 1)])
    largest, (smallest_part, largest_part) = encoder.bounds(whole)[1], encoder.bounds(part)
    if quotient is None:
        count = encoder.new_integer(0, largest // max(smallest_part, 1))
    else:
        _post_sign_of_product(encoder, dividend, divisor, quotient)
        if encoder.bounds(dividend)[0] >= 0 and encoder.bounds(divisor)[0] >= 0:
            encoder.clause([encoder.at_least(quotient, 0)])
        count = _absolute(encoder, quotient)
    if smallest_part == largest_part > 0:
        covered = transformed(count, largest_part)
    else:
        covered = encoder.new_integer(0, largest)
        post_product(encoder, part, count, covered)
    if rest is None:
        post_at_most(encoder, [1, -1], [covered, whole], 0)
        post_at_most(encoder, [1, -1, -1], [whole, covered, part], -1)
        return
    for sign in (1, -1):
        encoder.clause([encoder.at_most(transformed(dividend, sign), -1), encoder.at_least(transformed(rest, sign), 0)])
    left_over = _absolute(encoder, rest)
    post_equal(encoder, [1, -1, -1], [whole, covered, left_over], 0)
    post_at_most(encoder, [1, -1], [left_over, part], -1)


def post_remainder(encoder: Encoder, whole: View, part: View, rest: View) -> None:
    low, high = encoder.bounds(part)
    if low == high != 0 and encoder.size(whole) <= tuning.SMALL_DOMAIN:
        _post_function(encoder, whole, lambda value: value % abs(low) if value > 0 else -(-value % abs(low)), rest)
    else:
        post_division(encoder, whole, part, None, rest)


def post_power(encoder: Encoder, base: View, exponent: View, result: View) -> None:
    low, high = encoder.bounds(exponent)
    if low < 0 or high > LARGEST_EXPONENT:
        # The products would take a step for each value to find that such a power is 1, 0 or -1.
        for is_extreme in (encoder.at_most(exponent, -1), encoder.at_least(exponent, LARGEST_EXPONENT + 1)):
            encoder.clause([negation(is_extreme), encoder.at_most(result, 1)])
            encoder.clause([negation(is_extreme), encoder.at_least(result, -1)])
        base, exponent = _fold_exponent(encoder, base, exponent)
        low, high = encoder.bounds(exponent)
    # No partial product is larger than the result, unless both are tiny.
    size = min(max(1, *map(abs, encoder.bounds(result))), LIMIT)
    largest_base = max(1, *map(abs, encoder.bounds(base)))
    smallest = 0 if encoder.bounds(base)[0] >= 0 else -1
    power = constant(1)
    for step in range(1, high + 1):
        factor = base
        if step > low:
            factor = encoder.new_integer(smallest * largest_base, largest_base)
            post_choice(encoder, encoder.at_least(exponent, step), base, constant(1), factor)
        reach = min(size, largest_base**step)
        product = encoder.new_integer(smallest * reach, reach) if step > 1 else factor
        post_product(encoder, power, factor, product)
        power = product
    post_equal(encoder, [1, -1], [power, result], 0)


def _fold_exponent(encoder: Encoder, base: View, exponent: View) -> tuple[View, View]:
    """A base and an exponent in 0..LARGEST_EXPONENT that give the same power."""
    negative = encoder.at_most(exponent, -1)
    large = encoder.at_least(_absolute(encoder, base), 2)
    encoder.clause([negation(negative), negation(encoder.equals(base, 0))])
    vanishes = conjunction(encoder, [negative, large])
    folded_base = encoder.new_integer(min(encoder.bounds(base)[0], 0), max(encoder.bounds(base)[1], 0))
    post_choice(encoder, vanishes, constant(0), base, folded_base)
    parity = encoder.new_integer(0, 1)
    post_division(encoder, _absolute(encoder, exponent), constant(2), None, parity)
    ordinary = conjunction(encoder, [negation(negative), encoder.at_most(exponent, LARGEST_EXPONENT)])
    folded = encoder.new_integer(0, LARGEST_EXPONENT)
    post_choice(encoder, ordinary, exponent, transformed(parity, -1, LARGEST_EXPONENT), folded)
    return folded_base, folded
