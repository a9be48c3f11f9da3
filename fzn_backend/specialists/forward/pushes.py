"""Variables that no constraint defines, but that follow from the decisions all the same.

The load after a customer is given by whichever of many equations the route selects. A start time is best at the least
value that its precedences allow, and so is the flag of a warehouse that some customer needs. Each such relation
*pushes* the variable, which takes the furthest value that it is pushed to. A wrong guess here only loses solutions:
a relation that the pushes do not imply is still checked.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.presolve.polarity import FALL, RISE
from fzn_backend.specialists.forward.algebra import Algebra, Guard, Relation, sum_of
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.locks import find_locks
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Ceiling, Sum

MOST_PUSHES = 100_000  # At most this many relations and entries of elements push variables.
WIDEST_PUSH = LIMIT >> 16  # so that the sum of a variable's pushes is still far from overflow


class Push(NamedTuple):
    """A relation, by its number, and the term of it that it moves: an input, or an element of inputs."""

    relation: int
    term: Node


class Following(NamedTuple):
    relations: list[int]  # that push it
    leeway: int  # RISE or FALL if a solution may have it above or below what it is pushed to, and otherwise 0


class Pushes:
    def __init__(
        self, algebra: Algebra, free: set[Input], hidden: set[Input], cost: Operand, may_guess: bool = False
    ) -> None:
        """Any free input may become a follower. Hidden ones are not shown to the user."""
        self.algebra = algebra
        self.relations = algebra.relations
        self.free = {node for node in free if max(node.high, -node.low) <= WIDEST_PUSH}
        self.implied: set[int] = set()  # the relations that need no check
        self.used: set[int] = set()
        self.followers: dict[Input, Following] = {}
        self.entries: dict[Node, list[tuple[int, Input, int]]] = {}
        self.budget = MOST_PUSHES
        self.cost, self.hidden = cost, hidden
        self.nodes = list(algebra.nodes)  # before the pushes add theirs
        self._follow_equations()
        self._follow_inequalities(1)
        rising = len(self.followers)
        self._follow_inequalities(-1)
        if may_guess and len(self.followers) > rising:  # A slack may pay for one that follows downwards.
            self._follow_inequalities(1)
        if may_guess and self.followers:
            self._hold_unpushed()

    def unimplied(self) -> list[Relation]:
        return [relation for number, relation in enumerate(self.relations) if number not in self.implied]

    def _targets(self, term: Node) -> list[tuple[int, Input, int]]:
        """The free inputs that a push on the term would move, each with its value of the index and its offset."""
        if isinstance(term, Input):
            return [(0, term, 0)] if term in self.free else []
        if not isinstance(term, Element):
            return []
        spend(1 + len(term.operands) // 8)
        if term not in self.entries:
            self.entries[term] = [
                (value, node, offset)
                for value, (scale, node, offset) in enumerate(term.operands, term.first)
                if scale == 1 and isinstance(node, Input) and node in self.free
            ]
        return self.entries[term]

    def _locks(self, spared: dict[int, list[Node]]) -> list[int]:
        uses = ((relation, spared.get(number, [])) for number, relation in enumerate(self.relations))
        return find_locks(self.nodes, self.cost, uses)

    def _follow_equations(self) -> None:
        unknowns = {
            number: terms
            for number, (total, is_equation, _) in enumerate(self.relations)
            if is_equation and 0 < len(terms := [term for term in total.weights if self._targets(term)]) <= 2
        }
        pushes = [push for push in self._oriented(unknowns) if abs(self._weight(push)) == 1]
        if not pushes:
            return
        locks = self._locks(unknowns)
        chosen = {}
        for target, pairs in self._by_target(pushes).items():
            # Redundant equations would push each other round in circles, so only the first kind counts.
            pairs.sort(key=lambda pair: self._guard(*pair) is not None)
            kind = _kind_of(self._guard(*pairs[0]))
            pairs = [pair for pair in pairs if _kind_of(self._guard(*pair)) == kind] if kind else pairs[:1]
            is_determined = not kind or _are_exhaustive([self._guard(*pair) for pair in pairs])
            if is_determined or target in self.hidden or not locks[target.number] & FALL:
                chosen[target] = pairs
        self._follow(chosen, 1)

    def _oriented(self, unknowns: dict[int, list[Node]]) -> Iterator[Push]:
        """In `x[i] = x[link[i]] + d`, x[i] is the one that moves, unless some x[link[i]] would then never move."""
        mentions = Counter(
            (guard.node, term)
            for number, terms in unknowns.items()
            if (guard := self.relations[number].guard)
            for term in terms
        )
        entries = {entry.node for node in self.nodes if isinstance(node, Element) for entry in node.operands}
        links: list[tuple[int, Node, Node]] = []
        complete = set()  # the near sides that have an equation wherever their link leads
        for number, terms in unknowns.items():
            guard, inputs = self.relations[number].guard, [term for term in terms if isinstance(term, Input)]
            if len(terms) == 1:
                # Without a guard or an element on the way, the cycle would be one whatever the decisions.
                is_direct = all(isinstance(node, Input) for node in self.relations[number].total.weights)
                if guard or not inputs or inputs[0] in entries or is_direct:
                    yield Push(number, terms[0])
            elif self._is_mirror(number, terms):
                continue
            elif len(inputs) == 1:
                links.append((number, inputs[0], terms[0] if terms[1] is inputs[0] else terms[1]))
                if not guard:
                    complete.add(inputs[0])
            elif not inputs:
                yield from self._growing(number, terms)
            elif guard:
                far, near = sorted(
                    inputs, key=lambda node: (mentions[guard.node, node], node in self.hidden, node.number)
                )
                if mentions[guard.node, near] > mentions[guard.node, far]:
                    links.append((number, near, far))
                    if mentions[guard.node, near] >= guard.node.high - guard.node.low:
                        complete.add(near)
                elif near in self.hidden:
                    yield Push(number, near)
        adrift = {near for _, near, far in links if any(target not in complete for _, target, _ in self._targets(far))}
        for number, near_side, far_side in links:
            yield Push(number, near_side if near_side in complete and near_side not in adrift else far_side)

    def _is_mirror(self, number: int, terms: list[Node]) -> bool:
        """Whether it only makes two Booleans differ, as home and away do. Then neither comes first."""
        first, second = (self.relations[number].total.weights[term] for term in terms)
        return first == second and all(term.high - term.low == 1 for term in terms)

    def _growing(self, number: int, terms: list[Node]) -> Iterator[Push]:
        """The term that the equation puts above the other, if it always does."""
        total = self.relations[number].total
        least, most = total.without(*terms).span()
        if least < most or least:
            sign = -1 if least >= 0 else 1 if most <= 0 else 0
            yield from (Push(number, term) for term in terms if total.weights[term] == sign)

    def _follow_inequalities(self, direction: int) -> None:
        """Of the inputs that would best be as low as possible, or as high for the direction -1."""
        wanting = {
            number: terms
            for number, (total, is_equation, _) in enumerate(self.relations)
            if not is_equation and number not in self.used
            if (
                terms := [
                    term for term, weight in total.weights.items() if weight * direction > 0 and self._targets(term)
                ]
            )
        }
        if not wanting:
            return
        locks, against = self._locks(wanting), FALL if direction > 0 else RISE
        willing: set[Node] = {node for node in self.free if not locks[node.number] & against}
        pushes, shared = [], set[Node]()
        for number, terms in wanting.items():
            movable = [term for term in terms if any(target in willing for _, target, _ in self._targets(term))]
            if len(movable) == 1:
                pushes.append(Push(number, movable[0]))
            else:  # which of them is to give way is a decision
                shared.update(target for term in movable for _, target, _ in self._targets(term))
        willing -= shared
        self._follow(
            {target: pairs for target, pairs in self._by_target(pushes).items() if target in willing}, direction
        )

    def _hold_unpushed(self) -> None:
        """An input that nothing wants higher stays at its least, as a slack that no relation mentions does."""
        locks = self._locks({})
        for node in sorted(self.free, key=lambda node: node.number):
            value = node.low if locks[node.number] == RISE else node.high
            if locks[node.number] in (RISE, FALL) and abs(value) <= tuning.SMALL_VALUE:
                node.follow(self.algebra.constant(value))

    def _weight(self, push: Push) -> int:
        return self.relations[push.relation].total.weights[push.term]

    def _by_target(self, pushes: list[Push]) -> dict[Input, list[tuple[Push, tuple[int, int]]]]:
        """With the value of the index and the offset, where a push goes through an element."""
        found: dict[Input, list[tuple[Push, tuple[int, int]]]] = {}
        for push in pushes:
            self.budget -= len(self._targets(push.term))
            total = self.relations[push.relation].total
            if self.budget >= 0 and max(map(abs, total.span())) <= WIDEST_PUSH:
                for value, target, offset in self._targets(push.term):
                    if target in self.free:
                        found.setdefault(target, []).append((push, (value, offset)))
        return found

    def _guard(self, push: Push, entry: tuple[int, int]) -> Guard | None:
        term = push.term
        return Guard(term.index, entry[0]) if isinstance(term, Element) else self.relations[push.relation].guard

    def _follow(self, chosen: dict[Input, list[tuple[Push, tuple[int, int]]]], direction: int) -> None:
        """Everything is times the direction, so that a push is always upwards."""
        algebra = self.algebra
        amounts: dict[Push, Sum] = {}
        for target, pairs in chosen.items():
            floor, operands = target.low if direction > 0 else -target.high, []
            guards = [self._guard(*pair) for pair in pairs]
            is_exclusive = len(pairs) == 1 or _are_exclusive(guards)
            is_equation = self.relations[pairs[0][0].relation].is_equation
            for (push, (_, offset)), guard in zip(pairs, guards, strict=True):
                if push not in amounts:
                    amounts[push] = self._amount(push, direction)
                amount = Sum(amounts[push].weights, amounts[push].constant - direction * offset)
                operands.append(algebra.conditional(guard, amount, floor) if guard else algebra.linear(amount))
                self.used.add(push.relation)
                if push.term is target and abs(self._weight(push)) == 1 and (is_exclusive or not is_equation):
                    self.implied.add(push.relation)
            if is_exclusive and (is_equation or len(pairs) > 1):
                reached = algebra.linear(sum_of([(1, operand) for operand in operands], floor * (1 - len(operands))))
                reached = reached if is_equation else algebra.maximum([reached, algebra.constant(floor)])
            else:
                reached = algebra.maximum([*operands, algebra.constant(floor)])
            target.follow(algebra.storable(reached.scaled(direction)))
            is_exact = is_equation and all(push.term is target for push, _ in pairs) and _is_one_certain(guards)
            leeway = 0 if is_exact else RISE if direction > 0 else FALL
            self.followers[target] = Following([push.relation for push, _ in pairs], leeway)
        self.free -= chosen.keys()
        self.entries.clear()

    def _amount(self, push: Push, direction: int) -> Sum:
        """What the term, times the direction, is pushed to."""
        total, _, guard = self.relations[push.relation]
        weight = self._weight(push) * direction
        amount = total.without(push.term).scaled(-1 if weight > 0 else 1)
        if abs(weight) > 1:
            amount = sum_of(((1, self.algebra.add(Ceiling(amount, abs(weight)))),))
        if guard and isinstance(push.term, Element):
            floor = push.term.low if direction > 0 else -push.term.high
            amount = sum_of(((1, self.algebra.conditional(guard, amount, floor)),))
        return amount


def _kind_of(guard: Guard | None) -> object:
    """The same for the guards on one side of an ordering, and for any others."""
    return guard and ((guard.node.side if isinstance(guard.node, Input) else None) or True)


def _are_exclusive(guards: list[Guard | None]) -> bool:
    sure = {guard for guard in guards if guard}
    if len(sure) < len(guards):
        return False
    sides = {node.side if isinstance(node, Input) else None for node, _ in sure}
    is_one_value = len({value for _, value in sure}) == 1 and len(sides) == 1 and None not in sides
    return is_one_value or len({node for node, _ in sure}) == 1


def _are_exhaustive(guards: list[Guard | None]) -> bool:
    """Whether one of them always holds, as far as that is easily seen."""
    first = guards[0]
    assert first
    is_permuted = isinstance(first.node, Input) and first.node.side is not None
    return _are_exclusive(guards) and (is_permuted or len(guards) > first.node.high - first.node.low)


def _is_one_certain(guards: list[Guard | None]) -> bool:
    """Whether exactly one of them holds in every solution."""
    sure = [guard for guard in guards if guard]
    if not _are_exclusive(guards):
        return guards == [None]
    node, value = sure[0]
    if all(guard.node is node for guard in sure):
        return sum(node.low <= guard.value <= node.high for guard in sure) > node.high - node.low
    return node.low <= value <= node.high and len(sure) > node.high - node.low  # so many differ only if one has it
