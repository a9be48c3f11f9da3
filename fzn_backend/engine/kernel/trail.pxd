cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Trail:
    cdef Vector[Int] lower, root, phases, cells
    cdef Vector[int32_t] latest, fingers, extension_of
    cdef Vector[Entry] entries, merged
    cdef Vector[int8_t] stored
    cdef Vector[Level] levels
    cdef Vector[Literal] premises
    cdef Vector[Pair] stores
    cdef Int pending
    cdef Entry failed
    cdef readonly Int level
    cdef readonly bint refuted

    cdef Int add_variable(self, Int low, Int high) except -1 nogil
    cdef Int add_cell(self, Int value) except -1
    cdef bint assign(self, Literal literal, Int cause, Int payload) except -1 nogil
    cdef bint settle(self, Literal literal, Int cause) except -1 nogil
    cdef int because_apart(self, Int first, Int second, Int distance) except -1 nogil
    cdef bint keep_apart(self, Int first, Int second, Int distance, Literal premise) except -1 nogil
    cdef list stored_premises(self, Int payload)
    cdef bint is_creeping(self, Literal literal) noexcept nogil
    cdef int open_level(self) except -1 nogil
    cdef int backtrack(self, Int level) except -1 nogil
    cdef int commit(self) except -1 nogil
    cdef int condense(self) except -1 nogil
    cdef int condense_stores(self) except -1 nogil

    cdef inline Int width(self, Int variable) noexcept nogil:
        return narrow(-widen(self.lower[variable ^ 1]) - self.lower[variable])

    cdef inline Int root_width(self, Int variable) noexcept nogil:
        return narrow(-widen(self.root[variable ^ 1]) - self.root[variable])

    cdef inline Int upper(self, Int variable) noexcept nogil:
        return -self.lower[variable ^ 1]

    cdef inline bint is_fixed(self, Int variable) noexcept nogil:
        return self.lower[variable] == -self.lower[variable ^ 1]

    cdef inline bint holds(self, Literal literal) noexcept nogil:
        return self.lower[variable_of(literal)] >= bound_of(literal)

    cdef inline bint is_false(self, Literal literal) noexcept nogil:
        return self.lower[variable_of(literal) ^ 1] > -bound_of(literal)

    cdef inline bint is_open(self, Literal literal) noexcept nogil:
        return not self.holds(literal) and not self.is_false(literal)

    cdef inline Int position_of(self, Literal literal) noexcept nogil:
        """The earliest entry that implies a true literal; -1 if it holds at the root."""
        cdef Int position = self.latest[variable_of(literal)]
        if position < 0 or self.entries[position].before < bound_of(literal):
            return position
        cdef Int finger = self.finger(variable_of(literal))
        if self.entries[finger].bound >= bound_of(literal):
            position = finger
        while position >= 0 and self.entries[position].before >= bound_of(literal):
            finger, position = position, self.entries[position].previous
        self.fingers[variable_of(literal)] = finger
        return position

    cdef inline Int finger(self, Int variable) noexcept nogil:
        """An entry of the variable near where the last walk through them ended. Analysis goes steadily back."""
        cdef Int position = self.fingers[variable]
        if position < self.latest[variable] and self.entries[position].variable == variable:
            return position
        return self.latest[variable]

    cdef inline int store(self, Int cell, Int value) except -1 nogil:
        if self.cells[cell] != value:
            self.stores.push_back((cell, self.cells[cell]))
            self.cells[cell] = value

    cdef inline bint imply(self, Literal premise, Literal literal) except -1 nogil:
        return self.holds(literal) or self.assign(literal, variable_of(premise), bound_of(premise))

    cdef inline int because(self, Literal premise) except -1 nogil:
        if bound_of(premise) > self.root[variable_of(premise)]:
            self.premises.push_back(premise)

    cdef inline int carry(self, Literal premise) except -1 nogil:
        self.premises.push_back(premise)

    cdef inline bint conclude(self, Literal literal) except -1 nogil:
        return self.settle(literal, STORED)

    cdef inline bint conclude_carried(self, Literal literal) except -1 nogil:
        return self.settle(literal, SHIFTED)

    cdef inline bint fail(self) except -1 nogil:
        return self.settle((0, 1), STORED)
