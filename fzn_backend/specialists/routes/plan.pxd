cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.routes.summaries cimport Summaries

@cython.final
cdef class Plan:
    cdef readonly Summaries summaries
    cdef readonly Vector[Vector[Int]] routes
    cdef Vector[Vector[Int]] saved
    cdef readonly Vector[Int] is_late
    cdef Vector[Int] vehicle_of, positions, earliest, latest, changed, is_changed
    cdef Vector[double] legs, costs
    cdef Int width, work

    cdef inline int touch(self, Int vehicle) except -1 nogil
    cdef void keep(self) noexcept nogil
    cdef int restore(self) except -1 nogil
    cdef inline int insert(self, Int vehicle, Int position, Int item) except -1 nogil
    cdef inline int remove(self, Int item) except -1 nogil
    @cython.locals(count=Int, lateness=Int)
    cdef int refresh(self, Int vehicle) except -1 nogil
    cdef inline Int finish(self, Int vehicle) noexcept nogil
    cpdef double total(self) noexcept nogil
    @cython.locals(span=Int)
    cpdef Int span(self) noexcept nogil
