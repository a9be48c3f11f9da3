"""What the items that an order has yet to use say of a state: each has a least cost, and perhaps a deadline.

Source: Kuroiwa and Beck, "Domain-independent dynamic programming", 2024, where the modeller states both.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.cones import ancestry
from fzn_backend.specialists.forward.functions import Maximum
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Ceiling, Linear
from fzn_backend.specialists.states.nodes import Overlap
from fzn_backend.specialists.states.spans import Spans
from fzn_backend.specialists.states.used_sets import UsedSet, words_of

LOOKAHEAD_NODES = 100_000  # The bounds and deadlines of unused values may take this many evaluations of nodes.


def _cone(used: UsedSet, layer: int, results: list[Node]) -> list[Node]:
    """The nodes of a layer that the results depend on, as far back as the used sets and the decisions."""
    sets = {word.node for words in used.sets[layer : layer + 2] for word in words}
    return ancestry(results, lambda node: used.algebra.layer_of(node) != layer or node in sets or not node.sources())


def _is_affordable(used: UsedSet, cones: list[list[Node]]) -> bool:
    return len(used.labels) * sum(map(len, cones)) <= LOOKAHEAD_NODES


def advance_payments(used: UsedSet, steps: list[Operand]) -> tuple[int, list[Operand]]:
    """Pay for each item at the start, as much as it costs anywhere. Returns that, and the steps that remain.

    The steps that it is given are never negative, and nor are these. So the cost of a state bounds that of its paths.
    """
    algebra, spans, size = used.algebra, Spans(used), len(used.labels)
    cones = [_cone(used, layer, [step.node]) for layer, step in enumerate(steps[:size])]
    if not _is_affordable(used, cones):
        return 0, steps
    prices = []
    for item in range(size):
        costs = [spans.of(steps[layer])[0] for layer, cone in enumerate(cones) if spans.assume(layer, item, cone)]
        prices.append(min(costs, default=0))
    if not any(prices):
        return 0, steps
    by_label = dict(zip(used.labels, prices, strict=True))
    table = [by_label.get(value, 0) for value in range(used.low, max(used.labels) + 1)]
    refunds = [algebra.lookup(member.scaled(1, 1 - used.low), table) for member in used.members]
    rest = [algebra.linear(sum_of([(1, step), (-1, refund)])) for step, refund in zip(steps, refunds, strict=False)]
    return sum(prices), rest + steps[size:]


def add_deadlines(used: UsedSet, resources: list[list[Node]], checks: list[list[Node]]) -> None:
    """Fail a state once a resource that only grows is too large for some unused item. Both lists are by layer."""
    size, spans = len(used.labels), Spans(used)
    cones = [_cone(used, layer, checks[layer] + resources[layer]) for layer in range(size)]
    if not any(resources) or not _is_affordable(used, cones):
        return
    later: dict[Node, list[int]] = {}  # the deadlines of the next layer's resources
    for layer in range(size - 1, 0, -1):
        found: dict[Node, list[int]] = {node: [] for node in resources[layer - 1]}
        if found:
            for item in range(size):
                if is_possible := spans.assume(layer, item, cones[layer]):
                    spans.narrow(cones[layer])
                for node, deadlines in found.items():
                    deadlines.append(spans.of(Operand(1, node))[1] if is_possible else node.low - 1)
        if layer < size - 1:
            for node in list(found):
                gains = {heir: gain for heir in later if (gain := _least_gain(heir, node, cones[layer])) is not None}
                if gains:
                    put_off = [min(later[heir][item] - gain for heir, gain in gains.items()) for item in range(size)]
                    found[node] = list(map(max, found[node], put_off))
                else:
                    del found[node]
        for node, deadlines in found.items():
            _enforce(used, layer, node, deadlines)
        later = found


def _least_gain(heir: Node, source: Node, cone: list[Node]) -> int | None:
    """A lower bound on `heir - source`, if the nodes between them show one."""
    gains = {source: 0}
    for node in cone:
        if not (type(node) is Linear or isinstance(node, Maximum)):
            continue
        for operand in node.operands:
            if operand.scale == 1 and operand.node in gains:
                gain = gains[operand.node] + operand.offset
                if isinstance(node, Linear):
                    gain += node.constant + sum(other.bounds()[0] for other in node.operands if other is not operand)
                gains[node] = max(gains.get(node, gain), gain)
    return gains.get(heir)


def _enforce(used: UsedSet, length: int, resource: Node, deadlines: list[int]) -> None:
    """Fail the states that have an overdue item. A table lists those items for each range of the resource."""
    algebra, low = used.algebra, resource.low
    if min(deadlines) >= resource.high:
        return
    step = (resource.high - low) // tuning.DEADLINE_ENTRIES + 1
    count, overdue = (resource.high - low) // step + 1, 0
    tables: list[list[int]] = [[] for _ in range(used.word_count)]
    for deadline, item in [*sorted(zip(deadlines, range(len(deadlines)), strict=True)), (resource.high, 0)]:
        for table, word in zip(tables, words_of(overdue, used.word_count), strict=True):
            table += [word] * (min((deadline - low) // step + 1, count) - len(table))
        overdue |= 1 << item
    index = algebra.add(Ceiling(sum_of([(1, Operand(1, resource))], 1 - low), step))
    for table, members, full in zip(tables, used.sets[length], words_of(used.all_items, used.word_count), strict=True):
        algebra.clamped(Overlap([algebra.lookup(index, table), members.scaled(-1, full)], 0, len(deadlines)), 0, 0)
