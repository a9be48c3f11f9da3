"""The rule that divides a worker's work among its strategies, and the rule that says when one may build.

A strategy has a *claim*, from 0 to 1, if it finds better solutions faster than the others, if its bounds are about to
close the gap, if it has just built something, or if it sees promise in the model. The claimants divide a part of the
work that grows with the strongest claim. The rest goes by fixed shares, more of it to searches with better nogoods.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import sqrt

from fzn_backend.base import tuning
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.strategies.gains import Gains
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.strategies.vsids import ActivitySearch
from fzn_backend.solver.worker.strategy import Strategy, Sums

NOGOOD_MEMORY = 0.7  # Each turn keeps this part of the record of its strategy's earlier nogoods.
LEAST_NOGOODS = 5  # A strategy's nogoods are compared with those of VSIDS once both have this many.
ORDERED_LBD_RATIO = 1.8  # A fixed order has LBDs this many times lower than VSIDS without being any better.
LBD_POWER = 4.0  # A share is weighted by how much lower the LBDs are than those of VSIDS, to this power.
SPEED_POWER = 0.4  # A search that is slower than VSIDS is weighted by its relative speed, to this power.
LEAST_QUALITY = 0.15  # A search keeps this part of its share however poor its nogoods are.
MOST_QUALITY = 1.5  # While solutions still come, good nogoods multiply a share by at most this.
MOST_SETTLED_QUALITY = 12.0  # Once solutions have stopped coming, they multiply it by at most this.
HOPEFUL_LBD = 12.0  # Nogoods of a higher LBD than this promise no proof, so they earn less of that.


class Account:
    """What the scheduler remembers of a strategy. Gains are measured as parts of the gap."""

    def __init__(self, strategy: Strategy, share: float) -> None:
        self.strategy = strategy
        self.name = type(strategy).__name__
        self.share = share
        self.is_built = False
        self.began = 0.0  # the virtual time of its last turn
        self.charge = 0.0  # the work of that turn
        self.improving, self.bounding = Gains(), Gains()
        self.improved_at = 0  # the work done when it last found a better solution
        self.nogoods = self.lbds = self.work = 0.0  # of its recent turns

    def note_nogoods(self, count: int, lbds: int, work: int) -> None:
        self.nogoods = NOGOOD_MEMORY * self.nogoods + count
        self.lbds = NOGOOD_MEMORY * self.lbds + lbds
        self.work = NOGOOD_MEMORY * self.work + work

    def may_build(self, now: int, built: int, calm: int) -> bool:
        """Search must have lasted for several times the building, so that a short proof never waits for one.

        A model that is dear to build for has no short proof, so the wait grows more slowly than the work. The buildings
        so far lengthen it, so that search goes on between them. Promise shortens it. But unless the strategy is sure,
        a dear building also waits for a calm: the work since search last took a good part off the gap.
        """
        work, promise = self.strategy.building_work, self.strategy.promise()
        wait = tuning.BUILDING_PATIENCE * min(work, sqrt(work * tuning.LARGE_BUILDING)) + tuning.BUILDING_DELAY * built
        is_calm = promise == 1 or calm >= tuning.CALM_PART * (work - tuning.LARGE_BUILDING)
        return not work or (is_calm and now >= wait * (1 - promise))

    def claim(self, now: int, lead: float) -> float:
        """`lead` is its rate of better solutions over the best such rate."""
        trust = 1.0 if isinstance(self.strategy, Specialist) else tuning.KERNEL_TRUST
        improving = trust * lead**tuning.LEAD_POWER * min(tuning.FRESH_SPAN * self.improved_at / now, 1)
        bounding = min(tuning.CLOSING_FACTOR * self.bounding.gain, 1) ** 2
        trial = min(tuning.TRIAL_SPAN * self.strategy.building_work / now, 1)
        return float(max(improving, bounding, trial, self.strategy.promise()))

    def quality(self, vsids: Account, is_settled: bool) -> float:
        """A complete search whose nogoods span fewer levels than those of VSIDS is nearer to a proof."""
        if not isinstance(self.strategy, BranchAndBound) or min(self.nogoods, vsids.nogoods) < LEAST_NOGOODS:
            return 1.0
        pace = self.nogoods / vsids.nogoods
        ratio = pace * vsids.lbds / self.lbds / (ORDERED_LBD_RATIO if self.strategy.sums is Sums.PARTIAL else 1)
        quality: float = ratio**LBD_POWER * min(pace * vsids.work / self.work, 1) ** SPEED_POWER
        hope = min(HOPEFUL_LBD * self.nogoods / self.lbds, 1) ** 3 if is_settled else 0
        return min(max(quality, LEAST_QUALITY), max(MOST_SETTLED_QUALITY * hope, MOST_QUALITY))


def parts(accounts: Sequence[Account], now: int, is_settled: bool) -> list[float]:
    """Of the work, for each account. The incumbent is settled if it has stood for longer than it took to find."""
    vsids = next((account for account in accounts if isinstance(account.strategy, ActivitySearch)), None)
    weights = [account.share * account.quality(vsids or account, is_settled) for account in accounts]
    rates = [account.improving.rate(now / tuning.TURNS_SO_FAR) for account in accounts]
    claims = [account.claim(now, rate and rate / max(rates)) for account, rate in zip(accounts, rates, strict=True)]
    claimed = tuning.MOST_CLAIMED * max(claims)
    claims = [claim**tuning.CLAIM_POWER for claim in claims]
    return [
        (1 - claimed) * weight / sum(weights) + (claim and claimed * claim / sum(claims))
        for weight, claim in zip(weights, claims, strict=True)
    ]
