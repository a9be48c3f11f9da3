from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class AllDifferentDomain(Propagator):
    cdef Vector[Vector[Pair]] options
    cdef Vector[Literal] literals
    cdef Vector[Int] matches, owners, stamps, members, numbers, lowest, components, stack, escapes
    cdef Vector[Pair] path
    cdef Int stamp, visited

    cdef bint augment(self, Int first) except -1 nogil
    cdef int match_path(self) except -1 nogil
    cdef int visit(self, Int first) except -1 nogil
    cdef int because_confined(self, Int index) except -1 nogil
