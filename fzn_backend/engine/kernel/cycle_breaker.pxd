cimport cython
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

@cython.final
cdef class CycleBreaker:
    cdef Trail trail
    cdef Explanation explanation
    cdef list propagators
    cdef dict recent
    cdef bint is_cycling
    cdef Int rounds

    @cython.locals(oldest=Int, position=Int)
    cdef object congruences(self, Int newest)
    cdef object inequality_at(self, Int position)
    cdef bint take_shortcuts(self) except -1 with gil
