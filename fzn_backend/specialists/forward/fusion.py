"""Fuses the nodes of a graph into ramps, so that a move wakes few of them.

The compiler takes a count, a load or a sliding window apart into a comparison for each value and a chain of sums.
Here a function of one small node becomes a *table* of amounts, and tables and sums are written into the sums that read
them. A change of a decision then adds straight to the few totals that its old and its new value count in.
The fused graph has the same solutions at the same costs. Elsewhere it may differ, since a sum that has been written
into another is no longer held within its bounds.
"""

from __future__ import annotations

from collections import Counter

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.cones import on_cycles, postorder
from fzn_backend.specialists.forward.formulas import LOOKUP, PLAIN, Formula, formula_of
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.ramps import Ramp
from fzn_backend.specialists.forward.sums import Conditional, Sum
from fzn_backend.specialists.forward.terms import MOST_MAGNITUDE, Amounts, Terms

MOST_COPIED_TERMS = 256  # A sum or a table is written into several readers if that makes at most this many terms.
MOST_TABULATED_VALUES = 128  # A function of one node becomes a table if that node has at most this many values.


class Fusion:
    def __init__(self, nodes: list[Node], order: list[Node], results: list[Node]) -> None:
        """In the order, each node comes after its sources, except around a cycle. The results are read from outside.

        It numbers the nodes anew, so that the cells of those that are left lie close together in memory.
        """
        edges = [node.sources() for node in order]
        self.readers = Counter([source for sources in edges for source in sources] + results)
        self.formulas: dict[Node, Formula] = {}
        self.results: dict[Node, Amounts] = {}  # of the functions of one small node, before their bounds clamp them
        self.tables: dict[Node, Amounts] = {}  # of those that are written into their readers
        self.sizes: dict[Node, int] = {}  # of the sums that are written into their readers
        self.bases: dict[Node, Node | None] = {}  # of those, the only node that they depend on
        self.barred: dict[Node, set[int]] = {}  # the values of a node that break a constraint by themselves
        self.safe: set[Node] = set()  # the nodes that cannot fail after all
        inputs = [node for node in order if isinstance(node, Input) and not node.operands]
        cyclic = set() if _is_topological(order, edges) else on_cycles(order)
        for node in order:
            if node not in cyclic:
                self._read(node)
        checks = [node for node in order if node.can_fail() and node not in self.safe]
        self.terms: dict[Node, Terms] = {}
        sources = self._gather([*inputs, *checks, *results])
        read = set(results).union(*sources.values())
        self.formulas |= dict.fromkeys(self.results, Formula(PLAIN, Sum({})))
        live = _checks_first(order, sources, set(checks))
        for number, node in enumerate(dict.fromkeys([nodes[0], *live, *nodes])):
            node.number = number
        ramps = {node: Ramp(node, terms, self.formulas[node], node in read) for node, terms in self.terms.items()}
        self.order = [ramps.get(node, node) for node in live]

    def _read(self, node: Node) -> None:
        spend()
        if isinstance(node, Conditional) and node.is_indicator() and self._is_indexed(node.guard, node.wanted):
            self.results[node] = self.tables[node] = Amounts(node.guard, 0, {node.wanted: 1})
        elif formula := formula_of(node):
            self._take(node, formula)

    def _take(self, node: Node, formula: Formula) -> None:
        self.formulas[node], size, bases = formula, 0, set[Node | None]()
        for source in formula.total.weights:
            if (table := self.tables.get(source)) is not None:
                size += table.size
                bases.add(table.base)
            else:
                size += self.sizes.get(source, 1)
                bases.add(self.bases.get(source, source))
        base = bases.pop() if len(bases) == 1 else None
        is_view = formula.kind == PLAIN and size == 1 and not node.can_fail()
        if base and base.high - base.low < MOST_TABULATED_VALUES and not is_view:
            self._tabulate(node, formula, base)
        elif formula.kind == PLAIN and self._may_copy(node, size):
            self.sizes[node], self.bases[node] = size, base

    def _is_indexed(self, guard: Node, wanted: int) -> bool:
        """Whether amounts suit its values. A sum that is only compared with one is better written into that."""
        is_sole = guard in self.sizes and self.readers[guard] == 1
        return guard.low <= wanted <= guard.high <= guard.low + tuning.INDEXED_VALUES and not is_sole

    def _may_copy(self, node: Node, size: int) -> bool:
        copies = self.readers[node] + node.can_fail()
        return copies <= 1 or size <= 1 or copies * size <= MOST_COPIED_TERMS

    def _tabulate(self, node: Node, formula: Formula, base: Node) -> None:
        terms, values = self._expand(formula.total), range(base.low, base.high + 1)
        spend(len(values) // 8)
        results = formula.results(terms.totals(base)) if terms.is_small() else []
        if not results or max(*map(abs, results), node.low, -node.high) > tuning.SMALL_VALUE:
            return
        table = self.results[node] = _amounts(base, results)
        if node.low <= min(results) and max(results) <= node.high:
            self.safe.add(node)
        else:
            held = [max(min(result, node.high), node.low) for result in results]
            barred = [value for value, one, other in zip(values, results, held, strict=True) if one != other]
            self.barred.setdefault(base, set()).update(barred)
            table = _amounts(base, held)
        if self._may_copy(node, table.size):
            self.tables[node] = table

    def _expand(self, total: Sum) -> Terms:
        terms, waiting = Terms(total.constant), list(total.weights.items())
        for node, weight in waiting:
            if node.low == node.high:
                terms.constant += weight * node.low
            elif (table := self.tables.get(node)) is not None:
                terms.add(table, weight)
            elif node in self.sizes:
                inner = self.formulas[node].total
                terms.constant += weight * inner.constant
                waiting += [(source, weight * factor) for source, factor in inner.weights.items()]
            else:
                terms.add_multiple(node, weight)
        spend(1 + len(waiting) // 4)
        terms.merge()
        return terms

    def _terms(self, node: Node) -> Terms | None:
        if node in self.results:
            terms = Terms(0)
            terms.add(self.results[node], 1)
            return terms
        formula = self.formulas.get(node)
        return None if formula is None or formula.kind == LOOKUP else self._expand(formula.total)

    def _gather(self, waiting: list[Node]) -> dict[Node, list[Node]]:
        """The nodes that those still need, with their sources."""
        sources: dict[Node, list[Node]] = {}
        for node in waiting:
            if node not in sources and node.number:  # the zero is never computed
                terms = self._terms(node)
                if terms is not None and terms.is_small() and max(node.low, -node.high) < MOST_MAGNITUDE:
                    self.terms[node] = terms
                sources[node] = terms.sources() if terms is not None and node in self.terms else node.sources()
                waiting += sources[node]
        return sources


def _is_topological(order: list[Node], edges: list[list[Node]]) -> bool:
    later = set(order)
    for node, sources in zip(order, edges, strict=True):
        if not later.isdisjoint(sources):
            return False
        later.remove(node)
    return True


def _amounts(base: Node, results: list[int]) -> Amounts:
    usual = max(set(results), key=results.count) if len(set(results)) < 8 else results[0]
    extras = {value: result - usual for value, result in enumerate(results, base.low) if result != usual}
    return Amounts(base, usual, extras)


def _checks_first(order: list[Node], sources: dict[Node, list[Node]], checks: set[Node]) -> list[Node]:
    """An order of evaluation in which the checks come as early as they can, so that a hopeless move soon ends."""
    depths: dict[Node, int] = {}
    for node in order:
        if node in sources:
            depths[node] = 1 + max([depths.get(source, 0) for source in sources[node]], default=0)
    early = sorted([node for node in depths if node in checks or not sources[node]], key=depths.__getitem__)
    return postorder({node: sources[node] for node in [*early, *depths]})
