"""FlatZinc JSON, as MiniZinc writes it from version 2.8."""

from __future__ import annotations

import json
from typing import Any

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.model.data import Annotation, FloatVariable, Variable
from fzn_backend.model.flatzinc.builder import DEEPEST_NESTING, ORIGINS, Builder, Span, Type
from fzn_backend.model.flatzinc.sets import SetVariable
from fzn_backend.model.integer_set import IntegerSet

BASES = {"bool": "bool", "int": "int", "float": "float", "set of int": "set"}


def read_json(source: bytes, builder: Builder) -> None:
    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        builder.checkpoint()
        members = dict(pairs)
        if len(members) < len(pairs):
            raise InputError("a key of the JSON stands twice in one object")
        return members

    try:
        document = json.loads(source.decode(errors="replace"), object_pairs_hook=unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"invalid JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise UnsupportedError(f"brackets are nested more than {DEEPEST_NESTING} deep") from None
    except ValueError:
        raise InputError("an integer does not fit in 64 bits") from None
    _JsonReader(builder).read(document)


def _field(owner: Any, key: str, kind: type, where: str, default: Any = None) -> Any:
    value = owner.get(key, default) if isinstance(owner, dict) else None
    if not isinstance(value, kind):
        noun = {"dict": "an object", "list": "a list", "str": "a string"}[kind.__name__]
        raise InputError(f'not FlatZinc JSON: {where} needs "{key}", {noun}')
    return value


class _JsonReader:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder

    def read(self, document: Any) -> None:
        solve = _field(document, "solve", dict, "the document")
        outputs = _field(document, "output", list, "the document", [])
        shown = {name for name in outputs if isinstance(name, str)}
        for name, variable in _field(document, "variables", dict, "the document").items():
            self.declare_variable(name, variable, name in shown)
        for name, array in _field(document, "arrays", dict, "the document", {}).items():
            self.declare_array(name, array, name in shown)
        for name in shown:
            self.builder.lookup(name, False)
        for constraint in _field(document, "constraints", list, "the document"):
            name = _field(constraint, "id", str, "a constraint")
            annotations = self.annotations(constraint, name)
            if "defines" in constraint:
                defined = self.value(constraint["defines"], True)
                annotations.append(Annotation("defines_var", defined if isinstance(defined, list) else [defined]))
            self.builder.constrain(name, self.value(_field(constraint, "args", list, name), False), annotations)
        goal = _field(solve, "method", str, "solve")
        if goal not in ("satisfy", "minimize", "maximize"):
            raise InputError(f"the method must be satisfy, minimize or maximize, not {goal}")
        objective = 0 if goal == "satisfy" else self.value(solve.get("objective", []), False)
        self.builder.solve(goal, objective, self.annotations(solve, "solve"))

    def declare_variable(self, name: str, variable: Any, shown: bool) -> None:
        base = BASES.get(_field(variable, "type", str, name))
        if base is None:
            raise InputError(f"{name} has the unknown type {variable['type']}")
        domain = self.ranges(variable["domain"]) if base in ("int", "set") and "domain" in variable else None
        value = self.value(variable["rhs"], False) if "rhs" in variable else None
        ranges = self.float_ranges(variable["domain"]) if base == "float" and "domain" in variable else ()
        annotations = [Annotation("output_var", [])] if shown else []
        for item in _field(variable, "ann", list, name, []):
            if isinstance(item, dict) and item.get("id") in ORIGINS:
                annotations.append(self.value(item, True))
        self.builder.declare(Type(base, True, domain, None, ranges), name, annotations, value)

    def float_ranges(self, spans: Any) -> tuple[tuple[float, float], ...]:
        match spans:
            case [[int() | float() as low, int() | float() as high], *rest] if max(abs(low), abs(high)) < 1e308:
                return ((float(low), float(high)), *(self.float_ranges([span])[0] for span in rest))
        raise InputError(f"the domain of a float must be a list of [low, high] pairs, not {str(spans)[:40]}")

    def declare_array(self, name: str, array: Any, shown: bool) -> None:
        members = self.value(_field(array, "a", list, name), False)
        first = members[0] if members else 0
        base = {bool: "bool", int: "int", float: "float", FloatVariable: "float"}.get(type(first), "set")
        if isinstance(first, Variable):
            base = "bool" if first.is_boolean else "int"
        annotations = [Annotation("output_array", [])] if shown else []
        annotations = [item for item in self.annotations(array, name) if item.name == "output_array"] or annotations
        is_variable = base in ("bool", "int") or any(isinstance(item, FloatVariable | SetVariable) for item in members)
        self.builder.declare(Type(base, is_variable, length=len(members)), name, annotations, members)

    def annotations(self, owner: Any, where: str) -> list[Annotation]:
        self.builder.checkpoint()
        items = _field(owner, "ann", list, where, [])
        found = [Annotation(item, []) if isinstance(item, str) else self.value(item, True) for item in items]
        return [item for item in found if isinstance(item, Annotation)]

    def ranges(self, spans: Any) -> IntegerSet:
        if not isinstance(spans, list) or not all(isinstance(span, list) and len(span) == 2 for span in spans):
            raise InputError(f"a set must be a list of [low, high] pairs, not {str(spans)[:40]}")
        if not all(type(end) is int for span in spans for end in span):
            raise InputError(f"a set must have integer bounds, not {str(spans)[:40]}")
        pairs = sorted((self.value(low, False), self.value(high, False)) for low, high in spans)
        return Span(*pairs[0]) if len(pairs) == 1 else IntegerSet(pairs)

    def value(self, item: Any, in_annotation: bool, depth: int = 0) -> Any:
        if depth > DEEPEST_NESTING:
            raise UnsupportedError(f"brackets are nested more than {DEEPEST_NESTING} deep")
        match item:
            case str(name):
                return self.builder.lookup(name, in_annotation)
            case int(number) if not -(2**63) <= number < 2**63:
                raise InputError(f"the integer {number} does not fit in 64 bits")
            case int() | float():
                return item
            case list(members):
                self.builder.checkpoint()
                return [
                    member
                    if type(member) is int and -(2**63) <= member < 2**63
                    else self.value(member, in_annotation, depth + 1)
                    for member in members
                ]
            case {"set": spans}:
                return self.ranges(spans)
            case {"string": str(text)}:
                return text
            case {"id": str(name)} if in_annotation:
                return Annotation(name, self.value(_field(item, "args", list, name, []), True, depth))
        raise InputError(f"not a FlatZinc value: {str(item)[:40]}")
