cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class LbdRestarts:
    cdef bint is_enabled
    cdef double recent_lbd, usual_lbd, fast_window, margin
    cdef Int samples, last_restart, slow_window, least_run

    cdef int record(self, Int lbd) except -1 nogil
    cdef bint is_due(self, Int failures) noexcept nogil
