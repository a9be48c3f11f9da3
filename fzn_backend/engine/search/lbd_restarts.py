"""Restarts whenever the recent nogoods have a higher LBD than is usual.

Source: Audemard and Simon, "Refining restarts strategies for SAT and UNSAT", CP 2012. Here the two averages are
exponential ones, and no restart is blocked.
"""

from __future__ import annotations

FAST_LBD_WINDOW = 32  # The recent LBD is an average over about this many nogoods.
SLOW_LBD_WINDOW = 4096  # The usual LBD is an average over about this many nogoods.
LBD_MARGIN = 1.1  # Focused search restarts when the recent LBD is this many times the usual one.
LEAST_RUN = 50  # Restarts by LBD are at least this many failures apart.


class LbdRestarts:
    is_enabled: bool
    recent_lbd: float
    usual_lbd: float  # with the margin
    samples: int
    last_restart: int  # the count of failures at the last restart of any kind

    def record(self, lbd: int) -> None:
        self.samples += 1
        self.recent_lbd += (lbd - self.recent_lbd) / FAST_LBD_WINDOW
        self.usual_lbd += (LBD_MARGIN * lbd - self.usual_lbd) / min(self.samples, SLOW_LBD_WINDOW)

    def is_due(self, failures: int) -> bool:
        return self.is_enabled and failures > self.last_restart + LEAST_RUN and self.recent_lbd > self.usual_lbd
