from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator
from fzn_backend.engine.propagators.partial_sums cimport PartialSums

cdef class LinearBounds(Propagator):
    cdef Vector[Pair] terms
    cdef Vector[Int] reaches
    cdef Int limit, first_open, lazy_slack, next_scan
    cdef bint is_withdrawn
    cdef readonly Int explained
    cdef Literal condition
    cdef public PartialSums sums

    cdef int arrange(self, Vector[Pair]& terms) except -1
    cdef inline bint prune_term(self, Int index, Int slack, Int payload) except -1 nogil
