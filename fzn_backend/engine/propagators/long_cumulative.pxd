cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.tasks cimport TimeTable

@cython.final
cdef class LongCumulative(TimeTable):
    cdef Int version, versions

    cdef int rebuild(self) except -1 nogil
    cdef Int view_start(self, Int task) noexcept nogil
    cdef int measure(self, Int index) noexcept nogil
    cdef int refresh(self) except -1 nogil
    cdef Int split_at(self, Int time) except -1 nogil
    cdef Int add_part(self, Int index, Int sign) except -1 nogil
    cdef bint require(self, Int segment) except -1 nogil
    cdef Int first_fit(self, Int task, Int limit, bint explains) except? -9223372036854775807 nogil
    cdef int add_busy(self, Int side, Int start, Int end, Int spared) except -1 nogil
    cdef int add_lower(self, Int variable) except -1 nogil
