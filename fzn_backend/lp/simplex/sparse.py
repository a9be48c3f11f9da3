"""A vector that lists where it is not zero, so that the work on it follows their number."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.libc.math import fabs

DENSITY_MEMORY = 0.9  # Each solve keeps this part of the record of how full the vector gets.


class SparseVector:
    """An entry that cancels keeps a tiny value, so that it is never listed twice."""

    values: Vector[float]
    places: Vector[int]
    density: float  # the part of its entries that recent solves have filled

    def clear(self, size: int) -> None:
        if self.values.size() != size or 4 * self.places.size() > size:
            self.values.assign(size, 0.0)
        else:
            for place in self.places:
                self.values[place] = 0.0
        self.places.clear()

    def add(self, place: int, value: float) -> None:
        if self.values[place] == 0.0:
            self.places.push_back(place)
        self.values[place] = self.values[place] + value or 1e-30

    def list_anew(self) -> None:
        """After its values have been written directly."""
        self.places.resize(self.values.size())
        values, places, count = self.values.data(), self.places.data(), 0
        for place in range(self.values.size()):
            is_kept = 1 if fabs(values[place]) > 1e-14 else 0
            values[place] *= is_kept
            places[count] = place
            count += is_kept
        self.places.resize(count)

    def note_density(self) -> None:
        part = self.places.size() / (1.0 + self.values.size())
        self.density = DENSITY_MEMORY * self.density + (1 - DENSITY_MEMORY) * part
