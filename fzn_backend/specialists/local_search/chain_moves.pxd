from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.specialists.local_search.blame cimport Blame
from fzn_backend.specialists.local_search.decisions cimport *
from fzn_backend.specialists.local_search.records cimport *

cdef Int KEMPE_LINKS, EJECTION_LINKS, CULPRIT_TRIES

cdef class ChainMoves(DecisionMoves):
    cdef Blame blame
    cdef Vector[Int] members

    cdef int propose(self, Int kind, Int member, double allowance) except -1 nogil
    cdef inline Int culprit(self) noexcept nogil
    cdef inline bint has_moved(self, Int member) noexcept nogil
