"""What a worker sends to the others and takes from them: nogoods, bounds, cuts and the restated cost.

Posting is deterministic, so its variables are the same everywhere. One that search has added travels under a name
that is made from its definition, and whatever speaks of one that the receiver lacks is dropped. The totals of a
restated cost travel with their parts, so the receiver can make them.
"""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import blake2b
from itertools import islice
from typing import TypeVar

from fzn_backend.base import tuning
from fzn_backend.base.state import Inequality, Message, Name, Restatement, Total
from fzn_backend.engine.kernel.exchange import Exchange
from fzn_backend.engine.kernel.signs import plus_side, side_of, variable_of
from fzn_backend.posting.objective import RestatedCost

SHARED_LBD_BUDGET = 16  # A nogood is shared up to an LBD of this over the workers, and a length of that squared.
LEAST_SHARED_LBD = 3  # Nogoods of this LBD are shared however many workers there are.
SHARED_CUT = 30  # A cut is shared if it has at most this many terms.
TOTAL_WORK = 300  # This much work is charged for each total of another worker's restated cost.
POSTED, SUM, VALUE, BOUND = range(4)
Key = TypeVar("Key")
Value = TypeVar("Value")


class Messenger:
    def __init__(self, restated: RestatedCost, exchange: Exchange, number: int, workers: int) -> None:
        self.restated = restated
        self.encoder = restated.encoder
        self.engine = self.encoder.engine
        self.exchange = exchange
        self.number = number
        self.first_late = 2 * self.encoder.posted_variables
        self.names: dict[int, Name] = {}  # of late sums and Booleans; empty for one that has none
        self.variables: dict[Name, int] = {}
        self.named_sums = self.named_booleans = 0
        self.unsent_cuts: list[Inequality] = []
        self.foreign_cuts: list[Inequality] = []  # that the relaxation is yet to take
        self.unsent_restatement: Restatement | None = None
        self.distance = float("inf")  # between the numbers of this worker and the one whose restated cost it uses
        restated.on_published = self._publish
        # The more workers there are to hear from, the better a nogood must be.
        lbd = max(SHARED_LBD_BUDGET // workers, LEAST_SHARED_LBD)
        exchange.open(self.first_late, lbd, lbd * lbd)

    def _publish(self, terms: list[tuple[int, int]], limit: int) -> None:
        """Sends this inequality as the worker's restated cost. Call it only at the root."""
        self._name_variables()
        sums, bounds = self.encoder.sums, self.engine.bounds
        totals = [Total(total, [part for _, part in sums[total]], *bounds(total)) for total in self.restated.totals]
        self.unsent_restatement, self.distance = Restatement(self.number, totals, (terms, limit)), 0
        for total in totals:
            self.exchange.allow(total.variable)

    def take_cuts(self) -> list[Inequality]:
        """Returns the cuts that other workers have sent since the last call."""
        cuts, self.foreign_cuts = self.foreign_cuts, []
        return cuts

    def send_cut(self, terms: list[tuple[int, int]], limit: int) -> None:
        if len(terms) <= SHARED_CUT:
            self.unsent_cuts.append((terms, limit))

    def pack(self) -> Message:
        """Collects what is to be sent. Call it only at the root."""
        self._name_variables()
        (nogoods, listed), cuts, restatement = self.exchange.take_exports(), self.unsent_cuts, self.unsent_restatement
        self.unsent_cuts, self.unsent_restatement = [], None
        variables = {*listed, *(variable for terms, _ in cuts for _, variable in terms)}
        if restatement:
            variables.update(variable for _, variable in restatement.inequality[0])
            variables.update(variable for total in restatement.totals for variable in (total.variable, *total.parts))
        late = {plus_side(variable) for variable in variables if variable >= self.first_late}
        return Message(nogoods, cuts, {variable: self._name(variable) for variable in late}, restatement)

    def unpack(self, messages: list[Message]) -> None:
        """Takes in what the others have sent. Call it only at the root."""
        for nogoods, cuts, names, restatement in messages:
            if restatement and abs(restatement.author - self.number) <= self.distance:
                self._adopt_restatement(restatement, names)
            renamed = {variable: self._variable(name) for variable, name in names.items()}
            self.exchange.adopt(nogoods, renamed)
            if len(self.foreign_cuts) < tuning.MOST_CUTS:
                for terms, limit in cuts:
                    if local := self._local_terms(terms, names):
                        self.foreign_cuts.append((local, limit))

    def _adopt_restatement(self, restatement: Restatement, names: dict[int, Name]) -> None:
        self.distance = abs(restatement.author - self.number)
        for name in names.values():
            if name[:1] == (BOUND,):
                self.encoder.indicator((name[1], name[2]))
        self._name_variables()
        for variable, parts, least, most in restatement.totals:
            self.engine.add_effort(TOTAL_WORK)
            terms = self._local_terms([(1, part) for part in parts], names)
            if terms and names[variable] not in self.variables:
                self.exchange.allow(self.restated.add_total([part for _, part in terms], least, most))
                self._name_variables()
        if terms := self._local_terms(restatement.inequality[0], names):
            self.restated.post(terms, restatement.inequality[1])

    def _local_terms(self, terms: Iterable[tuple[int, int]], names: dict[int, Name]) -> list[tuple[int, int]]:
        """The terms over this kernel's variables. The list is empty if the kernel lacks one of them."""
        local = []
        for weight, variable in terms:
            if variable < self.first_late:
                local.append((weight, variable))
            elif late := self._variable(names[plus_side(variable)]):
                local.append((weight, late + side_of(variable)))
            else:
                return []
        return local

    def _name_variables(self) -> None:
        """Names the variables that are new. A sum is named by a digest of its terms, which may be earlier sums."""
        booleans, sums = self.encoder.booleans, self.encoder.sums
        for literal, flag in _newest(booleans, len(booleans) - self.named_booleans):
            if variable_of(literal) < self.first_late <= flag:
                name: Name = BOUND, *literal
                self.names[flag], self.variables[name] = name, flag
                self.exchange.allow(flag)
        for variable, terms in _newest(sums, len(sums) - self.named_sums):
            parts = sorted((self._name(plus_side(part)), side_of(part), weight) for weight, part in terms)
            if all(name for name, _, _ in parts):
                name = SUM, int.from_bytes(blake2b(repr(parts).encode(), digest_size=16).digest(), "big")
                self.names[variable] = name
                self.variables.setdefault(name, variable)
                if self.engine.is_extension(variable):
                    self.exchange.allow(variable)
        self.named_booleans, self.named_sums = len(booleans), len(sums)

    def _name(self, variable: int) -> Name:
        """The name is empty if the variable cannot be described to another worker."""
        engine = self.engine
        if variable < self.first_late:
            return POSTED, variable
        if 0 < (owner := engine.owner(variable)) < self.first_late:
            return VALUE, owner, engine.flagged_value(variable)
        return self.names.get(variable, ())

    def _variable(self, name: Name) -> int:
        """Returns zero if this kernel has no variable of that name."""
        if name[:1] == (VALUE,):
            return self.engine.flag_of(name[1], name[2])
        return self.variables.get(name, 0)


def _newest(items: dict[Key, Value], count: int) -> list[tuple[Key, Value]]:
    """The last so many items, in the order in which they were added."""
    return list(islice(reversed(items.items()), count))[::-1]
