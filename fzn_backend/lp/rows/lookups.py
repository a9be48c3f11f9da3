"""Elements and other lookups, as convex hulls. A result that only the cost reads gets no column."""

from __future__ import annotations

from collections import Counter

from fzn_backend.engine.kernel.signs import plus_side, side_of
from fzn_backend.lp.rows.meanings import literal_owners
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.constraints.linears import Terms, gather
from fzn_backend.posting.encoder import Literal, View

Lookup = tuple[list[Literal], list[View], View]  # choices, entries, result


class Lookups:
    """It adds at once the rows that do not depend on what the other rows use."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.encoder = rows, rows.encoder
        self.tables: list[Lookup] = []  # those with fixed entries
        for choices, entries, result in self.encoder.lookups:
            if any(map(rows.is_left_out, choices)):
                continue
            rows.add([1] * len(choices), list(map(self.encoder.indicator, choices)), 1, is_equation=True)
            if any(variable for _, variable, _ in entries):
                self._add_result(choices, entries, result)
            else:
                self.tables.append((choices, entries, result))
                for taken, givers in self._supports(choices, entries, result).items():
                    rows.supports[taken] = rows.supports.get(taken, set()).union(givers)

    def _supports(self, choices: list[Literal], entries: list[View], result: View) -> dict[Literal, list[Literal]]:
        supports: dict[int, list[Literal]] = {}
        for choice, entry in zip(choices, entries, strict=True):
            if self.rows.engine.truth(choice) is not False:
                supports.setdefault(entry.offset, []).append(choice)
        return {self.encoder.equals(result, value): givers for value, givers in supports.items()}

    def _add_result(self, choices: list[Literal], entries: list[View], result: View) -> None:
        views = list(map(self.encoder.indicator, choices))
        lows, highs = zip(*map(self.encoder.bounds, entries), strict=True)
        base = min(lows)
        self.rows.add([low - base for low in lows] + [-1], [*views, result], -base, is_equation=lows == highs)
        if lows != highs:
            self.rows.add([base - high for high in highs] + [1], [*views, result], base)

    def complete(self, terms: Terms, limit: int) -> tuple[Terms, int]:
        """After all other rows. Returns the terms of the cost and their number, with the results written out."""
        rows, encoder = self.rows, self.encoder
        used = rows.variables()
        owners = literal_owners(rows, used | {plus_side(variable) for _, variable in terms})
        counts = Counter(plus_side(result.variable) for _, _, result in self.tables)
        priced = {plus_side(variable): (weight, variable) for weight, variable in terms}
        weights: list[int] = []
        views: list[View] = []
        for choices, entries, result in self.tables:
            variable = plus_side(result.variable)
            if variable in owners or counts[variable] > 1:  # one equation says all that the clauses of a value do
                for taken, givers in self._supports(choices, entries, result).items():
                    rows.add(
                        [1] * len(givers) + [-1], list(map(encoder.indicator, [*givers, taken])), 0, is_equation=True
                    )
            weight, signed = priced.get(variable, (0, 0))
            if weight and weight % result.scale == 0 and variable not in used and len(terms) > 1:
                factor = weight // result.scale * (1 if side_of(signed) == side_of(result.variable) else -1)
                weights += [factor * (entry.offset - result.offset) for entry in entries]
                views += map(encoder.indicator, choices)
                del priced[variable]
            elif weight or variable in used:
                self._add_result(choices, entries, result)
        kept = [View(*term) for term in priced.values()]
        return gather(encoder, weights + [1] * len(kept), views + kept, limit)
