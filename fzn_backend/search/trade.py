"""What a worker sends to the others and takes from them: nogoods, bounds and cuts.

Posting is deterministic, so its variables are the same everywhere. One that search has added travels under a name
that is made from its definition, and whatever speaks of one that the receiver lacks is dropped.
"""

from __future__ import annotations

from hashlib import blake2b
from itertools import islice

from fzn_backend import tuning
from fzn_backend.kernel.signs import index_of, plus_side, side_of
from fzn_backend.posting.encoder import Encoder
from fzn_backend.search.conflict_loop import ConflictLoop
from fzn_backend.search.sharing import Name, Parcel

SUM, VALUE, BOUND = range(3)
Inequality = tuple[tuple[tuple[int, int], ...], int]


class Trade:
    def __init__(self, encoder: Encoder, loop: ConflictLoop, posted_variables: int, workers: int) -> None:
        self.encoder = encoder
        self.loop = loop
        self.first_late = 2 * posted_variables
        self.sum_names: dict[int, Name] = {}
        self.sums: dict[Name, int] = {}
        self.own_cuts: list[Inequality] = []  # that are yet to be sent
        self.foreign_cuts: list[Inequality] = []  # that the relaxation is yet to take
        # The more workers there are to hear from, the better a nogood must be.
        loop.share(self.first_late, max(tuning.SHARED_LBD[0] // workers, tuning.SHARED_LBD[1]))

    def pack(self) -> Parcel:
        """Only at the root."""
        self._name_sums()
        literals, cuts, self.own_cuts = self.loop.take_exports(), self.own_cuts, []
        late = {plus_side(variable) for variable, _ in literals if variable >= self.first_late}
        late |= {variable for terms, _ in cuts for _, variable in terms if variable >= self.first_late}
        bounds = {flag: literal for literal, flag in self.encoder.booleans.items()} if cuts else {}
        return Parcel(literals, cuts, {variable: self._name(variable, bounds) for variable in late})

    def unpack(self, parcels: list[Parcel]) -> None:
        """Only at the root."""
        for literals, cuts, names in parcels:
            renamed = {variable: self._variable(name) for variable, name in names.items()}
            self.loop.adopt(literals, renamed)
            for terms, limit in cuts if len(self.foreign_cuts) < tuning.MOST_CUTS else ():
                own = tuple((weight, renamed.get(variable, variable)) for weight, variable in terms)
                self.foreign_cuts += [(own, limit)] * all(variable > 0 for _, variable in own)

    def _name_sums(self) -> None:
        """By a digest of their terms, which may be earlier sums."""
        for variable, terms in islice(self.encoder.sums.items(), len(self.sum_names), None):
            parts = [(weight, side_of(own), self.sum_names.get(plus_side(own), index_of(own))) for weight, own in terms]
            name = SUM, int.from_bytes(blake2b(repr(parts).encode(), digest_size=16).digest(), "big")
            self.sum_names[variable], self.sums[name] = name, variable

    def _name(self, variable: int, bounds: dict[int, tuple[int, int]]) -> Name:
        """Empty if it has none."""
        engine = self.encoder.engine
        if 0 < (owner := engine.owner(variable)) < self.first_late:
            return VALUE, owner, engine.flagged_value(variable)
        if variable in bounds and bounds[variable][0] < self.first_late:
            return BOUND, *bounds[variable]
        return self.sum_names.get(variable, ())

    def _variable(self, name: Name) -> int:
        """Zero if this kernel has none of that name."""
        if name[:1] == (VALUE,):
            return self.encoder.engine.flag_of(name[1], name[2])
        if name[:1] == (BOUND,):
            return self.encoder.booleans.get((name[1], name[2]), 0)
        return self.sums.get(name, 0)
