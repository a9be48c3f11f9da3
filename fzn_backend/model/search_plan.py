"""The annotations of the solve item, as plain data. Unknown or malformed ones are passed over, and listed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import Any, NamedTuple

from fzn_backend.model.data import Annotation, Model, Term, Variable

# Gecode's names for selectors that we have, or nearly.
SYNONYMS = {"random": "random_order", "afc_size_max": "dom_w_deg", "action_size_max": "dom_w_deg"}
SYNONYMS |= {"activity_size_max": "dom_w_deg"}
READ_ELSEWHERE = ("assume", "goal_hierarchy", "on_restart", "mzn_", "ctx_")


class Phase(NamedTuple):
    variables: list[Variable]
    selector: str
    chooser: str
    members: tuple[tuple[int, int], ...] = ()  # when searching sets: for each Boolean, its set and its element
    searches: tuple[tuple[Term, list[Phase]], ...] = ()  # of priority_search: each with the term that ranks it
    precision: float | None = None  # if its variables are reals

    def all_phases(self) -> list[Phase]:
        return [self, *(inner for _, phases in self.searches for phase in phases for inner in phase.all_phases())]


class Restart(NamedTuple):
    kind: str
    scale: int
    base: float = 1.0


class SearchPlan:
    def __init__(self, model: Model) -> None:
        self.phases: list[Phase] = []
        self.hints: list[tuple[Variable, int]] = []
        self.real_hints: list[tuple[Variable, int]] = []  # with codes
        self.warm_starts: list[Annotation] = []  # each has a list of terms and a list of values
        self.restart: Restart | None = None
        self.relaxed: list[Variable] = []
        self.kept_percent = 0
        self.ignored: list[str] = []
        self.reals = model.reals.ranges if model.reals else {}
        for annotation in model.search:
            self._read(annotation)

    def variables(self) -> list[Variable]:
        """The variables of all the phases, apart from the reals."""
        return [variable for phase in self.all_phases() if phase.precision is None for variable in phase.variables]

    def all_phases(self) -> list[Phase]:
        return [inner for phase in self.phases for inner in phase.all_phases()]

    def _read(self, annotation: object) -> None:
        if not isinstance(annotation, Annotation):
            return
        match annotation.name, annotation.arguments:
            case "seq_search" | "warm_start_array", [list(members)]:
                for member in members:
                    self._read(member)
            case "int_search" | "bool_search", [list(terms), Annotation() as selector, Annotation() as chooser, *_]:
                self.phases.append(Phase(_variables(terms), _selector(selector), chooser.name))
            case "float_search", [list(terms), precision, Annotation() as selector, Annotation() as chooser, *_]:
                self._add_floats(Phase(_variables(terms), _selector(selector), chooser.name), precision)
            case "int_assign", [list(terms), Annotation() as chooser]:
                self.phases.append(Phase(_variables(terms), "input_order", chooser.name))
            case "priority_search", [list(terms), list(searches), Annotation() as selector, *_] if len(terms) == len(
                searches
            ) and all(isinstance(term, Variable | int) for term in terms):
                ranked = tuple(zip(terms, map(self._nested, searches), strict=True))
                self.phases.append(Phase([], _selector(selector), "indomain_min", searches=ranked))
            case "sber_set_search", [
                list(terms),
                list(sets),
                list(elements),
                Annotation() as selector,
                Annotation() as chooser,
            ]:
                self._add_sets(zip(terms, sets, elements, strict=False), _selector(selector), chooser.name)
            case "warm_start", [list(terms), list(values)]:
                self.warm_starts.append(annotation)
                self._add_hints(terms, values)
            case "restart_constant" | "restart_linear" | "restart_luby", [int(scale)]:
                self.restart = Restart(annotation.name.removeprefix("restart_"), max(scale, 1))
            case "restart_geometric", [float(base) | int(base), int(scale)]:
                self.restart = Restart("geometric", max(scale, 1), max(base, 1.0))
            case "restart_none", []:
                self.restart = None
            case "relax_and_reconstruct", [list(terms), int(percent), *start]:
                self.relaxed = [variable for variable in _variables(terms) if variable not in self.reals]
                self.kept_percent = min(max(percent, 0), 100)
                if start and isinstance(start[0], list):
                    self._add_hints(terms, start[0])
            case name, _ if not name.startswith(READ_ELSEWHERE):
                self.ignored.append(name)

    def _nested(self, annotation: object) -> list[Phase]:
        outer, self.phases = self.phases, []
        self._read(annotation)
        inner, self.phases = self.phases, outer
        return inner

    def _add_floats(self, phase: Phase, precision: object) -> None:
        """Add a phase for each run of reals, and of exact fractions, which are searched as integers."""
        width = float(precision) if isinstance(precision, int | float) else 0.0
        for are_reals, members in groupby(phase.variables, key=self.reals.__contains__):
            self.phases.append(phase._replace(variables=list(members), precision=width if are_reals else None))

    def _add_sets(self, rows: Iterable[tuple[Any, Any, Any]], selector: str, chooser: str) -> None:
        rows = [row for row in rows if isinstance(row[0], Variable) and type(row[1]) is type(row[2]) is int]
        self.phases.append(Phase([row[0] for row in rows], selector, chooser, tuple(row[1:] for row in rows)))

    def _add_hints(self, terms: list[Any], values: list[Any]) -> None:
        for term, value in zip(terms, values, strict=False):
            if isinstance(term, Variable) and isinstance(value, int):
                (self.real_hints if term in self.reals else self.hints).append((term, value))


def _selector(annotation: Annotation) -> str:
    return SYNONYMS.get(annotation.name, annotation.name)


def _variables(terms: list[Term]) -> list[Variable]:
    return [term for term in terms if isinstance(term, Variable)]
