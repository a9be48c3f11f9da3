"""Rounds of separation: the deepest cuts become rows, and those that the simplex has long let go are forgotten."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import gcd, hypot, inf, isfinite
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.lp.cuts.cut import Cut, at_most
from fzn_backend.lp.cuts.point import Point
from fzn_backend.lp.simplex.program import Program

SHORT_CUT = 8  # A cut of at most this many terms is kept even while it is slack.
CUT_AGE = 4  # A long cut is forgotten when the simplex has been without it for this many rounds.
CUT_MISSES = 2  # A family of cuts starts to skip rounds when it has found nothing in this many.
SHARED_PART = 0.6  # Beyond the usual number, a cut shares at most this part of its columns with better ones.
LEAST_EFFICACY = 0.02  # A general cut must lie at least this far from the point that it cuts off.
Separator = Callable[[Point], Iterable[Cut]]


class Family:
    """A separator, which skips ever more rounds while it finds nothing."""

    def __init__(self, name: str, separator: Separator, is_dense: bool = False) -> None:
        """The cuts of a dense family are kept only if they are short."""
        self.name, self.separator = name, separator  # the log has the name for its cuts
        self.longest = tuning.CUT_LENGTH if is_dense else inf
        self.misses = self.resting = 0

    def takes_rest(self) -> bool:
        self.resting -= 1
        return self.resting >= 0

    def note_round(self, is_fruitful: bool) -> None:
        self.misses = 0 if is_fruitful else self.misses + 1
        self.resting = self.misses**2 // CUT_MISSES**2


class Candidate(NamedTuple):
    efficacy: float
    family: str


def _apart(ranked: list[Cut], taken: int) -> list[Cut]:
    """Those after the first so many whose columns are mostly new, as they are in another part of a large model."""
    used = {column for cut in ranked[:taken] for _, column in cut.terms}
    found = []
    for cut in ranked[taken:]:
        if sum(column in used for _, column in cut.terms) <= SHARED_PART * len(cut.terms):
            used.update(column for _, column in cut.terms)
            found.append(cut)
    return found


class CutPool:
    """The structural separators go first. The general ones run when those find little."""

    def __init__(self, program: Program, structural: list[Family], general: list[Family], added: Counter[str]) -> None:
        self.program = program
        self.model_rows = len(program.ranges)
        self.reals = {column for column, is_real in enumerate(program.is_real) if is_real}
        self.structural = structural
        self.general = general
        self.added = added  # cuts, by family
        self.cuts: dict[Cut, int] = {}  # with their rows
        self.ages: dict[int, int] = {}  # for how many rounds the simplex has been without those rows

    def separate(
        self, spans: list[tuple[int, int]], is_root: bool, offered: Iterable[Cut] = (), has_stalled: bool = False
    ) -> tuple[list[Cut], int]:
        """At the last solution, with the root's bounds and others' cuts. Returns those it added, and its steps."""
        if not all(map(isfinite, self.program.values())):
            return [], 0
        steps = self.program.state_rows(spans)
        point = Point(self.program, self.model_rows, spans, is_root)
        loaded = set(self.program.loaded)
        self.ages = {row: 0 if row in loaded else age + 1 for row, age in self.ages.items()}
        self._forget(CUT_AGE)
        found = self._violated(point, [Family("shared cuts", lambda _: offered), *self.structural], 0)
        if len(found) < tuning.FEW_CUTS or has_stalled:
            found |= self._violated(point, self.general, LEAST_EFFICACY)
        ranked = sorted(found, key=lambda cut: found[cut].efficacy, reverse=True)
        best = ranked[: tuning.CUTS_A_ROUND] + (_apart(ranked, tuning.CUTS_A_ROUND) if is_root else [])
        for cut in best:
            self.added[found[cut].family] += 1
            row = self.cuts[cut] = self.program.add_cut(
                list(cut.terms), min(point.least_sum(cut), cut.limit), cut.limit
            )
            self.ages[row] = 0
        return best, steps + point.steps + len(self.cuts)

    def _violated(self, point: Point, families: list[Family], least: float) -> dict[Cut, Candidate]:
        found: dict[Cut, Candidate] = {}
        for family in families:
            if family.takes_rest():
                continue
            count = len(found)
            for terms, limit in family.separator(point):
                point.steps += 10 + 2 * len(terms)
                if not 0 < len(terms) <= family.longest or (violation := point.violation(Cut(terms, limit))) < 0.01:
                    continue
                weights, columns = zip(*terms, strict=True)
                if (efficacy := violation / hypot(*weights)) > least:
                    divisor = gcd(*weights, 0 if self.reals.isdisjoint(columns) else limit)  # reals allow no rounding
                    cut = Cut(tuple(sorted((weight // divisor, column) for weight, column in terms)), limit // divisor)
                    if cut not in self.cuts:
                        found[cut] = Candidate(efficacy, family.name)
            family.note_round(len(found) > count)
        return found

    def from_variables(self, cuts: Iterable[tuple[Sequence[tuple[int, int]], int]]) -> list[Cut]:
        """Those of another worker's cuts whose variables all have columns here."""
        columns = {variable: column for column, variable in enumerate(self.program.variables)}
        return [
            at_most([(weight, (1, columns[variable], 0)) for weight, variable in terms], limit)
            for terms, limit in cuts
            if all(variable in columns for _, variable in terms)
        ]

    def over_variables(self, cuts: Iterable[Cut]) -> Iterator[tuple[list[tuple[int, int]], int]]:
        """For the other workers: the cuts that have no auxiliary column."""
        variables = self.program.variables
        for terms, limit in cuts:
            if all(column < len(variables) for _, column in terms):
                yield [(weight, variables[column]) for weight, column in terms], limit

    def forget_long(self) -> None:
        self._forget(0)

    def _forget(self, least_age: int) -> None:
        """Short cuts stay, as they cost little to check in the tree."""
        for cut, row in list(self.cuts.items()):
            if self.ages[row] >= least_age and (len(cut.terms) > SHORT_CUT or len(self.cuts) > tuning.MOST_CUTS):
                del self.cuts[cut], self.ages[row]
                self.program.forget_cut(row)
