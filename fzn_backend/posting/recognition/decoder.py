"""The way back from the kernel's variables and literals to the model's. Only at the root."""

from __future__ import annotations

from functools import cached_property

from fzn_backend.engine.kernel.signs import opposite, plus_side, side_of
from fzn_backend.model.data import Variable
from fzn_backend.posting.encoder import Encoder, Literal, negation

Assignment = tuple[Variable, int]


class Decoder:
    def __init__(self, encoder: Encoder) -> None:
        self.encoder, self.engine = encoder, encoder.engine
        self.variables = dict(zip(encoder.variables, encoder.simplified.model.variables, strict=True))
        self.meanings = {flag: literal for literal, flag in encoder.booleans.items()}
        self.meanings |= {opposite(flag): negation(literal) for flag, literal in self.meanings.items()}

    @cached_property
    def booleans(self) -> dict[Literal, Assignment]:
        """The model's Booleans that are only literals of other variables, by those literals."""
        variables, literals = self.encoder.simplified.model.variables, self.encoder.literals.items()
        found = {literal: (variables[root], 1) for root, literal in literals}
        return found | {negation(literal): (variables[root], 0) for root, literal in literals}

    def assignment(self, literal: Literal) -> Assignment | None:
        """The variable and the value, if the literal is open and says just that the two are equal."""
        if self.engine.truth(literal) is not None:
            return None
        variable, bound = self.meanings.get(literal[0], literal)
        if not side_of(variable) and (owner := self.engine.owner(variable)):
            variable, bound = owner, self.engine.flagged_value(variable)
        elif bound != self.engine.bounds(variable)[1]:
            return None
        found = self.variables.get(plus_side(variable))
        return (found, -bound if side_of(variable) else bound) if found else None
