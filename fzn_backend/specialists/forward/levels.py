"""The *levels* of a route's places: the times, loads and labels that its rules speak of, and that its lists assign.

The levels that the rules chain together make a *dimension*, such as time. If they are all equal along a route, they are
labels instead, such as the number of the vehicle.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.presolve.cliques import components
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.links import Link
from fzn_backend.specialists.forward.lists import Lists
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.rules import LARGEST_LEVEL, Rule, RuleReader

MOST_OWNERS = 4  # A variable that belongs to more places than this, such as a makespan, is no level.


def entries_of(term: Node) -> list[Operand]:
    """What a term of a rule may stand for."""
    if isinstance(term, Link):
        return term.array.operands
    return term.operands if isinstance(term, Element) else [Operand(1, term)]


class Levels:
    def __init__(self, lists: Lists, free: Container[Node]) -> None:
        self.lists, self.free = lists, free
        reader = RuleReader(lists.algebra, lists, free)
        rules = list(reader.rules())
        lookups = [node for node in reader.ends if isinstance(node, Link | Element) and node in reader.open]
        # An array with the end that indexes it. Links share theirs, so each is read only once.
        self.arrays = {id(entries_of(node)): node for node in lookups if reader.ends[node] in lists.ends}
        self.owners = self._owners(rules, reader.ends)  # the places of each level
        # One that no rule pushes or hands on, such as whether to take a break, is a decision of its place.
        pushed = {entry.node for lookup in self.arrays.values() for entry in entries_of(lookup)}
        for total, is_equation, _, end in rules:
            weights = {node: weight for node, weight in total.weights.items() if node in self.owners}
            is_link = end and (is_equation or sorted(weights.values()) == [-1, 1])
            pushed.update(node for node, weight in weights.items() if weight > 0 or is_link)
        self.choices = {node: self.owners.pop(node)[0] for node in list(self.owners) if node not in pushed}
        self.rules = [rule for rule in rules if self._terms(rule) and (rule.end or not rule.is_equation)]
        self.labels: set[Node] = set()
        self.dimensions: list[dict[int, Node]] = []  # the levels by place
        self.trends: dict[Node, int] = {}  # negative for a level that inequalities push down along the successors
        self._find_dimensions()

    def other_end(self, rule: Rule) -> int | None:
        """The place that its end must name, if it is the rule of one arc."""
        guard = next((guard for guard in rule.premises if guard.node is rule.end), None)
        return guard and guard.value - guard.node.low

    def _owners(self, rules: list[Rule], ends: dict[Node, Node]) -> dict[Node, list[int]]:
        """A level belongs to the fewest places that meet all the arcs whose rules mention it."""
        arcs: dict[Node, set[tuple[int, ...]]] = {}
        for lookup in self.arrays.values():
            first = lookup.first - ends[lookup].low if isinstance(lookup, Element) else 0
            for place, entry in enumerate(entries_of(lookup), first):
                if entry.node in self.free and 0 <= place < len(self.lists.circuits[0].labels):
                    arcs.setdefault(entry.node, set()).add((place,))
        for rule in rules:
            if rule.end:
                near, far = self.lists.ends[rule.end].place, self.other_end(rule)
                for node in [*rule.total.weights, *(guard.node for guard in rule.premises)]:
                    if node in self.free:
                        arcs.setdefault(node, set()).add((near,) if far is None else (near, far))
        owners: dict[Node, list[int]] = {}
        for level, left in arcs.items():
            spend(len(left) // 4)
            places: list[int] = []
            while left and len(places) < MOST_OWNERS:
                counts = Counter(place for arc in sorted(left) for place in arc)
                places.append(max(counts, key=counts.__getitem__))
                left = {arc for arc in left if places[-1] not in arc}
            if not left and max(level.low, -level.high) < LARGEST_LEVEL:
                owners[level] = places
        return owners

    def _terms(self, rule: Rule) -> list[Node]:
        """Those that are levels, or that look one up."""
        return [node for node in rule.total.weights if node in self.owners or self._is_lookup(node)]

    def _is_lookup(self, node: Node) -> bool:
        return isinstance(node, Link | Element) and id(entries_of(node)) in self.arrays

    def is_local(self, rule: Rule) -> bool:
        """Whether it speaks only of the levels of its own place."""
        assert rule.end
        return all(self.lists.ends[rule.end].place in self.owners.get(node, ()) for node in self._terms(rule))

    def _find_dimensions(self) -> None:
        chains: dict[object, list[object]] = {level: [level] for level in self.owners}
        chains |= {key: [key, *(entry.node for entry in entries_of(node))] for key, node in self.arrays.items()}
        chains = {key: [item for item in items if item in chains] for key, items in chains.items()}
        votes, growing, copying = Counter[object](), set[object](), set[object]()
        for rule in self.rules:
            if rule.end and len(terms := self._terms(rule)) == 2:
                first, second = (node if node in self.owners else id(entries_of(node)) for node in terms)
                chains[first].append(second)
                is_copy = rule.is_equation and len(rule.total.weights) == 2 and not rule.total.constant
                (copying if is_copy else growing).add(first)
                if not rule.is_equation:
                    place, is_successor, _ = self.lists.ends[rule.end]
                    is_head = (place in self.owners.get(terms[0], ())) != is_successor
                    votes[first] += 1 if is_head == (rule.total.weights[terms[0]] > 0) else -1
        for members in components(chains):
            levels = [member for member in members if isinstance(member, Node)]
            self.trends |= dict.fromkeys(levels, sum(map(votes.__getitem__, members)))
            by_place = {place: level for level in levels for place in self.owners[level]}
            if len(members) == 1 or (growing.isdisjoint(members) and not copying.isdisjoint(members)):
                self.labels.update(levels)
            elif len(by_place) == sum(len(self.owners[level]) for level in levels) > 1:
                self.dimensions.append(by_place)

    def pairs(self) -> list[list[int]]:
        """Two places that seem to need one vehicle, as they share a label or, for want of labels, have an order."""
        pairs = [self.owners[label] for label in self.labels]
        if len(self.lists.circuits) > 1 or not self.labels:
            orders = [rule.total.weights for rule in self.rules if not (rule.end or rule.premises)]
            pairs += [[place for node in weights for place in self.owners.get(node, ())] for weights in orders]
        return [pair for pair in pairs if len(pair) == len(set(pair)) == 2]
