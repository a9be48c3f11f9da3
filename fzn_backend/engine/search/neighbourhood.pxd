cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Neighbourhood:
    cdef Vector[Int] variables, values, is_free, shuffled
    cdef Vector[Pair] ranked
    cdef Int seed
    cdef list fixings

    cdef Int below(self, Int count) noexcept nogil
    cdef int free_windows(self, Int count, bint by_value) except -1 nogil
