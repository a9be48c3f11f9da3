from fzn_backend.engine.kernel.queue cimport PropagationQueue
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

cdef Int MOST_FRUITLESS_RUNS
cdef Int CYCLE_REST

cdef class Propagator:
    cdef Trail trail
    cdef PropagationQueue queue
    cdef Explanation view
    cdef readonly Int identifier, upkeep
    cdef readonly bint extended
    cdef bint optional, takes_decisions
    cdef Int cost, explanation_cost, fruitless, resting

    cdef int watch(self, Int variable, Int tag=*) except -1
    cdef int watch_both(self, Int variable, Int tag=*) except -1
    cdef bint propagate(self) except -1 nogil
    cdef bint prune_chosen(self, Int tag, Literal choice) except -1 nogil
    cdef int explain(self, Explanation explanation, Literal literal, Int payload) except -1 nogil
    cdef bint infer(self, Literal literal, Int payload) except -1 nogil
    cdef bint takes_rest(self) noexcept nogil
    cdef void record_outcome(self, bint fruitful) noexcept nogil
    cdef int listen(self, Int variable, Int tag, bint wanted) except -1
