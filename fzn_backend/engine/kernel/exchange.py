"""The nogoods and bounds that a kernel sends to other workers, and those that it takes in.

They travel as bytes, since Python objects would cost a fifth of the search. A nogood is its LBD, its length and its
literals, all as numbers of seven bits to a byte. A bound is a nogood of one literal.

Source: Hamadi, Jabbour and Sais, "ManySAT: a parallel SAT solver", JSAT 6, 2009.
ManySAT shares the clauses up to a fixed length. Here the LBD is limited as well, both limits tighten with more workers,
and nogoods are taken in only at the root.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    Bytes,
    Literal,
    Vector,
    bit_of,
    index_of,
    negated,
    on_side,
    plus_side,
    side_of,
    variable_of,
    with_bit,
    without_bit,
)

from fzn_backend.engine.kernel.engine import Engine

ADOPTED_LBD = 3  # Another worker's nogood counts as having at least this LBD, so that local ones are kept first.


class Exchange:
    """Nothing is exported before `open` is called."""

    exports: Bytes
    imports: Bytes
    position: int  # of the next byte to read in the imports
    late: Vector[int]  # the variables of the exports that posting did not make
    is_listed: Vector[int]  # for each unsigned variable, whether it is in `late`
    nogood: Vector[Literal]
    told: Vector[int]  # for each signed variable, the bound at the root that the others know of
    named: Vector[int]  # for each unsigned variable, whether others may have one of the same definition
    first_late: int  # signed variables below this are the same in all workers
    worst_lbd: int
    longest: int

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.trail = self.engine.trail

    def open(self, first_late: int, worst_lbd: int, longest: int) -> None:
        self.first_late, self.worst_lbd, self.longest = first_late, worst_lbd, longest
        self.note_bounds(False)

    def allow(self, variable: int) -> None:
        """Let a late variable be exported, now that other workers can find it by its name."""
        self.named.resize(self.trail.phases.size())
        self.named[index_of(variable)] = 1

    def is_shared(self, variable: int) -> bool:
        index = index_of(variable)
        if variable < self.first_late or (index < self.named.size() and self.named[index]):
            return True
        return 0 < self.engine.equalities.owner(variable) < self.first_late

    def offer(self, nogood: Vector[Literal], lbd: int) -> None:
        """Export a nogood, if it is good enough and others can read it."""
        if min(lbd, nogood.size()) <= self.worst_lbd and nogood.size() <= self.longest:
            self.export(nogood, lbd)

    def send(self, nogood: list[Literal]) -> None:
        """Export a nogood, however long it is."""
        self.nogood = nogood
        self.export(self.nogood, 1)

    def export(self, nogood: Vector[Literal], lbd: int) -> None:
        for literal in nogood:
            if not self.is_shared(variable_of(literal)):
                break
        else:
            self.is_listed.resize(self.trail.phases.size())
            self.write(lbd)
            self.write(nogood.size())
            for literal in nogood:
                variable, bound = literal
                self.write(with_bit(variable, bound < 0))
                self.write(-bound if bound < 0 else bound)
                if variable >= self.first_late and not self.is_listed[index_of(variable)]:
                    self.is_listed[index_of(variable)] = 1
                    self.late.push_back(plus_side(variable))

    def write(self, number: int) -> None:
        while number > 127:
            self.exports.push_back((number & 127) - 128)
            number >>= 7
        self.exports.push_back(number)

    def read(self) -> int:
        number = shift = 0
        while True:
            byte = self.imports[self.position]
            self.position += 1
            number |= (byte & 127) << shift
            shift += 7
            if not byte & 128:
                return number

    def note_bounds(self, exports: bool) -> None:
        """Note the bounds at the root as known to the other workers. With `exports`, send those that are new."""
        for variable in range(self.trail.root.size()):
            bound = self.trail.root[variable]
            if variable == self.told.size():
                self.told.push_back(bound)
            elif bound > self.told[variable]:
                self.told[variable] = bound
                if exports:
                    self.nogood.assign(1, negated((variable, bound)))
                    self.export(self.nogood, 1)
        self.engine.effort += self.told.size() >> 2

    def take_exports(self) -> tuple[bytes, list[int]]:
        """The exports since the last call, and those of their variables that posting did not make."""
        self.note_bounds(True)
        taken = bytes(self.exports), list(self.late)
        for variable in self.late:
            self.is_listed[index_of(variable)] = 0
        self.exports.clear()
        self.late.clear()
        return taken

    def adopt(self, exports: bytes, renamed: dict[int, int]) -> None:
        """Take in another worker's exports, but not nogoods with a variable renamed to 0. Only at the root."""
        self.imports, self.position = exports, 0
        self.engine.effort += 3 * self.imports.size()
        while self.position < self.imports.size():
            self.nogood.clear()
            lbd = self.read()
            size = self.read()
            for _ in range(size):
                code = self.read()
                magnitude = self.read()
                variable = without_bit(code)
                if variable >= self.first_late:
                    variable = on_side(renamed[plus_side(variable)], side_of(variable))
                if index_of(variable):
                    self.nogood.push_back((variable, -magnitude if bit_of(code) else magnitude))
            if self.nogood.size() == size:  # the sender vivifies it, and sends the result
                self.engine.nogoods.add_vivified(self.nogood, max(lbd, ADOPTED_LBD))
