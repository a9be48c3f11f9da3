"""The scores of the rows that might leave the basis. To find the best one, only the changed blocks are scanned."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector


class Pricing:
    """A block has 64 rows."""

    scores: Vector[float]
    peaks: Vector[float]  # of each block; negative while it is not known

    def clear(self, size: int) -> None:
        self.peaks.assign((size + 63) >> 6, -1.0)
        self.scores.assign(self.peaks.size() << 6, 0.0)

    def set(self, row: int, score: float) -> None:
        if score != self.scores[row]:
            self.scores[row], self.peaks[row >> 6] = score, -1.0

    def best(self) -> int:
        """The row, or -1 if no score is positive."""
        best, best_peak, scores = -1, 0.0, self.scores.data()
        for block in range(self.peaks.size()):
            peak = self.peaks[block]
            if peak < 0:
                peak = 0.0
                for row in range(block << 6, (block + 1) << 6):
                    peak = max(peak, scores[row])
                self.peaks[block] = peak
            if peak > best_peak:
                best, best_peak = block << 6, peak
        while best >= 0 and scores[best] != best_peak:
            best += 1
        return best
