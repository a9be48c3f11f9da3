"""Which extensions are in use."""

from __future__ import annotations

from fzn_backend.propagators.partial_sums import PartialSums
from fzn_backend.search.descent import Descent


class Payoff:
    def __init__(self, descent: Descent, chains: list[PartialSums], judges: bool) -> None:
        self.descent = descent
        self.chains = chains
        self.judges = judges
        self.sums_in_use = True

    def use_sums(self, wanted: bool) -> None:
        """Only at the root."""
        if self.judges and wanted != self.sums_in_use:
            self.sums_in_use = wanted
            for chain in self.chains:
                chain.set_active(wanted)

    def review(self) -> bool:
        return False
