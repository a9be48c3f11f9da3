"""Reads the cost of an order as a max-plus recurrence: the times at each position follow from those at the last.

A node is *local* if it depends only on the items at two adjacent positions, so that a table can hold it. A time is the
latest of some terms, each an earlier time plus a local sum. A lateness is one too. The cost is a weighted sum of times.
Each position keeps its own terms, since presolve and the ends of the order make them differ, but tables are shared.

Source: Baccelli, Cohen, Olsder and Quadrat, "Synchronization and Linearity", 1992.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.presolve.polarity import FALL
from fzn_backend.specialists.forward.cones import ancestry
from fzn_backend.specialists.forward.functions import Element, Maximum, Product
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.locks import find_locks
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Linear, UnknownFormError

MOST_ENTRIES = 10_000_000  # All the tables together hold at most this many numbers.
HOPS_FOR_A_NODE = 2  # Times are handed to the next position at most this often for each node.
PARAMETERS = ("constant", "table", "divisor", "wanted", "otherwise", "first")  # all that a node has beside its sources
Addends = tuple[tuple[int, Node], ...]  # local nodes, with their weights


class Delay(NamedTuple):
    """A time, or zero for None, plus a local sum."""

    source: Time | None
    addends: Addends = ()
    constant: int = 0


class Time(NamedTuple):
    position: int
    number: int  # among those of its position, in the order of evaluation


class Latest(NamedTuple):
    """The greatest of some delays, which has no time of its own yet."""

    position: int
    delays: tuple[Delay, ...]


class LocalTable(NamedTuple):
    """One of the local sums of some shape, and the positions that it reads."""

    addends: Addends
    position: int
    reads: frozenset[int]


class Step(NamedTuple):
    times: list[list[tuple[Time | None, int, int]]]  # the terms of each: a source, a table's number and a constant
    charges: list[tuple[Time, int, int]]  # the cost gains the time, times the table's entry plus the constant


def find_recurrence(model: ForwardModel) -> Recurrence | None:
    """Of an inverse either side may be the positions, and it is left that way round."""
    if not any(ordering.slots for ordering in model.orderings):
        return None
    cone = set(ancestry([model.cost.node]))
    nodes = [node for node in [model.algebra.zero, *model.order] if node in cone]
    # A decision that nothing needs to be higher, such as the very first start, is taken to be at its least.
    locks = find_locks(model.algebra.nodes, model.cost, ())
    inputs = {node for node in nodes if isinstance(node, Input) and not node.operands and node.low < node.high}
    decisions = {node for node in inputs if node.side is not None or locks[node.number] & FALL}
    for ordering in model.orderings:
        for _ in range(2 if ordering.places else 1):
            if 2 < len(ordering.slots) == ordering.size() and decisions and decisions <= {*ordering.slots}:
                with suppress(UnknownFormError):
                    return Recurrence(model, ordering, nodes)
            if ordering.places:
                ordering.transpose()
    return None


class Recurrence:
    """Construction raises UnknownFormError if the cost has no such form, is too large, or only adds up local nodes."""

    def __init__(self, model: ForwardModel, ordering: Ordering, nodes: list[Node]) -> None:
        """The nodes are those that the cost depends on, in the order of evaluation."""
        self.ordering, self.steps = ordering, [Step([], []) for _ in ordering.slots]
        self.reads: dict[Node, frozenset[int]] = {node: frozenset([at]) for at, node in enumerate(ordering.slots)}
        self.shapes: dict[Node, int] = dict.fromkeys(ordering.slots, -1)  # equal if they differ only by a shift
        self.numbers: dict[object, int] = {}  # of those shapes
        self.forms: dict[Node, Latest] = {}
        self.times: dict[Latest, Time] = {}
        self.tables: dict[object, tuple[int, LocalTable]] = {}  # by their shapes, with their numbers
        self.reach = self.weight = 0  # bounds on the size of any time, and on the sum of the charges' weights
        self.hops = HOPS_FOR_A_NODE * len(nodes)  # so that sums over distant positions are not read in cubic time
        readers = Counter(source for node in nodes for source in node.sources())
        for node in nodes:
            spend(2 + len(node.operands))
            if node not in self.reads and not self._is_local(node):
                with suppress(UnknownFormError):
                    form = self._form(node)
                    self.forms[node] = self._named(form) if readers[node] > 1 else form
        self.is_makespan = model.cost.node in self.forms
        for node, weight in ({model.cost.node: model.cost.scale} if self.is_makespan else model.cost_terms).items():
            self._charge(node, weight)
        self.is_makespan &= bool(self.steps[-1].charges)
        entries = sum(ordering.size() ** len(table.reads) for _, table in self.tables.values())
        is_plain = all(node in self.reads or type(node) is Linear for node in nodes)
        if is_plain or entries > MOST_ENTRIES or 4 * ordering.size() * self.reach * max(self.weight, 1) > LIMIT:
            raise UnknownFormError

    def _is_local(self, node: Node) -> bool:
        """If so, it gets its shape and the positions that it reads."""
        sources = node.sources()
        if node.low == node.high or not sources:
            self.reads[node], self.shapes[node] = frozenset(), self.numbers.setdefault((node.low,), len(self.numbers))
            return True
        is_known = isinstance(node, Linear | Maximum | Element | Product | Input)
        if not (is_known and all(source in self.reads for source in sources)):
            return False
        reads = frozenset[int]().union(*(self.reads[source] for source in sources))
        last = max(reads, default=0)
        if min(reads, default=0) < last - 1:
            return False
        operands = [(scale, self._shape(source, last), offset) for scale, source, offset in node.operands]
        shape = (
            type(node),
            *(sorted(operands) if isinstance(node, Linear) else operands),
            *(self._shape(source, last) for source in sources[len(operands) :]),
            *(getattr(node, name, None) for name in PARAMETERS),
            node.can_fail() and (node.low, node.high),
        )
        self.reads[node], self.shapes[node] = reads, self.numbers.setdefault(shape, len(self.numbers))
        return True

    def _shape(self, node: Node, position: int) -> tuple[int, int]:
        return self.shapes[node], position - max(self.reads[node], default=position)

    def _form(self, node: Node) -> Latest:
        if type(node) is Linear:
            return self._sum([(scale, source) for scale, source, _ in node.operands], node.constant)
        if not (isinstance(node, Maximum | Input) and node.operands):
            raise UnknownFormError
        first, *others = sorted(map(self._operand, node.operands), key=lambda form: form.position)
        for form in others:
            first = Latest(form.position, self._carried(first, form.position).delays + form.delays)
        return first

    def _operand(self, operand: Operand) -> Latest:
        return self._sum([(operand.scale, operand.node)], operand.offset)

    def _sum(self, terms: list[tuple[int, Node]], constant: int) -> Latest:
        """Of local nodes, and at most one time."""
        form = Latest(0, (Delay(None),))
        for count, (weight, node) in enumerate(term for term in terms if term[1] not in self.reads):
            if count or weight != 1 or node not in self.forms:
                raise UnknownFormError
            form = self.forms[node]
        by_position: dict[int, list[tuple[int, Node]]] = {form.position: []}
        for weight, node in terms:
            if node in self.reads:
                by_position.setdefault(max([form.position, *self.reads[node]]), []).append((weight, node))
        for position, addends in sorted(by_position.items()):
            if any(at < position - 1 for _, node in addends for at in self.reads[node]):
                raise UnknownFormError
            delays = self._carried(form, position).delays
            form = Latest(position, tuple(delay._replace(addends=(*delay.addends, *addends)) for delay in delays))
        return form._replace(delays=tuple(delay._replace(constant=delay.constant + constant) for delay in form.delays))

    def _carried(self, form: Latest, position: int) -> Latest:
        """As that position sees it. Each position on the way hands it to the next."""
        if not any(delay.source or delay.addends for delay in form.delays):
            return form._replace(position=position)
        self.hops -= position - form.position
        if self.hops < 0:
            raise UnknownFormError
        while form.position < position:
            form = self._named(form)._replace(position=form.position + 1)
        return form

    def _named(self, form: Latest) -> Latest:
        return Latest(form.position, (Delay(self._time(form)),))

    def _time(self, form: Latest) -> Time:
        position, ((source, addends, constant), *others) = form
        spend(1 + len(others))
        if source and source.position == position and not (others or addends or constant):
            return source
        if form not in self.times:
            times = self.steps[position].times
            self.times[form] = Time(position, len(times))
            times.append(
                [(delay.source, self._table(delay.addends, position), delay.constant) for delay in form.delays]
            )
            self.reach += max(_size(delay.addends, delay.constant) for delay in form.delays)
        return self.times[form]

    def _table(self, addends: Addends, position: int) -> int:
        spend(1 + len(addends))
        shape = tuple(sorted((weight, self._shape(node, position)) for weight, node in addends))
        if shape not in self.tables:
            reads = frozenset[int]().union(*(self.reads[node] for _, node in addends))
            self.tables[shape] = len(self.tables), LocalTable(addends, position, reads)
        return self.tables[shape][0]

    def _charge(self, node: Node, weight: int) -> None:
        """A weight must not be negative, or a later time could cost less."""
        factor, time = Operand(0, node, 1), Operand(1, node)
        if node in self.reads:
            time, weight = time.scaled(weight), 1
        elif isinstance(node, Product):
            factor, time = sorted(node.operands, key=lambda operand: operand.node not in self.reads)
        form, factor = self._operand(time), factor.scaled(weight)
        addends = ((factor.scale, factor.node),) if factor.scale else ()
        if factor.bounds()[0] < 0 or (addends and factor.node not in self.reads):
            raise UnknownFormError
        reads = [at for _, source in addends for at in self.reads[source]]
        position = max([form.position, *reads])
        if min(reads, default=position) < position - 1:
            raise UnknownFormError
        charge = self._time(self._carried(form, position)), self._table(addends, position), factor.offset
        self.steps[position].charges.append(charge)
        self.weight += _size(addends, factor.offset)


def _size(addends: Addends, constant: int) -> int:
    return abs(constant) + sum(abs(weight) * max(node.high, -node.low) for weight, node in addends)
