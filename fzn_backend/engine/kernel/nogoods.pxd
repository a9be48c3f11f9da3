cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.engine.kernel.watches cimport Watches

cdef double NOGOOD_GROWTH

@cython.final
cdef class Nogoods:
    cdef Trail trail
    cdef readonly Watches watches
    cdef Vector[Packed] arena
    cdef Vector[Literal] simplified
    cdef Int learned, visits
    cdef readonly Int posted, learned_binaries
    cdef readonly double increment

    cdef Int attach(self, Vector[Literal]& literals, Int lbd) except -3 nogil
    cdef bint add_at_root(self, Vector[Literal]& literals, Int lbd) except -1 nogil
    cdef int add_vivified(self, Vector[Literal]& literals, Int lbd) except -1 nogil
    cdef bint are_exclusive(self, Literal first, Literal second) noexcept nogil
    cdef int add_asserting(self, Vector[Literal]& literals, Int lbd, double worth) except -1 nogil
    cpdef int decay(self) except -1 nogil
    cdef int rescale(self) except -1 nogil
    cdef bint propagate(self, Int variable, Int before, Int bound) except -1 nogil
    cdef bint scan(self, Int bucket, Int variable, Int before, Int bound) except -1 nogil
    cdef Int find_unwatched(self, Int reference) noexcept nogil

    cdef inline Header* header(self, Int reference) noexcept nogil:
        return <Header*>&self.arena[reference]

    cdef inline Packed* body(self, Int reference) noexcept nogil:
        return &self.arena[reference + HEADER_CELLS]
