"""Finds the variables whose values are mere labels: they are compared for equality, and used as indices.

A variable may also lie under the objective, as colours do under their maximum. Smaller labels are then never worse.
"""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.cliques import covering_cliques, neighbours_of
from fzn_backend.model.presolve.linear_form import OPPOSITES, form_of
from fzn_backend.model.presolve.simplify import Simplified


class RootRelation(NamedTuple):
    """A linear relation over roots."""

    kind: str  # "=", "!=" or "<="
    weights: dict[int, int]
    constant: int
    control: Term | None


def relation_of(simplified: Simplified, constraint: Constraint) -> RootRelation | None:
    spend()
    name, arguments, control = constraint.name, constraint.arguments, None
    if name.endswith(("_reif", "_imp")):
        name, arguments, control = name.rpartition("_")[0], arguments[:-1], arguments[-1]
    if (form := form_of(OPPOSITES.get(name, name), arguments)) is None:
        return None
    weights, constant = simplified.over_roots(form)
    kind = "!=" if name in OPPOSITES else "=" if form.is_equation else "<="
    return RootRelation(kind, {root: weight for root, weight in weights.items() if weight}, constant, control)


class Labels:
    """Labelled roots of one group share their values: a symmetry must rename those for all of them alike."""

    def __init__(self, simplified: Simplified) -> None:
        self.simplified = simplified
        self.relations = [relation_of(simplified, constraint) for constraint in simplified.constraints]
        self.objective = simplified.root_of(simplified.model.objective)
        self.ceilings, self.under = self._ceilings()
        self.groups = {root: [root] for root in range(len(simplified.domains)) if root not in simplified.aliases}
        numeric = {root for root in self.groups if not 2 < simplified.domains[root].size() <= tuning.SMALL_DOMAIN}
        numeric.add(self.objective)
        self._join(self.under)
        for constraint, relation in zip(simplified.constraints, self.relations, strict=True):
            if constraint not in self.ceilings:
                numeric.update(self._numeric_roots(constraint, relation))
        for root in numeric:
            for member in self.groups.get(root, ()):
                del self.groups[member]
        if not self.under or self.under[0] not in self.groups:
            self.ceilings, self.under = set(), []

    def clique(self) -> list[int]:
        """Many labelled roots that all differ. If they come first, breaking the symmetry of labels fixes them."""
        unequal = [row.weights for row in self.relations if row and row.kind == "!=" and row.control is None]
        pairs = [weights for weights in unequal if len(weights) == 2 and weights.keys() <= self.groups.keys()]
        return max(covering_cliques(neighbours_of(pairs), 3), key=len, default=[])

    def roots_of(self, argument: object) -> list[int]:
        terms = argument if isinstance(argument, list) else [argument]
        spend(1 + len(terms) // 16)
        return [self.simplified.root_of(term) for term in terms if isinstance(term, Variable)]

    def _are_plain(self, terms: list[Term]) -> bool:
        return all(isinstance(term, Variable) and self.simplified.resolve(term.index)[::2] == (1, 0) for term in terms)

    def _ceilings(self) -> tuple[set[Constraint], list[int]]:
        """The constraints that put the objective above other roots, and those roots, if it has no other constraints."""
        simplified, model = self.simplified, self.simplified.model
        ceilings, under = set(), []
        if model.goal != "minimize" or not self._are_plain([model.objective]):
            return set(), []
        for constraint, relation in zip(simplified.constraints, self.relations, strict=True):
            if not any(self.objective in self.roots_of(argument) for argument in constraint.arguments):
                continue
            ceilings.add(constraint)
            if constraint.name == "array_int_maximum" and self._is_free_maximum(*constraint.arguments):
                under += self.roots_of(constraint.arguments[1])
            elif relation and _is_ceiling(relation, self.objective):
                under += [root for root in relation.weights if root != self.objective]
            else:
                return set(), []
        is_mixed = len(ceilings) > 1 and any(ceiling.name == "array_int_maximum" for ceiling in ceilings)
        return (set(), []) if is_mixed or self.objective in under else (ceilings, list(dict.fromkeys(under)))

    def _is_free_maximum(self, result: Term, operands: list[Term]) -> bool:
        """Whether a maximum is the objective, and may take any smaller value that its operands have."""
        domains = self.simplified.domains
        if not (operands and self._are_plain([result, *operands]) and self.roots_of(result) == [self.objective]):
            return False
        least = max(domains[root].low for root in self.roots_of(operands))
        return len(domains[self.objective].ranges) == 1 and domains[self.objective].low <= least

    def _join(self, roots: list[int]) -> None:
        for root in roots[1:]:
            small, large = sorted([self.groups[roots[0]], self.groups[root]], key=len)
            if small is not large:
                large += small
                self.groups.update(dict.fromkeys(small, large))

    def _numeric_roots(self, constraint: Constraint, relation: RootRelation | None) -> list[int]:
        """The roots that a constraint reads as numbers. The groups of those that it only compares are joined."""
        arguments = constraint.arguments
        if relation and is_comparison(relation):
            self._join(list(relation.weights))
            return self.roots_of(relation.control)
        if constraint.name in ("sber_all_different", "sber_circuit") and self._are_plain(arguments[0]):
            self._join(self.roots_of(arguments[0]))
            return []
        first = 1 if constraint.name.endswith("_element") else 0
        return [root for argument in arguments[first:] for root in self.roots_of(argument)]


def is_comparison(relation: RootRelation) -> bool:
    """Whether the relation says that a root equals a number or another root, or that it does not."""
    weights = sorted(relation.weights.values())
    return relation.kind != "<=" and (weights in ([1], [-1]) or (weights == [-1, 1] and relation.constant == 0))


def _is_ceiling(relation: RootRelation, objective: int) -> bool:
    is_difference = sorted(relation.weights.values()) == [-1, 1] and relation.weights.get(objective) == -1
    return is_difference and relation[::2] == ("<=", 0) and relation.control is None
