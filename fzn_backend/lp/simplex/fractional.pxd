cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.program cimport Program
from fzn_backend.engine.branching.activity cimport ActivityBrancher
from fzn_backend.engine.branching.brancher cimport Brancher

cdef double PSEUDO_COST_CAP
cdef double CONFLICT_POWER
cdef double TRIAL_PART
cdef Int RELIABLE_CASES
cdef Int TRIED_CANDIDATES

cdef class FractionalBrancher(Brancher):
    cdef ActivityBrancher activity
    cdef Program program
    cdef public bint tries
    cdef Vector[Pair] candidates
    cdef Vector[double] gains, counts
    cdef Int gathered, next_column, last_side, last_level, last_conflicts, trial_effort
    cdef double last_objective, last_distance, all_gains, all_counts

    cdef int note_gain(self) except -1 nogil
    cdef double pseudo_cost(self, Int side) noexcept nogil
    cdef double score(self, Int column, double fraction) noexcept nogil
    cdef double conflict_weight(self, Int column) noexcept nogil
    cdef void record(self, Int side, double gain) noexcept nogil
    @cython.locals(is_open=bint)
    cdef bint choose_true(self) except -1 nogil
    cdef bint gather(self) except -1 nogil
    @cython.locals(is_measurable=bint)
    cdef Int try_candidates(self) except -1 nogil
