"""A simplified model as nodes and relations, before any variable is made to follow others."""

from __future__ import annotations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Term, Variable
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.posting.structures import Structures
from fzn_backend.specialists.forward.conflicts import gather_conflicts
from fzn_backend.specialists.forward.directions import Directions
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.permutations import Claims
from fzn_backend.specialists.forward.sums import Linear, Sum
from fzn_backend.specialists.forward.translation import Translation


class Statement:
    """A Boolean that only implies things is taken to be true whenever it can be, unless its root is among those kept.

    Apart from that, the model's solutions are just the values that satisfy the orderings, the nodes and the relations.
    A guessed route, if those are allowed, may lose some.
    """

    def __init__(self, simplified: Simplified, structures: Structures, kept: set[int], may_guess: bool) -> None:
        model = simplified.model
        directions = Directions(simplified, kept, may_guess)
        self.translation = translation = Translation(simplified, directions)
        self.algebra = translation.algebra
        claims = Claims(translation, structures, may_guess)
        has_lists = bool(translation.lists.circuits)
        objective = directions.roots[model.objective.index] if isinstance(model.objective, Variable) else -1
        for definition in directions.definitions(set(translation.roots), translation.settled, objective, has_lists):
            translation.define(definition)
        self.orderings, self.choices = claims.orderings, claims.choices
        if may_guess and not claims.orderings:  # The clauses of a route are read as its rules.
            gather_conflicts(translation, simplified.constraints)
        for constraint in simplified.constraints:
            if constraint not in translation.settled:
                spend()
                translation.check(constraint)
        self.cost = translation.operand(model.objective).scaled(-1 if model.goal == "maximize" else 1)
        self.terms: dict[Node, Term] = {node: model.variables[root] for node, root in translation.free.items()}
        self.terms.update(claims.terms.items())
        shown = claims.arrays.places if may_guess else {}
        self.places = {node: shown[root] for node, root in translation.free.items() if root in shown} | claims.places

    def expanded_cost(self) -> Sum:
        """Over nodes that are not fixed, and that are no sums unless a chain of those has made their weights huge."""
        weights, constant = {self.cost.node: self.cost.scale}, self.cost.offset
        for node in reversed(self.algebra.nodes):
            if node in weights and type(node) is Linear and abs(weights[node]) <= LIMIT:
                weight = weights.pop(node)
                constant += weight * node.constant
                for scale, source, _ in node.operands:
                    weights[source] = weights.get(source, 0) + weight * scale
        constant += sum(weight * node.low for node, weight in weights.items() if node.low == node.high)
        return Sum({node: weight for node, weight in weights.items() if weight and node.low < node.high}, constant)
