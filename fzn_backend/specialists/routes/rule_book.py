"""The rules of the arcs in compiled form, and the values that they ask of the levels as the graph stands.

A level is taken times its sign, so that inequalities always push it up.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Map, Pair, Vector, narrow, packed, widen
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, Read
from cython.cimports.fzn_backend.specialists.routes.records import FAR, Kind, Level

from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.levels import Levels, entries_of
from fzn_backend.specialists.forward.rules import Rule


class RuleBook:
    levels: Vector[Level]
    levels_of: Vector[Vector[int]]  # by place, the labels first
    # Of each rule. A term's cell holds an index, and its offset is where the entries for the indices lie.
    terms: Vector[Vector[Read]]
    entries: Vector[Read]
    premises: Vector[Vector[Pair]]  # cells, with the values that they must have
    constants: Vector[int]
    kinds: Vector[int]
    groups: Vector[Vector[int]]  # of rules; the first is empty, and each place has one for those of no arc
    group_of: Map  # by an input, and one more than the place that it must name, or else 0
    active: Vector[int]  # the rules of the stop in hand

    def __init__(self, graph: Graph, levels: Levels) -> None:
        self.graph, self.source = graph, levels
        self.cells, size = self.graph.cells, len(levels.lists.circuits[0].labels)
        nodes = sorted(levels.owners, key=lambda level: (level not in levels.labels, level.number))
        self.numbers = {node: number for number, node in enumerate(nodes)}
        self.levels_of.resize(size)
        for node, number in self.numbers.items():
            for place in levels.owners[node]:
                self.levels_of[place].push_back(number)
        self.groups.resize(1 + size)
        bases: dict[int, int] = {}
        for rule in levels.rules:
            self.add_rule(rule, levels, bases)

    def orient(self, is_reversed: bool) -> None:
        """Give the levels their signs for that direction, and put them at their floors."""
        self.levels.clear()
        for node in self.numbers:
            sign = -1 if self.source.trends[node] * (-1 if is_reversed else 1) < 0 else 1
            floor, ceiling = sorted([sign * max(min(end, FAR), -FAR) for end in (node.low, node.high)])
            self.levels.push_back(Level(node.number, sign, floor, ceiling, node in self.source.labels))
            self.graph.assign(node.number, sign * floor)

    def add_rule(self, rule: Rule, levels: Levels, bases: dict[int, int]) -> None:
        """`bases` says where the entries of each array have been put."""
        number, far = self.kinds.size(), levels.other_end(rule)
        self.terms.emplace_back()
        for node, weight in rule.total.weights.items():
            entries = entries_of(node)
            is_lookup = entries[0].node is not node
            if (key := id(entries if is_lookup else node)) not in bases:
                bases[key] = self.entries.size()
                for scale, source, offset in entries:
                    self.entries.push_back(Read(NODE_CELLS * source.number, scale, offset))
            index = node.selector() if is_lookup else None
            first = getattr(node, "first", index.low) if index else 0
            self.terms.back().push_back(Read(NODE_CELLS * index.number if index else 0, weight, bases[key] - first))
        self.premises.emplace_back()
        for node, value in rule.premises:
            self.premises.back().push_back((NODE_CELLS * node.number, value))
        self.constants.push_back(rule.total.constant)
        self.kinds.push_back(Kind.EQUATION * rule.is_equation + Kind.LOCAL * bool(rule.end and levels.is_local(rule)))
        if rule.end is None:
            for place in {place for node in rule.total.weights for place in levels.owners.get(node, ())}:
                self.groups[1 + place].push_back(number)
            return
        trigger = packed(rule.end.number, 0 if far is None else far + 1)
        if not self.group_of.count(trigger):
            self.group_of[trigger] = self.groups.size()
            self.groups.emplace_back()
        self.groups[self.group_of[trigger]].push_back(number)

    def value_of(self, number: int) -> int:
        return self.levels[number].sign * self.cells.values[NODE_CELLS * self.levels[number].number]

    def set_level(self, number: int, value: int) -> None:
        level = self.levels[number]
        self.graph.assign(level.number, level.sign * max(min(value, level.ceiling), level.floor))

    def activate_end(self, end: int, place: int, kind: int) -> None:
        if end and self.group_of.count(packed(end, 0)):
            self.activate(self.group_of[packed(end, 0)], kind)
        if end and self.group_of.count(packed(end, place + 1)):
            self.activate(self.group_of[packed(end, place + 1)], kind)

    def activate(self, group: int, kind: int) -> None:
        for rule in self.groups[group]:
            misses = kind & ~self.kinds[rule]
            for premise in self.premises[rule]:
                misses += self.cells.values[premise[0]] != premise[1]
            if not misses:
                self.active.push_back(rule)
        self.graph.work += 2 + self.groups[group].size()

    def weigh(self, rule: int, number: int) -> Pair:
        """The rule's weight of a level, and its sum."""
        values, weight, total = self.cells.values.data(), widen(0), widen(self.constants[rule])
        for term in self.terms[rule]:
            entry = self.entries[term.offset + values[term.cell] if term.cell else term.offset]
            total += widen(term.scale) * (entry.scale * values[entry.cell] + entry.offset)
            weight += widen(term.scale) * entry.scale if entry.cell == NODE_CELLS * self.levels[number].number else 0
        self.graph.work += 2
        return self.levels[number].sign * narrow(weight), max(min(narrow(total), 4 * FAR), -4 * FAR)

    def need(self, number: int, least: int) -> int:
        """The value that the active rules ask of a level, if that is more than the least."""
        for rule in self.active:
            weight, total = self.weigh(rule, number)
            if weight and self.kinds[rule] & Kind.EQUATION:
                return self.value_of(number) - total // weight
            if weight > 0:
                least = max(least, self.value_of(number) - total // weight)
        return least

    def limit(self, number: int) -> int:
        """The greatest value that they allow it."""
        most = self.levels[number].ceiling
        for rule in self.active:
            weight, total = self.weigh(rule, number)
            if weight < 0 or (weight and self.kinds[rule] & Kind.EQUATION):
                most = min(most, self.value_of(number) + total // -weight)
        return most

    def broken(self) -> int:
        """How many of their equations do not hold."""
        return len([rule for rule in self.active if self.kinds[rule] & Kind.EQUATION and self.weigh(rule, 0)[1]])
