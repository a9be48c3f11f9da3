from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.value_filter cimport ValueFilter

cdef class AllDifferentValue(ValueFilter):
    cdef Vector[Pair] exceptions
    cdef Vector[Int] claims, stamps
    cdef Map takers
    cdef Int runs, stamp
    cdef bint is_deferred

    cdef bint claim(self, Int index) except -1 nogil
    cdef bint is_exception(self, Int value) noexcept nogil
