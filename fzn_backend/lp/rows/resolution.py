"""Resolves away the Booleans that only clauses mention, so that the rows speak of the model's decisions.

A resolvent is at least as tight a row as the sum of its two clauses. For `a != b -> c = a` it is tighter, and far fewer
columns are left.

Source: Eén and Biere, "Effective preprocessing in SAT through variable and clause elimination", SAT 2005.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, opposite

MOST_PAIRS = 400  # A variable is tried only if it has at most this many pairs of clauses.
ELIMINATION_ROUNDS = 2


class Resolution:
    """Literal 2n + 1 is the negation of 2n. A clause that is gone is empty."""

    clauses: Vector[Vector[int]]
    users: Vector[Vector[int]]  # of each literal
    stamps: Vector[int]  # for each literal, the last resolvent that has had it
    stamp: int
    eliminated: int
    resolvent: Vector[int]

    def __init__(self, clauses: list[list[int]], literals: int) -> None:
        self.clauses = clauses
        self.users.resize(literals)
        self.stamps.resize(literals)
        self.enter(0)

    def enter(self, first: int) -> None:
        for clause in range(first, self.clauses.size()):
            for literal in self.clauses[clause]:
                self.users[literal].push_back(clause)

    def without(self, literals: list[int]) -> list[list[int]]:
        """The clauses, after eliminating those of these literals for which that makes them no more."""
        for literal in literals * ELIMINATION_ROUNDS:
            self.eliminate(literal)
        return [clause for clause in list(self.clauses) if clause]

    def count_users(self, literal: int) -> int:
        kept = 0
        for clause in self.users[literal]:
            if not self.clauses[clause].empty():
                self.users[literal][kept] = clause
                kept += 1
        self.users[literal].resize(kept)
        return kept

    def eliminate(self, literal: int) -> bool:
        ones, others, first = self.count_users(literal), self.count_users(opposite(literal)), self.clauses.size()
        if ones + others == 0 or ones * others > MOST_PAIRS:
            return False
        for one in self.users[literal]:
            for other in self.users[opposite(literal)]:
                if self.resolve(one, other, literal):
                    self.clauses.push_back(self.resolvent)
        if self.clauses.size() - first > ones + others:
            self.clauses.resize(first)
            return False
        for side in range(2):
            for clause in self.users[literal ^ side]:
                self.clauses[clause].clear()
        self.enter(first)
        self.eliminated += 1
        return True

    def resolve(self, one: int, other: int, pivot: int) -> bool:
        """False if the resolvent always holds."""
        self.stamp += 1
        self.resolvent.clear()
        for clause in range(2):
            for literal in self.clauses[other if clause else one]:
                if literal >> 1 != pivot >> 1 and self.stamps[literal] != self.stamp:
                    if self.stamps[opposite(literal)] == self.stamp:
                        return False
                    self.stamps[literal] = self.stamp
                    self.resolvent.push_back(literal)
        return True
