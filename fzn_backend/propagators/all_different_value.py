"""No two variables share a value, except the listed ones. For domains too wide to encode.

A value is taken out of a domain because another variable has it.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import EARLY, Pair, Vector

from fzn_backend.kernel.engine import Engine
from fzn_backend.kernel.propagator import Propagator


class AllDifferentValue(Propagator):
    variables: Vector[int]
    exceptions: Vector[Pair]  # ranges

    def __init__(self, engine: Engine, variables: list[int], exceptions: list[Pair]) -> None:
        super().__init__(engine.agenda, EARLY, 4)
        self.engine = engine
        self.variables, self.exceptions = variables, exceptions
        for index in range(self.variables.size()):
            self.watch_both(self.variables[index], index)

    def propagate(self) -> bool:
        self.cost = 4
        for index in self.agenda.changed[self.identifier]:
            variable = self.variables[index]
            value = self.trail.lower[variable]
            if not self.trail.is_fixed(variable) or self.is_exception(value):
                continue
            self.cost += 2 * self.variables.size()
            for other in range(self.variables.size()):
                if other != index and self.engine.equalities.contains(self.variables[other], value):
                    self.engine.equalities.because_fixed(variable)
                    if not self.engine.exclude(self.variables[other], value):
                        return False
        return True

    def is_exception(self, value: int) -> bool:
        index = 0
        while index < self.exceptions.size() and self.exceptions[index][1] < value:
            index += 1
        return index < self.exceptions.size() and self.exceptions[index][0] <= value
