from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.branching.activity cimport ActivityBrancher
from fzn_backend.engine.branching.brancher cimport Brancher

cdef double IMPACT_RATE

# The selectors and choosers of search annotations. MiniZinc has the names of the selectors in lower case.
cpdef enum class Selector:
    INPUT_ORDER
    FIRST_FAIL
    ANTI_FIRST_FAIL
    SMALLEST
    LARGEST
    SMALLEST_LARGEST
    LARGEST_SMALLEST
    OCCURRENCE
    MOST_CONSTRAINED
    MAX_REGRET
    DOM_W_DEG
    IMPACT
    RANDOM_ORDER

cdef enum Chooser:
    MINIMUM
    MAXIMUM
    MEDIAN
    MIDDLE
    RANDOM
    SPLIT
    SPLIT_RANDOM
    INTERVAL

cdef class AnnotatedBrancher(Brancher):
    cdef ActivityBrancher activity
    cdef Vector[Int] variables, scales, offsets, degrees
    cdef Vector[double] impacts
    cdef Selector selector
    cdef Chooser chooser
    cdef Int first_open, last_index, last_entries
    cdef bint excludes
    cdef uint64_t seed

    cdef Int random_below(self, Int count) noexcept nogil
    cdef Int select(self, Int first) except -1 nogil
    cdef double score(self, Int index) noexcept nogil
    cdef int split(self, Int variable) except -1 nogil
    cdef Int pick_value(self, Int variable) noexcept nogil
    cdef Int nearest_middle(self, Int variable) noexcept nogil
    cdef Int first_run_end(self, Int variable) noexcept nogil
