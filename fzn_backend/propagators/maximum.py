"""result <= the greatest of the variables. The other half of `maximum` is plain differences.

The result's upper bound is explained by that bound on every variable. A variable that alone
can reach the result's lower bound takes it, because all the others lie below.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import EARLY, UNTAGGED, Literal, Vector

from fzn_backend.kernel.engine import Engine
from fzn_backend.kernel.explanation import Explanation
from fzn_backend.kernel.propagator import Propagator


class Maximum(Propagator):
    variables: Vector[int]

    def __init__(self, engine: Engine, result: int, variables: list[int]) -> None:
        super().__init__(engine.agenda, EARLY, 2 + len(variables))
        self.result = result
        self.variables = variables
        self.watch(self.result, UNTAGGED)
        for variable in self.variables:
            self.watch(variable ^ 1, UNTAGGED)

    def propagate(self) -> bool:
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
                    self.trail.because((variable ^ 1, 1 - low))
            self.trail.conclude_carried((highest, low))
        high = self.trail.upper(highest)
        return self.trail.is_crawl((self.result ^ 1, -high)) or self.infer((self.result ^ 1, -high), 0)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        for variable in self.variables:
            explanation.add((variable ^ 1, literal[1]))
