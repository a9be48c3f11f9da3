cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.tasks cimport TimeTable

@cython.final
cdef class Cumulative(TimeTable):
    cdef Vector[Int] stamps
    cdef Int stamp
    cdef Pair busier
    cdef bint is_mirrored
    cdef Vector[Int] running
    cdef Int listed

    cdef int mirror_profile(self) except -1 nogil
    cdef int list_running(self, Int segment) except -1 nogil
    cdef int because_busy(self, Int side, Int start, Int end, Int spared, Int needed) except -1 nogil
    cdef bint push_start(self, Int task, Int peak) except -1 nogil
    cdef bint jump_segment(self, Int task, Int segment) except -1 nogil
    cdef bint limit_demand(self, Int task) except -1 nogil
    cdef int update_parts(self) except -1 nogil
    cdef void note_changes(self) noexcept nogil
    cdef inline bint is_disturbed(self, Int task) noexcept nogil
