"""Turns items into a Model. The scanner, the grammar and the JSON reader all report to it."""

from __future__ import annotations

from collections.abc import Callable
from math import inf, prod
from typing import Any, NamedTuple, cast

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.model.data import Annotation, Constraint, FloatVariable, Model, Output, Term, Variable
from fzn_backend.model.directives import SIGNATURES
from fzn_backend.model.flatzinc.limits import Allowance
from fzn_backend.model.flatzinc.sets import TIE, SetVariable, count_elements, replace_sets
from fzn_backend.model.integer_set import ALL_INTEGERS, BOOLEAN, IntegerSet
from fzn_backend.model.names import MADE_UP, Names
from fzn_backend.model.standard_names import STANDARD_NAMES, in_our_terms

DEEPEST_NESTING = 200
MOST_INDEX_SETS = 100
LONGEST_STEM = 100  # The entries of an array with no initialiser repeat this much of its name.
DRAFT_ENTRIES = 100_000  # A draft makes at most this many entries of such arrays.
# A set of floats is read as a tuple of (low, high) ranges.
VALUE_TYPES: dict[str, tuple[type, ...]] = {
    "bool": (bool,),
    "int": (int,),
    "float": (int, float),
    "set": (IntegerSet, tuple),
}
TERM_TYPES = VALUE_TYPES | {"float": (FloatVariable, float, int), "set": (SetVariable, IntegerSet)}  # of a `var`
STRENGTHS = {
    "domain": "domain",
    "domain_propagation": "domain",
    "bounds": "bounds",
    "bounds_propagation": "bounds",
    "value_propagation": "value",
}
ORIGINS = ("mzn_path", "mzn_expression_name")  # the annotations that say what a variable is in the model
# The library gives these a body, so the solver receives them under a name of its own.
HALF_REIFIED = {f"sber_{name}_imp": f"{name}_imp" for name in ("int_lin_eq", "int_lin_ne", "int_lin_le", "set_in")}
# MiniZinc may write one table many times. Equal arrays this long become one, so that what is made of them is shared.
SHARED_LENGTH = 1000


class Type(NamedTuple):
    base: str  # "bool", "int", "float" or "set"
    is_variable: bool
    domain: IntegerSet | None = None
    length: int | None = None  # of an array
    ranges: tuple[tuple[float, float], ...] = ()  # the domain of a float


class Span(IntegerSet):
    """A set written as a range. An empty one remembers its ends, for an array's index sets."""

    __slots__ = ("ends",)

    def __init__(self, low: int, high: int) -> None:
        super().__init__([(low, high)])
        self.ends = low, high


class Builder:
    """A draft puts one stand-in for all the variables of a huge array. So an error further on comes at once."""

    line: int  # of the item in hand
    steps: int

    def __init__(self, allowance: Allowance, origins: Names, checkpoint: Callable[[], None], is_draft: bool) -> None:
        self.allowance = allowance
        self.origins = origins
        self.checkpoint = checkpoint
        self.is_draft = is_draft
        self.has_stand_ins = False
        self.model = Model()
        self.variables = self.model.variables
        self.constraints = self.model.constraints
        self.destinations: dict[str, tuple[str, list[Constraint]]] = {}  # for each predicate: its name, and its list
        self.names: dict[str, Any] = {"true": True, "false": False}
        self.arrays: set[int] = set()  # the identities of those that have a name
        self.long_arrays: dict[int, list[int]] = {}  # by a hash of their entries
        self.foreign: list[Constraint] = []  # These have names that other tools write.
        self.sets: list[SetVariable] = []
        self.ties: list[Constraint] = []  # Each ties one of those sets to its Booleans.
        self.shown_sets: list[tuple[Output, int]] = []  # each with its line

    def count_step(self) -> None:
        self.steps += 1
        if self.steps & 0x3FFF == 0:
            self.checkpoint()

    def lookup(self, name: str, in_annotation: bool) -> Any:
        value = self.names.get(name)
        if value is not None:
            return value
        if in_annotation:
            return Annotation(name, [])
        raise InputError(f"{name} is not declared", self.line)

    def subscript(self, name: str, index: int) -> Any:
        array = self.lookup(name, False)
        if not isinstance(array, list) or not 1 <= index <= len(array):
            raise InputError(f"{name}[{index}] does not exist", self.line)
        return array[index - 1]

    def refuse_call(self, name: str) -> None:
        cause = f"{name}(...) may stand only in an annotation; run a MiniZinc model with `minizinc --solver sber`"
        raise InputError(cause, self.line)

    def begin_item(self) -> None:
        if self.model.goal:
            raise InputError("nothing may follow the solve item", self.line)

    def declare(self, kind: Type, name: str, annotations: list[Annotation], value: Any) -> None:
        self.begin_item()
        _, is_variable, _, length, _ = kind
        if name in self.names:
            raise InputError(f"{name} is declared twice", self.line)
        is_given = value is not None
        if is_given:
            if length is not None and id(value) in self.arrays:
                self.allowance.spend(len(value), name, self.line)
            self.check_value(kind, name, value)
        elif not is_variable:
            raise InputError(f"the parameter {name} has no value", self.line)
        elif length is None:
            value = self.create(name, kind)
        else:
            value = self.create_array(name, kind, length)
        if not is_variable and kind.base == "int" and length is not None and length >= SHARED_LENGTH:
            twin = self.long_arrays.setdefault(hash(tuple(value)), value)
            value = twin if twin == value else value
        self.names[name] = value
        if length is not None:
            self.arrays.add(id(value))
        output = None
        for annotation in annotations:
            if annotation.name == "output_var" or annotation.name == "output_array":
                output = output or self.add_output(kind, name, value, annotation.arguments)
            elif annotation.name in ORIGINS:
                self.note_origin(name, annotation)
        if is_given and is_variable and not name.startswith(MADE_UP):
            index_sets = [] if length is None else output.index_sets if output else None
            self.origins.declarations.append((name, [value] if length is None else value, index_sets))

    def note_origin(self, name: str, annotation: Annotation) -> None:
        if annotation.arguments and isinstance(annotation.arguments[0], str):
            notes = self.origins.paths if annotation.name == "mzn_path" else self.origins.labels
            notes[name] = annotation.arguments[0]

    def create_array(self, name: str, kind: Type, length: int) -> list[Any]:
        self.allowance.spend(length, name, self.line)
        stem = name[:LONGEST_STEM]
        if self.is_draft and self.allowance.spent > DRAFT_ENTRIES:
            self.has_stand_ins = True
            return [self.create(stem, kind)] * length
        return [self.create(f"{stem}[{index + 1}]", kind) for index in range(length)]

    def create(self, name: str, kind: Type) -> Variable | FloatVariable | SetVariable:
        self.count_step()
        base, _, domain, _, ranges = kind
        if base == "set":
            self.sets.append(SetVariable(name, self.line))
            self.restrict_set(name, self.sets[-1], domain)
            return self.sets[-1]
        if base == "float":
            self.model.floats.append(FloatVariable(name, -inf, inf))
            self.restrict_float(name, self.model.floats[-1], ranges)
            return self.model.floats[-1]
        if domain is None:
            domain = BOOLEAN if base == "bool" else ALL_INTEGERS
        variable = Variable(name, len(self.variables), domain, base == "bool")
        self.variables.append(variable)
        return variable

    def restrict_float(self, name: str, term: Any, ranges: tuple[tuple[float, float], ...]) -> None:
        self.model.has_floats = True
        if isinstance(term, FloatVariable) and len(ranges) == 1:
            term.low, term.high = max(term.low, ranges[0][0]), min(term.high, ranges[0][1])
        elif ranges:
            self.allowance.spend(len(ranges) - 1, name, self.line)
            ends = [end for pair in ranges for end in pair]
            self.model.float_constraints.append(Constraint("float_dom", (term, ends), self.line))

    def restrict_set(self, name: str, item: Any, domain: IntegerSet | None) -> None:
        if isinstance(item, SetVariable):
            item.domain = item.domain if domain is None else self.narrowed(name, item.domain, domain)
        elif domain is not None and item & domain != item:
            self.constraints.append(Constraint("bool_eq", (False, True), self.line))

    def narrowed(self, name: str, domain: IntegerSet, declared: IntegerSet) -> IntegerSet:
        """The intersection of the two domains. If it is a new set, its ranges count against the allowance."""
        common = domain & declared if len(declared.ranges) == 1 else declared & domain
        if common is not domain and common is not declared and len(common.ranges) > 1:
            self.allowance.spend(len(common.ranges), name, self.line)
        return common

    def check_value(self, kind: Type, name: str, value: Any) -> None:
        base, is_variable, domain, length, ranges = kind
        if isinstance(value, list) != (length is not None):
            raise InputError(f"the value of {name} does not have its declared type", self.line)
        if length is not None and len(value) != length:
            raise InputError(f"{name} is declared with {length} elements but given {len(value)}", self.line)
        expected = (TERM_TYPES if is_variable else VALUE_TYPES)[base]
        for item in [value] if length is None else value:
            self.count_step()
            if is_variable and isinstance(item, Variable) and base == ("bool" if item.is_boolean else "int"):
                if domain is not None:
                    item.domain = self.narrowed(name, item.domain, domain)
            elif not isinstance(item, expected):
                raise InputError(f"the value of {name} does not have its declared type", self.line)
            elif is_variable and base == "float":
                self.restrict_float(name, item, ranges)
            elif is_variable and base == "set":
                self.restrict_set(name, item, domain)
            elif domain is not None and base == "int" and item not in domain:
                self.constraints.append(Constraint("set_in", (item, domain), self.line))

    def add_output(self, kind: Type, name: str, value: Any, arguments: list[Any]) -> Output:
        terms, index_sets = ([value], None) if kind.length is None else (value, self.index_sets(name, value, arguments))
        output = Output(name, terms, index_sets, kind.base == "bool")
        self.model.outputs.append(output)
        if kind.base == "set":
            self.shown_sets.append((output, self.line))
        if kind.base == "float":
            self.model.has_floats = True
        return output

    def index_sets(self, name: str, value: list[Any], arguments: list[Any]) -> list[tuple[int, int]]:
        sets = arguments[0] if arguments else [Span(1, len(value))]
        if not isinstance(sets, list) or not sets or not all(isinstance(item, IntegerSet) for item in sets):
            raise InputError(f"output_array on {name} needs a list of index sets", self.line)
        if len(sets) > MOST_INDEX_SETS:
            cause = f"output_array on {name} has {len(sets)} index sets; the limit is {MOST_INDEX_SETS}"
            raise UnsupportedError(cause, self.line)
        index_sets = [item.ends if isinstance(item, Span) else (item.low, item.high) for item in sets]
        size = prod([max(high - low + 1, 0) for low, high in index_sets])
        if size != len(value):
            room = "over 2^64" if size.bit_length() > 64 else size
            raise InputError(f"output_array on {name} has room for {room} elements, not {len(value)}", self.line)
        return index_sets

    def constrain(self, name: str, arguments: list[Any], annotations: list[Annotation]) -> None:
        self.begin_item()
        defines, strength = None, ""
        for annotation in annotations:
            if annotation.name != "defines_var":
                strength = STRENGTHS.get(annotation.name, strength)
            elif annotation.arguments and isinstance(annotation.arguments[0], Variable):
                defines = annotation.arguments[0]
        name, members = self.destinations.get(name) or self.destination_of(name)
        members.append(Constraint(name, tuple(arguments), self.line, defines, strength))

    def destination_of(self, name: str) -> tuple[str, list[Constraint]]:
        members = self.model.directives if name in SIGNATURES else self.ties if name == TIE else self.constraints
        if name in STANDARD_NAMES:
            members = self.foreign
        if "float" in name:
            members, self.model.has_floats = self.model.float_constraints, True
        return self.destinations.setdefault(name, (HALF_REIFIED.get(name, name), members))

    def solve(self, goal: str, objective: Any, annotations: list[Annotation]) -> None:
        self.begin_item()
        if not isinstance(objective, (Variable, FloatVariable, int, float)):
            raise InputError("the objective must be a variable or a number", self.line)
        if isinstance(objective, float):
            self.model.has_floats = True
        if isinstance(objective, (Variable, FloatVariable)):
            self.origins.labels.setdefault(objective.name, "the objective")
        self.model.goal, self.model.objective, self.model.search = goal, cast("Term", objective), annotations

    def finish(self) -> Model:
        if not self.model.goal:
            raise InputError("the input ends without a solve item; it may have been cut off", self.line)
        self.constraints.extend(map(in_our_terms, self.foreign))
        count_elements(self.ties, self.shown_sets, self.allowance)
        if not self.has_stand_ins:
            replace_sets(self.model, self.sets, self.ties, [output for output, _ in self.shown_sets], self.checkpoint)
        return self.model
