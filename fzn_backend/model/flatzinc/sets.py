"""Set variables that are there only to be printed. The library has stated their constraints on Booleans.

It ties each set to those by `sber_set_booleans(set, first element, Booleans)`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.model.data import Constraint, Model, Output, Term, Variable
from fzn_backend.model.flatzinc.limits import Allowance
from fzn_backend.model.integer_set import ALL_INTEGERS, BOOLEAN, IntegerSet

TIE = "sber_set_booleans"


class SetVariable:
    def __init__(self, name: str, line: int) -> None:
        self.name = name
        self.line = line
        self.domain = ALL_INTEGERS  # the elements that it may have
        self.members: dict[int, Term] | None = None  # for each element, whether it has it

    def __repr__(self) -> str:
        return self.name


def count_elements(ties: list[Constraint], shown: list[tuple[Output, int]], allowance: Allowance) -> None:
    """Checks what `replace_sets` is to be given, before anything is made. Each output comes with its line."""
    tied: dict[SetVariable, int] = {}  # how many Booleans each has

    def width(item: object, name: str, line: int) -> int:
        if isinstance(item, SetVariable):
            return tied[item] if item in tied else item.domain.size()
        if not isinstance(item, IntegerSet):
            raise UnsupportedError(f"{name} is in the output, so it must be a set of integers", line)
        return item.size()

    for tie in ties:
        match tie.arguments:
            case SetVariable() | IntegerSet() as item, int(), list(booleans):
                if isinstance(item, SetVariable):
                    tied.setdefault(item, len(booleans))
                allowance.spend(max(len(booleans), width(item, TIE, tie.line)), TIE, tie.line)
                if all(map(_is_boolean, booleans)):
                    continue
        raise InputError(f"{TIE} takes a set, an integer and an array of var bool", tie.line)
    for output, line in shown:
        for term, count in Counter(output.terms).items():
            allowance.spend(count * width(term, output.name, line), output.name, line)


def replace_sets(
    model: Model, sets: list[SetVariable], ties: list[Constraint], shown: list[Output], checkpoint: Callable[[], None]
) -> None:
    """Afterwards the model speaks of Booleans alone."""
    for tie in ties:
        item, first, booleans = tie.arguments
        _tie(model, item, dict(enumerate(booleans, first)), tie.line, checkpoint)
    if any(variable.members is None for variable in sets):
        _refuse_constrained(model, checkpoint)
    for output in shown:
        variables: list[Any] = output.terms
        output.terms, output.elements = [], []
        for item in variables:
            checkpoint()
            if isinstance(item, SetVariable) and item.members is None:
                item.members = _new_booleans(model, item, checkpoint)
            members = _members(item)
            output.terms += members.values()
            output.elements.append(list(members))


def _refuse_constrained(model: Model, checkpoint: Callable[[], None]) -> None:
    """A set without Booleans must be one that nothing constrains."""
    for constraint in model.constraints:
        checkpoint()
        for argument in constraint.arguments:
            for term in argument if isinstance(argument, list) else [argument]:
                if isinstance(term, SetVariable):
                    cause = "is a set variable: compile with `minizinc --solver sber`, which turns sets into Booleans"
                    raise UnsupportedError(f"{term} {cause}", term.line)


def _new_booleans(model: Model, free: SetVariable, checkpoint: Callable[[], None]) -> dict[int, Term]:
    """They share its name, since no message speaks of one."""
    members: dict[int, Term] = {}
    for element in free.domain:
        checkpoint()
        members[element] = boolean = Variable(free.name, len(model.variables), BOOLEAN, True)
        model.variables.append(boolean)
    return members


def _is_boolean(term: object) -> bool:
    return term.is_boolean if isinstance(term, Variable) else isinstance(term, bool)


def _tie(
    model: Model, item: SetVariable | IntegerSet, booleans: dict[int, Term], line: int, checkpoint: Callable[[], None]
) -> None:
    """The compiler may have narrowed or fixed the set, or merged it with another, since it made these Booleans."""
    if isinstance(item, SetVariable) and item.members is None:
        item.members = {element: boolean for element, boolean in booleans.items() if element in item.domain}
    members = _members(item)
    for element in members | booleans:
        checkpoint()
        pair = members.get(element, False), booleans.get(element, False)
        if pair[0] is not pair[1]:
            model.constraints.append(Constraint("bool_eq", pair, line))


def _members(item: SetVariable | IntegerSet) -> dict[int, Term]:
    if isinstance(item, SetVariable):
        return item.members or {}
    return dict.fromkeys(item, True)
