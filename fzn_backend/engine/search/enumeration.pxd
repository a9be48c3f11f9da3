cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.engine.search.conflict_loop cimport ConflictLoop

cdef Int BATCH_WORK

@cython.final
cdef class Enumeration:
    cdef ConflictLoop loop
    cdef Engine engine
    cdef Trail trail
    cdef Vector[Offer] views
    cdef Vector[Literal] literals
    cdef Vector[int8_t] is_shown
    cdef readonly Vector[Int] values
    cdef readonly Int count

    cpdef object run(self, turn, Int most)
    cdef int collect(self, Int most) except -1 nogil
    cpdef bint exclude_solution(self) except -1 nogil
    cdef bint is_on_shown(self, Int level) noexcept nogil
