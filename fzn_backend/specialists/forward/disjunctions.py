"""Recovers machines from disjunctions of two precedences, whether those are reified or written with a big M."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.presolve.cliques import covering_cliques
from fzn_backend.specialists.forward.algebra import Algebra, Guard, negation_of, scaled_sum
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.machines import add_machine
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Sum, Threshold, span_of

LEAST_MACHINE_TASKS = 3  # Disjunctions between this many tasks make a machine, whose order local search decides.


class Precedence(NamedTuple):
    """Under the guard, the head starts at least the gap after the tail."""

    tail: Node
    head: Node
    gap: int
    guard: Guard
    relations: tuple[int, ...]  # that say this


class Disjunctions:
    def __init__(self, algebra: Algebra, free: set[Input]) -> None:
        """It takes from `free` the Booleans that it makes follow the start times."""
        self.algebra, self.free = algebra, free
        self.cases: dict[Guard, list[Precedence]] = {}
        self.clauses: dict[tuple[Guard, ...], tuple[int, ...]] = {}  # of two literals, with their relations
        self.small_ms: set[int] = set()  # the relations whose M is too small to switch them off entirely
        for node in algebra.nodes:
            if isinstance(node, Threshold) and len(node.operands) == 2:
                self._note(node.as_sum(), Guard(node, 1), ())
                self._note(scaled_sum(node.as_sum(), -1, -1), Guard(node, 0), ())
        for number, (total, is_equation, guard) in enumerate(algebra.relations):
            if not is_equation and 2 <= len(total.weights) <= 3:
                self._read(number, total, guard)

    def _read(self, number: int, total: Sum, guard: Guard | None) -> None:
        booleans = [node for node in total.weights if (node.low, node.high) == (0, 1)]
        if guard:
            self._note(total, guard, (number,))
        elif len(booleans) == len(total.weights) == 2:
            if set(map(abs, total.weights.values())) == {1} and span_of(total)[0] == -1:
                self.clauses[tuple(Guard(node, int(total.weights[node] > 0)) for node in booleans)] = (number,)
        elif len(booleans) == 1:
            rest = dict(total.weights)
            weight = rest.pop(booleans[0])
            if span_of(Sum(rest, total.constant + max(weight, 0)))[0] < 0:
                self.small_ms.add(number)
            guard = Guard(booleans[0], int(weight < 0))
            self._note(Sum(rest, total.constant + min(weight, 0)), guard, (number,))

    def _note(self, total: Sum, guard: Guard, relations: tuple[int, ...]) -> None:
        if sorted(total.weights.values()) == [-1, 1] and total.constant < 0 and self.free.issuperset(total.weights):
            tail, head = sorted(total.weights, key=total.weights.__getitem__)
            self.cases.setdefault(guard, []).append(Precedence(tail, head, -total.constant, guard, relations))

    def _pairs(self) -> Iterator[tuple[Precedence, Precedence, tuple[int, ...]]]:
        """Of which one holds, with the relations that say so."""
        either = {(guard, Guard(guard.node, 0)): () for guard in self.cases if guard.value == 1 == guard.node.high}
        for (one, other), relations in (either | self.clauses).items():
            for first, second in product(self.cases.get(one, ()), self.cases.get(other, ())):
                spend()
                if (first.tail, first.head) == (second.head, second.tail) and one.node.low == other.node.low == 0:
                    yield first, second, relations

    def machines(self) -> list[Ordering]:
        """Their disjunctions leave the relations, so as to push nothing. Those that may still fail are checked."""
        pairs = {}
        gaps: dict[tuple[int, int], int] = {}
        neighbours: dict[int, set[int]] = {}
        for first, second, relations in self._pairs():
            tail, head = first.tail.number, first.head.number
            if first.gap + second.gap > gaps.get((tail, head), 0) + gaps.get((head, tail), 0):
                pairs[min(tail, head), max(tail, head)] = first, second, relations
                gaps[tail, head], gaps[head, tail] = first.gap, second.gap
                neighbours.setdefault(tail, set()).add(head)
                neighbours.setdefault(head, set()).add(tail)
        algebra, machines = self.algebra, []
        taken: set[int] = set()
        for clique in map(sorted, covering_cliques(neighbours, LEAST_MACHINE_TASKS)):
            spend(len(clique) ** 2)
            if not all(pair in pairs for pair in combinations(clique, 2)):
                continue  # two orders of the same tasks would seldom agree
            times = {tail: min(gaps[tail, head] for head in clique if head != tail) for tail in clique}
            setups = [[gaps.get((tail, head), times[tail]) - times[tail] for tail in clique] for head in clique]
            has_setups = any(map(any, setups))
            starts = [Operand(1, algebra.nodes[task]) for task in clique]
            durations = list(map(algebra.constant, times.values()))
            machines.append(add_machine(algebra, starts, durations, setups if has_setups else []))
            for pair in combinations(clique, 2):
                first, second, relations = pairs.pop(pair)
                is_exact = [self._make_exact(own) for own in (first, second)]
                is_implied = not has_setups and (all(is_exact) or (any(is_exact) and not relations))
                for number in [*relations, *first.relations, *second.relations]:
                    if number not in taken and (not is_implied or number in self.small_ms):
                        algebra.enforce(algebra.relations[number])
                    taken.add(number)
        algebra.relations[:] = [own for number, own in enumerate(algebra.relations) if number not in taken]
        return machines

    def _make_exact(self, precedence: Precedence) -> bool:
        """Whether its guard holds just when it does. A free Boolean is made to."""
        tail, head, gap, (node, value), _ = precedence
        total = Sum({head: 1, tail: -1}, -gap)
        if isinstance(node, Input) and node in self.free:
            truth = self.algebra.truth(total)
            node.follow(truth if value else negation_of(truth))
            self.free.remove(node)
            return True
        return isinstance(node, Threshold) and node.as_sum() == (total if value else scaled_sum(total, -1, -1))
