"""The one measure of success, for strategies and for kinds of neighbourhood: gain for work."""

from __future__ import annotations


class Gains:
    """What has been gained, and the work that it took. Both fade, so that recent results count most."""

    def __init__(self, gain: float = 0.0, work: float = 0.0) -> None:
        self.gain, self.work = gain, work

    def record(self, gain: float, work: float, memory: float) -> None:
        """`memory` is the part of the earlier record that stays."""
        self.gain, self.work = memory * self.gain + gain, memory * self.work + work

    def rate(self, padding: float = 1.0) -> float:
        """`padding` is added to the work, so that a little of it proves little."""
        return self.gain / (self.work + padding)
