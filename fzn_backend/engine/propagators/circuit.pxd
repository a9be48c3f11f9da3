from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class Circuit(Propagator):
    cdef Vector[Literal] literals, loops
    cdef Vector[Vector[Pair]] arcs
    cdef Vector[Int] chosen, entered, stamps, members
    cdef Int count, stamp, rotation

    cdef bint keep_paths_open(self) except -1 nogil
    cdef bint keep_open(self, Int head) except -1 nogil
    cdef Int find_required(self, Int start) noexcept nogil
    cdef bint drop_unreached(self, Int root, Int side) except -1 nogil
