cimport cython
from fzn_backend.engine.kernel.watches cimport Watches
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.nogoods cimport Nogoods
from fzn_backend.engine.kernel.trail cimport Trail

cdef Int CAPACITY_GROWTH, MOST_NOGOODS, ORDERED_NOGOOD_AREA, MOST_LITERALS, LEAST_NEW_LITERALS
cdef Int FIRST_TIER_LBD, SECOND_TIER_LBD

@cython.final
cdef class Reduction:
    cdef Trail trail
    cdef Nogoods nogoods
    cdef Watches watches
    cdef Vector[Pair] candidates
    cdef Vector[Int] pinned
    cdef Int capacity, permanent_size, kept_size, kept_codes, rounds, most_binaries
    cdef bint thins_binaries
    cdef public bint ordered

    cdef bint is_due(self) noexcept nogil
    cdef int reduce(self) except -1 nogil
    cdef inline Int new_size(self) noexcept nogil
    cdef int grow(self) except -1 nogil
    cdef bint is_satisfied(self, Int reference) noexcept nogil
    cdef bint is_ruled_out(self, Packed literal) noexcept nogil
    cdef bint is_binary_kept(self, Packed first, Packed second, Int reference) noexcept nogil
    cdef int renew_codes(self) except -1 nogil
    cdef int choose_victims(self) except -1 nogil
    cdef int redirect(self, Int variable, Vector[Watch]& watches) except -1 nogil
    cdef int compact(self) except -1 nogil
