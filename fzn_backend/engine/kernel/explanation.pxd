cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

@cython.final
cdef class Explanation:
    cdef Trail trail
    cdef Int position
    cdef Vector[Literal] literals
    cdef Vector[Int] needed
    cdef Vector[Offer] offers
    cdef Vector[Pair] order

    cdef Int offer_terms(self, Vector[Pair]& terms, Int start, Int end, Int target, Int value) except? -9223372036854775807 nogil
    cdef int spend(self, Int slack) except -1 nogil

    cdef inline Int lower(self, Int variable) noexcept nogil:
        cdef Int position = self.trail.latest[variable]
        if position < self.position:
            return self.trail.lower[variable]
        if self.trail.entries[position].previous >= self.position and self.trail.finger(variable) >= self.position:
            position = self.trail.finger(variable)
        while self.trail.entries[position].previous >= self.position:
            position = self.trail.entries[position].previous
        self.trail.fingers[variable] = position
        return self.trail.entries[position].before

    cdef inline bint held(self, Literal literal) noexcept nogil:
        return self.lower(variable_of(literal)) >= bound_of(literal)

    cdef inline int add(self, Literal literal) except -1 nogil:
        if bound_of(literal) > self.trail.root[variable_of(literal)]:
            self.literals.push_back(literal)

    cdef inline int add_fixed(self, Int variable) except -1 nogil:
        self.add((variable, self.lower(variable)))
        self.add((variable ^ 1, self.lower(variable ^ 1)))

    cdef inline Int offer(self, Int weight, Int variable) except? -9223372036854775807 nogil:
        cdef Int bound = self.lower(variable)
        if bound > self.trail.root[variable]:
            self.offers.push_back(Offer(variable, weight, bound))
        return weight * bound
