"""Derives the dynamic programmes of a simplified model, one for each promising order of its decisions."""

from __future__ import annotations

from functools import cached_property

from fzn_backend.model.data import Term
from fzn_backend.model.names import shown_names
from fzn_backend.model.presolve.polarity import contested_controls
from fzn_backend.posting.encoder import Encoder
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.states.circuits import CircuitWalk
from fzn_backend.specialists.states.layered import HopelessError
from fzn_backend.specialists.states.outline import Outline, is_decision
from fzn_backend.specialists.states.programme import Programme
from fzn_backend.specialists.states.rewriting import Rewriting
from fzn_backend.specialists.states.sweeps import Sweep, sweeps_of


class ProgrammeDerivation:
    """Its methods raise UnknownFormError if there is no programme worth having."""

    def __init__(self, encoder: Encoder) -> None:
        if any(resource.is_machine and resource.constraint for resource in encoder.structures.resources):
            raise HopelessError("it has a machine")
        self.encoder = encoder
        self.simplified = simplified = encoder.simplified
        kept = contested_controls(simplified) | {simplified.root_of(simplified.model.objective)}
        self.statement = Statement(simplified, encoder.structures, kept, may_guess=False)
        self.restored: set[Node] = set()  # the checks that are no longer postponed
        self.node_count = 0  # how many nodes it has made

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.statement)

    def programmes(self, orders: list[list[int]]) -> list[Programme]:
        """It tries the given orders of roots, and those that the model's permutations suggest."""
        orderings = self.statement.orderings
        if circuits := [(ordering, ordering.route) for ordering in orderings if ordering.route]:
            programme = Programme(CircuitWalk(self.encoder, self.statement, *circuits[0], self.name_of))
            self.node_count += len(programme.algebra.nodes) + len(self.statement.algebra.nodes)
            return [programme]
        found, reason = [], HopelessError("its states would be too many")
        for sweep in sweeps_of(self.outline, [self._inputs(order) for order in orders]):
            try:
                found.append(self._programme(sweep))
            except HopelessError as error:
                reason = error
        if not found:
            raise reason
        return found

    def _inputs(self, roots: list[int]) -> list[Node]:
        """The decisions for these roots. A Boolean of an exactly-one row stands for the choice among them."""
        operands = self.statement.translation.roots
        nodes = [operands[root].node for root in roots if root in operands]
        nodes = [selector if (selector := node.selector()) in self.statement.choices else node for node in nodes]
        return list(filter(is_decision, nodes))

    def _programme(self, sweep: Sweep) -> Programme:
        ordering, name = sweep.ordering, ""
        if ordering:
            array = self.name_of((ordering.slots or ordering.places)[0]).partition("[")[0] or "a permutation"
            name = f"the set of values used by {array}" if ordering.slots else f"the set of indices placed by {array}"
        self.node_count += len(self.outline.nodes)
        return Programme(Rewriting(self.outline, sweep, self.restored, name))

    def failed_checks(self, programme: Programme, inputs: dict[Node, int]) -> set[Node]:
        """The checks that the programme has postponed, and that these values of the inputs fail."""
        return programme.draft.postponed & self.outline.violated(inputs) if programme.draft.postponed else set()

    def stricter(self, programme: Programme, checks: set[Node]) -> Programme:
        assert isinstance(programme.draft, Rewriting)
        self.restored |= checks
        return self._programme(programme.draft.sweep)

    def assignment(self, inputs: dict[Node, int]) -> list[tuple[Term, int]]:
        """The values of the inputs, as values of the model's terms."""
        found = [(term, inputs[node]) for node, term in self.statement.terms.items() if node in inputs]
        chosen = [options.get(inputs[node]) for node, options in self.statement.choices.items() if node in inputs]
        return found + [(variable, 1) for variable in chosen if variable]

    @cached_property
    def _names(self) -> dict[Node, str]:
        names: dict[Node, str] = {}
        for term, name in shown_names(self.simplified.model):
            if operand := self.statement.translation.roots.get(self.simplified.root_of(term)):
                names.setdefault(operand.node, name)
        return names

    def name_of(self, node: Node) -> str:
        """The name of the output that the node stands for, or an empty one."""
        return self._names.get(node, "")
