"""Set variables that are there only to be printed. The library has stated their constraints on Booleans.

It ties each set to those by `sber_set_booleans(set, first element, Booleans)`.
"""

from __future__ import annotations

from fzn_backend.errors import InputError, UnsupportedError
from fzn_backend.light_typing import Any
from fzn_backend.model.data import Constraint, Model, Output, Term, Variable
from fzn_backend.model.integer_set import ALL_INTEGERS, BOOLEAN, IntegerSet

TIE = "sber_set_booleans"
MOST_ELEMENTS = 10_000_000  # of a set in the output


class SetVariable:
    def __init__(self, name: str, line: int) -> None:
        self.name = name
        self.line = line
        self.domain = ALL_INTEGERS  # the elements that it may have
        self.members: dict[int, Term] | None = None  # for each element, whether it has it

    def __repr__(self) -> str:
        return self.name


def replace_sets(model: Model, sets: list[SetVariable], ties: list[Constraint], shown: list[Output]) -> None:
    """Afterwards the model speaks of Booleans alone."""
    for tie in ties:
        match tie.arguments:
            case SetVariable() | IntegerSet() as own, int(first), list(booleans) if all(map(_is_boolean, booleans)):
                model.constraints += _tie(own, dict(enumerate(booleans, first)), tie.line)
            case _:
                raise InputError(f"{TIE} takes a set, an integer and an array of var bool", tie.line)
    if any(variable.members is None for variable in sets):
        _refuse_constrained(model)
    for output in shown:
        variables: list[Any] = output.terms
        for free in [own for own in dict.fromkeys(variables) if isinstance(own, SetVariable) and own.members is None]:
            free.members = {element: _new_boolean(model, f"{element} in {free}") for element in _elements(free.domain)}
        members = list(map(_members, output.terms))
        output.terms = [boolean for own in members for boolean in own.values()]
        output.elements = list(map(list, members))


def _refuse_constrained(model: Model) -> None:
    """A set without Booleans must be one that nothing constrains."""
    for constraint in model.constraints:
        for argument in constraint.arguments:
            for own in argument if isinstance(argument, list) else [argument]:
                if isinstance(own, SetVariable):
                    cause = "is a set variable: compile with `minizinc --solver sber`, which turns sets into Booleans"
                    raise UnsupportedError(f"{own} {cause}", own.line)


def _new_boolean(model: Model, name: str) -> Variable:
    model.variables.append(Variable(name, len(model.variables), BOOLEAN, True))
    return model.variables[-1]


def _is_boolean(term: object) -> bool:
    return term.is_boolean if isinstance(term, Variable) else isinstance(term, bool)


def _tie(own: SetVariable | IntegerSet, booleans: dict[int, Term], line: int) -> list[Constraint]:
    """The compiler may have narrowed or fixed the set, or merged it with another, since it made these Booleans."""
    if isinstance(own, SetVariable) and own.members is None:
        own.members = {element: boolean for element, boolean in booleans.items() if element in own.domain}
    members = _members(own)
    pairs = [(members.get(element, False), booleans.get(element, False)) for element in members | booleans]
    return [Constraint("bool_eq", pair, line) for pair in pairs if pair[0] is not pair[1]]


def _members(own: Any) -> dict[int, Term]:
    if isinstance(own, SetVariable):
        return own.members or {}
    return dict.fromkeys(_elements(own), True)


def _elements(own: object) -> IntegerSet:
    if not isinstance(own, IntegerSet) or own.size() > MOST_ELEMENTS:
        raise UnsupportedError(f"a set in the output must be of at most {MOST_ELEMENTS} integers")
    return own
