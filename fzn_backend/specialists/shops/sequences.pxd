cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.shops.network cimport Network, Schedule

@cython.final
cdef class Sequences:
    cdef Network network
    cdef Int count, makespan, work, stamp
    cdef Vector[Int] tails, modes, durations, holds, releases, previous, gaps, readies, ends, order, ranks, stamps, delayed
    cdef bint has_gaps
    cdef Vector[Vector[Int]] queues
    cdef Vector[Pair] by_start

    cdef int load(self, Schedule schedule) except -1 nogil
    cdef int store(self, Schedule schedule) except -1 nogil
    cdef inline Int following(self, Int node) noexcept nogil
    cdef inline Int head(self, Int node) noexcept nogil
    cdef inline bint is_operation(self, Int node) noexcept nogil
    cdef bint may_pass(self, Int node, Int other) noexcept nogil
    cdef int move(self, Int node, Int mode, Int target) except -1 nogil
    cdef inline void link(self, Int first, Int second) noexcept nogil
    cdef inline Int gap(self, Int first, Int second) noexcept nogil
    cdef inline void insert(self, Int node, Int mode, Int target) noexcept nogil
    cdef int list_queue(self, Int machine) except -1 nogil
    cdef inline void set_rank(self, Int node, Int rank) noexcept nogil
    cdef bint restore_order(self, Int node) except -1 nogil
    cdef void update(self, Int forward_rank, Int backward_rank) noexcept nogil
    cdef inline void update_side(self, Int side, Int first_rank) noexcept nogil
