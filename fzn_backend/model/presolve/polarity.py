"""Half reification, by polarity: in which direction a change of each variable could break a constraint.

A hidden Boolean that only ever helps by being true need only imply its relation. If one
implication is all that uses it, that implication's premise takes its place.

Source: Feydy, Somogyi and Stuckey, "Half reification and flattening", CP 2011.
The paper half-reifies while it flattens. Here the model is flat already, so the contexts are recovered from the
locks on each Boolean.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fzn_backend.base import tuning
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import BOOLEAN, IntegerSet
from fzn_backend.model.presolve.linear_form import GATES
from fzn_backend.model.presolve.simplify import Alias, Simplified, complement

Members = list[tuple[int, int]]  # roots and their locks
Use = tuple[Constraint | None, Members, int]  # a constraint, its members, and the ways in which it binds

# A lock is a change that could break a constraint. A relation that binds under a true control locks its rise.
RISE, FALL, BOTH = 1, 2, 3
MIRRORED = 0, FALL, RISE, BOTH
CONJUNCTIONS = frozenset(["array_bool_and", "bool_and"])
DISJUNCTIONS = frozenset(["array_bool_or", "bool_or", "bool_clause"])
COMPARISON_KINDS = frozenset(["int_eq", "int_ne", "int_le", "int_lt"])


def relation_of(constraint: Constraint) -> tuple[str, tuple[Any, ...], Term, bool]:
    """A constraint's plain name, operands and control, and whether a false control binds too."""
    name, arguments = constraint.name, constraint.arguments
    if name.endswith("_imp"):
        return name[:-4], arguments[:-1], arguments[-1], False
    if name.endswith("_reif"):
        return name[:-5], arguments[:-1], arguments[-1], True
    if name in GATES:
        return name, arguments[:-1], arguments[-1], True
    return name, arguments, True, False


def _is_literal(name: str, operands: tuple[Any, ...]) -> bool:
    """Whether posting will make the relation a bound or a value of one variable, which costs nothing."""
    if name in COMPARISON_KINDS:
        return not (isinstance(operands[0], Variable) and isinstance(operands[1], Variable))
    return name.startswith("int_lin") and len(operands[1]) == 1


class Locking:
    """Reads the locks off a relation."""

    def __init__(self, simplified: Simplified) -> None:
        self.aliases: dict[int, Alias] = dict(simplified.aliases)  # as they were before any Boolean was replaced
        self.constants: set[int] = set()  # the identities of long arrays without variables

    def view(self, variable: Variable) -> Alias:
        return self.aliases.get(variable.index) or (1, variable.index, 0)

    def members(self, name: str, operands: tuple[Any, ...]) -> Members:
        """The roots of a relation, each with the locks that the relation puts on it by holding."""
        signed: list[tuple[object, int]]
        if name in ("int_lin_le", "bool_lin_le"):
            signed = [(term, RISE if weight > 0 else FALL) for weight, term in zip(*operands[:2], strict=True)]
            signed.append((operands[2], FALL))
        elif name in ("int_le", "int_lt", "bool_le", "bool_lt"):
            signed = [(operands[0], RISE), (operands[1], FALL)]
        elif name == "bool_clause":
            signed = [(operands[0], FALL), (operands[1], RISE)]
        else:
            lock = FALL if name in GATES else BOTH
            signed = [(operand, lock) for operand in operands]
        members: Members = []
        for operand, lock in signed:
            if id(operand) in self.constants:
                continue
            count = len(members)
            for term in operand if isinstance(operand, list) else (operand,):
                if isinstance(term, Variable):
                    scale, root, _ = self.view(term)
                    members.append((root, lock if scale > 0 else MIRRORED[lock]))
            if len(members) == count and isinstance(operand, list) and len(operand) > 100:
                self.constants.add(id(operand))
        return members


def contested_controls(simplified: Simplified) -> set[int]:
    """The roots that imply a relation by a value which another constraint might object to."""
    locking = Locking(simplified)
    used, binding = [0] * len(simplified.domains), [0] * len(simplified.domains)
    for constraint in simplified.constraints:
        name, operands, control, is_two_way = relation_of(constraint)
        members, way = locking.members(name, operands), simplified.one_way.get(constraint)
        ways = BOTH if is_two_way and way is None else FALL if way is False else RISE
        if isinstance(control, Variable):
            scale, root, _ = locking.view(control)
            binding[root] |= ways if scale > 0 else MIRRORED[ways]
            used[root] |= BOTH if ways == BOTH or root in dict(members) else 0
        else:
            ways &= RISE if control else FALL
        for root, lock in members:
            used[root] |= (lock if ways & RISE else 0) | (MIRRORED[lock] if ways & FALL else 0)
    return {root for root, lock in enumerate(binding) if lock & used[root]}


class Polarity(Locking):
    """Loosens the hidden Booleans. Visible roots keep their meaning, and all their solutions."""

    def __init__(self, simplified: Simplified, visible: set[int]) -> None:
        super().__init__(simplified)
        self.simplified = simplified
        self.locks = [0] * len(simplified.domains)
        self.implications: dict[int, Constraint] = {}  # for some roots, the only constraint that uses it
        self.loosened: list[tuple[int, Constraint]] = []  # users before what they use
        self.removed: set[Constraint] = set()
        self.renewed: dict[Constraint, Constraint] = {}
        self._count_locks(visible)
        if tuning.HALF_REIFICATION > 1:
            for root, definition in self.loosened:
                self._substitute(root, definition)
        simplified.constraints = [
            self.renewed.get(constraint, constraint)
            for constraint in simplified.constraints
            if constraint not in self.removed
        ]
        simplified.flatten_aliases()

    def _count_locks(self, visible: set[int]) -> None:
        """From the top down: a definition has its turn when all that use its Boolean have had theirs."""
        simplified, locks, uses = self.simplified, self.locks, [0] * len(self.locks)
        ready: list[Use] = []
        waiting: dict[int, tuple[Constraint, Members, int]] = {}
        for count, constraint in enumerate(simplified.constraints):
            if count & 1023 == 0:
                simplified.checkpoint()
            name, operands, control, is_two_way = relation_of(constraint)
            members, ways = self.members(name, operands), BOTH if is_two_way else RISE
            for member in members:
                uses[member[0]] += 1
            if isinstance(control, Variable):
                scale, root, _ = self.view(control)
                is_hidden = root not in visible and root not in waiting and simplified.domains[root] == BOOLEAN
                if is_hidden and not _is_literal(name, operands) and tuning.HALF_REIFICATION:
                    waiting[root] = constraint, members, ways
                    continue
                uses[root] += 1
                ready.append((None, [(root, ways if scale > 0 else MIRRORED[ways])], RISE))
            else:
                ways &= RISE if control else FALL
            ready.append((constraint, members, ways))
        pending = list(uses)
        ready += [self._loosen(root, *waiting.pop(root)) for root in list(waiting) if not uses[root]]
        while ready:
            user, members, ways = ready.pop()
            for root, lock in members:
                locks[root] |= (lock if ways & RISE else 0) | (MIRRORED[lock] if ways & FALL else 0)
                pending[root] -= 1
                if not pending[root] and root in waiting:
                    if user is not None and uses[root] == 1 and ways in (RISE, FALL):
                        self.implications[root] = user
                    ready.append(self._loosen(root, *waiting.pop(root)))
        for _, members, _ in waiting.values():  # those that lie on a cycle, or below one
            for root, _ in members:
                locks[root] = BOTH

    def _loosen(self, root: int, definition: Constraint, members: Members, ways: int) -> Use:
        """Keep only those directions of a definition that the users of its Boolean rely on."""
        scale = self.view(definition.arguments[-1])[0]
        relied_on = MIRRORED[self.locks[root]] if scale > 0 else self.locks[root]
        if relied_on == BOTH or relied_on & ~ways:
            return definition, members, ways
        self.loosened.append((root, definition))
        self.simplified.applied["half reifications"] += 1
        if relied_on:
            self.simplified.one_way[definition] = relied_on == RISE
        else:
            self.removed.add(definition)
            self.simplified.domains[root] = IntegerSet.between(0, 0)
        return definition, members, relied_on

    def _substitute(self, root: int, definition: Constraint) -> None:
        user, simplified = self.implications.get(root), self.simplified
        if user is None or user in self.removed or definition in self.removed:
            return
        name, operands, control, _ = relation_of(user)
        if name not in CONJUNCTIONS and name not in DISJUNCTIONS:
            return
        holds = simplified.one_way.get(user, bool(control))
        if isinstance(control, Variable) and (name in CONJUNCTIONS) == holds:
            premise = simplified.resolve(control.index)
            premise = premise if holds else complement(premise)
        elif control is True and name in DISJUNCTIONS and (other := self._other_literal(name, operands, root)):
            premise = complement(other)
            self.removed.add(user)
        else:
            return
        simplified.aliases[root] = premise if self.locks[root] == FALL else complement(premise)
        simplified.applied["substituted premises"] += 1
        renewed = self.renewed[definition] = Constraint(definition.name, definition.arguments, definition.line)
        simplified.one_way[renewed] = simplified.one_way[definition]

    def _other_literal(self, name: str, operands: tuple[Any, ...], root: int) -> Alias | None:
        """If a clause has two literals, the one that is not on this root."""
        positive, negative = operands if name == "bool_clause" else (operands if name == "bool_or" else operands[0], ())
        terms = [*positive, *negative]
        if len(terms) != 2 or not (isinstance(terms[0], Variable) and isinstance(terms[1], Variable)):
            return None
        place = 1 if self.view(terms[0])[1] == root else 0
        literal = self.simplified.resolve(terms[place].index)
        return literal if place < len(positive) else complement(literal)

    def restored(self, value_of: Callable[[Term], int]) -> Callable[[Term], int]:
        """The values of a solution, with each loosened Boolean as its definition has it."""
        from fzn_backend.model.meaning import holds

        values: dict[int, int] = {}

        def read(term: Term) -> int:
            scale, root, offset = self.view(term) if isinstance(term, Variable) else (0, -1, 0)
            return scale * values[root] + offset if root in values else value_of(term)

        for root, definition in reversed(self.loosened):
            # Within a tolerance both values may do, so the one that its users rely on goes first.
            scale = self.view(definition.arguments[-1])[0]
            values[root] = int((scale > 0) == self.simplified.one_way.get(definition, True))
            values[root] ^= not holds(self.simplified.model, definition, read)
        return read
