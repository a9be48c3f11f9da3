cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.states.records cimport *

cdef Int BATCH, COMPARED_STATES, MERGING_WORK, RANKING_WORK

@cython.final
cdef class Pool:
    cdef readonly Vector[Int] words
    cdef Vector[Int] table, hashes
    cdef Vector[Rank] ranks
    cdef readonly Int state_size, first_key, count, least_dropped, dropped
    cdef public Int most, work
    cdef Int merged, width, cutoff

    cpdef int open(self, Int width, Int expected) except -1
    cdef inline bint admits(self, Int cost) noexcept nogil
    cdef inline void drop(self, Int cost) noexcept nogil
    cdef inline Int append(self) except -1 nogil
    cdef inline int settle(self) except -1 nogil
    cdef inline Int hash_of(self, Int state, Int first) noexcept nogil
    cdef inline bint agree(self, Int state, Int other, Int first) noexcept nogil
    cdef inline void move(self, Int state, Int target) noexcept nogil
    cdef int size_table(self, Int count) except -1 nogil
    cdef int merge(self) except -1 nogil
    cdef int thin(self) except -1 nogil
    cdef int rank(self, bint by_key) except -1 nogil
    cdef inline bint dominates(self, Int state, Int other) noexcept nogil
    cdef int discard_dominated(self) except -1 nogil
    cdef int discard_dearest(self) except -1 nogil
    cdef void compact(self) noexcept nogil
    cpdef int close(self) except -1
