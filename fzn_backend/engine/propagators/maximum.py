"""result <= the greatest of the variables. The other half of `maximum` is plain differences.

The result's upper bound is explained by that bound on every variable. A variable that alone
can reach the result's lower bound takes it, because all the others lie below.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import EARLY, Literal, Vector, bound_of, opposite

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class MaximumBounds(Propagator):
    variables: Vector[int]
    support: int  # the place of a variable that reached the result's upper bound
    second: int  # the place of another that reached the result's lower bound

    def __init__(self, engine: Engine, result: int, variables: list[int]) -> None:
        super().__init__(engine, EARLY, 2 + len(variables))
        self.result = result
        self.variables = variables
        self.watch(self.result)
        for variable in self.variables:
            self.watch(opposite(variable))

    def is_at_rest(self) -> bool:
        """Whether two variables show that there is nothing to infer. The last two that did are tried first."""
        low = self.trail.lower[self.result]
        support = self.find_reaching(self.support, self.trail.upper(self.result), -1)
        if support < 0:
            return False
        self.support = support
        if self.trail.lower[self.variables[support]] >= low:
            return True
        second = self.find_reaching(self.second, low, support)
        self.second = max(second, 0)
        return second >= 0

    def find_reaching(self, start: int, bound: int, other: int) -> int:
        count = self.variables.size()
        for step in range(start, start + count):
            place = step if step < count else step - count
            self.cost += 1
            if place != other and self.trail.upper(self.variables[place]) >= bound:
                return place
        return -1

    def propagate(self) -> bool:
        self.cost = 2
        if self.variables.size() > 8 and self.is_at_rest():
            return True
        self.cost += self.variables.size()
        low = self.trail.lower[self.result]
        highest, reaching = self.variables[0], 0
        for variable in self.variables:
            reaching += 1 if self.trail.upper(variable) >= low else 0
            if self.trail.upper(variable) > self.trail.upper(highest):
                highest = variable
        if reaching == 1 and self.trail.lower[highest] < low:
            self.trail.carry((self.result, low))
            self.trail.because((self.result, low))
            for variable in self.variables:
                if variable != highest:
                    self.trail.because((opposite(variable), 1 - low))
            self.trail.conclude_carried((highest, low))
        high = self.trail.upper(highest)
        return self.trail.is_creeping((opposite(self.result), -high)) or self.infer((opposite(self.result), -high), 0)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        for variable in self.variables:
            explanation.add((opposite(variable), bound_of(literal)))
