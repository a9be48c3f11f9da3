cimport cython
from fzn_backend.engine.kernel.native cimport *

cdef Int SLOW_LBD_WINDOW, LEAST_RUN
cdef double FAST_LBD_WINDOW, LBD_MARGIN

@cython.final
cdef class LbdRestarts:
    cdef bint is_enabled
    cdef double recent_lbd, usual_lbd
    cdef Int samples, last_restart

    cdef int record(self, Int lbd) except -1 nogil
    cdef bint is_due(self, Int failures) noexcept nogil
