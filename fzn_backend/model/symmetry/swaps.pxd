cimport cython
from fzn_backend.engine.kernel.native cimport *

cdef Int SYMMETRY_EDGE_WORK

cdef Int mixed(Int first, Int second) noexcept nogil
cdef Int with_edge(Int total, Int label, Int colour) noexcept nogil

@cython.final
cdef class ColouredGraph:
    cdef dict numbers
    cdef Vector[Int] colours, classes, orbits, images, moved, touched
    cdef Vector[int8_t] is_moved
    cdef Vector[Vector[Pair]] edges
    cdef Vector[Pair] shades, totals, befores, afters
    cdef readonly Int work

    cpdef Int number_of(self, name) except -1
    cpdef int add_edge(self, Int tail, Int head, label) except -1
    cdef Int orbit_of(self, Int node) noexcept nogil
    cdef int refine(self) except -1
    cdef dict swap(self, Int first, Int second)
    cdef int move(self, Int node, Pair shades) except -1 nogil
    cdef int touch(self, Int node) except -1 nogil
    cdef int spread(self) except -1
    cdef int tell_apart(self) except -1 nogil
    cdef int match(self) except -1 nogil
    cdef int sort_scratch(self) except -1 nogil
    cdef bint is_automorphism(self) except -1 nogil
