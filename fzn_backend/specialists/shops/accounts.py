"""Reads sums over the modes of operations: the part of the cost that they make, and the budgets."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.posting.constraints.linears import Terms, gather
from fzn_backend.posting.encoder import Encoder
from fzn_backend.specialists.shops.cases import Case

MOST_BUDGETS = 50  # Further rows over the modes are left to the judge.
Amounts = dict[int, list[int]]  # by operation, for each of its modes


class Budget(NamedTuple):
    limit: int
    spends: Amounts


class Accounts:
    """A variable belongs to the first operation of which each mode moves one of its bounds, unless it is a time."""

    def __init__(self, encoder: Encoder, cases: list[list[Case]]) -> None:
        self.encoder, self.cases = encoder, cases
        self.owners: dict[int, int] = {}
        for number, modes in enumerate(cases):
            spend(1 + sum(len(case.lows) for case in modes) // 8)
            for variable in set.intersection(*({*map(plus_side, case.lows)} for case in modes)):
                if len(modes) > 1 and any(self.value(case, variable) is not None for case in modes):
                    self.owners.setdefault(variable, number)

    def low(self, case: Case, variable: int) -> int:
        return case.lows[variable] if variable in case.lows else self.encoder.engine.bounds(variable)[0]

    def value(self, case: Case, variable: int) -> int | None:
        """If the mode fixes it."""
        low = self.low(case, variable)
        return low if low == -self.low(case, opposite(variable)) else None

    def divide(self, terms: Terms) -> tuple[Amounts, Terms]:
        """The least that each mode adds to a sum, and the terms that belong to no operation."""
        amounts: Amounts = {}
        rest = []
        for weight, variable in terms:
            if (number := self.owners.get(plus_side(variable))) is None:
                rest.append((weight, variable))
            else:
                row = amounts.setdefault(number, [0] * len(self.cases[number]))
                for place, case in enumerate(self.cases[number]):
                    row[place] += weight * self.low(case, variable)
        return amounts, rest

    def budgets(self, times: Container[int]) -> list[Budget]:
        """The model's rows that some choice of modes would break, whatever values their other variables take."""
        found, encoder, domains = [], self.encoder, self.encoder.simplified.domains
        for weights, limit in self._rows():
            views = {root: encoder.root_view(root) for root in weights}
            owned = {root: view for root, view in views.items() if plus_side(view.variable) in self.owners}
            others = [root for root in weights if root not in owned]
            # The kernel's bounds may rest on the cost of the incumbent, so these are the model's own.
            least = sum(min(weights[root] * domains[root].low, weights[root] * domains[root].high) for root in others)
            terms, room = gather(encoder, [weights[root] for root in owned], [*owned.values()], limit - least)
            spends = self.divide(terms)[0]
            is_timeless = not any(plus_side(views[root].variable) in times for root in others)
            if is_timeless and len(spends) > 1 and sum(map(max, spends.values())) > room:
                found.append(Budget(room, spends))
        return found[:MOST_BUDGETS]

    def _rows(self) -> Iterator[tuple[dict[int, int], int]]:
        """Weights by root, and what their sum may not exceed."""
        for constraint in self.encoder.named("int_lin_le", "int_lin_eq", "bool_lin_le", "bool_lin_eq"):
            if self.owners and (form := linear_form(constraint)):
                spend(1 + len(form.terms) // 2)
                weights, limit = self.encoder.simplified.over_roots(form)
                yield weights, limit
                if form.is_equation:
                    yield {root: -weight for root, weight in weights.items()}, -limit
