from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.decisions cimport *
from fzn_backend.specialists.local_search.records cimport *

cdef Int KEMPE_LINKS, EJECTION_LINKS

cdef class ChainMoves(DecisionMoves):
    cdef int propose(self, Int kind, Int member, double allowance) except -1 nogil
