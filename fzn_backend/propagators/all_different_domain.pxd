from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator

cdef class AllDifferentDomain(Propagator):
    cdef Vector[Vector[Pair]] options
    cdef Vector[Literal] literals
    cdef Vector[Int] matches, owners, stamps, members, numbers, components, stack, escapes
    cdef Int stamp, visited

    cdef bint augment(self, Int index) except -1 nogil
    cdef Int visit(self, Int index) except -1 nogil
    cdef int because_confined(self, Int index) except -1 nogil
