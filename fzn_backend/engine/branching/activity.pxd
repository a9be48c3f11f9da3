cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.branching.brancher cimport Brancher

cdef Int RIPPLE_STEPS
cdef Int LAST_RIPPLE
cdef double ACTIVITY_DECAY

@cython.final
cdef class ActivityBrancher(Brancher):
    cdef Vector[Literal] bounds
    cdef Vector[double] activities
    cdef Vector[int32_t] heap, places
    cdef Vector[Vector[int32_t]] withdrawn
    cdef Vector[int32_t] postponed
    cdef Vector[Int] conflicts
    cdef Vector[int8_t] ignored
    cdef public Vector[Int] targets
    cdef bint follows_best
    cdef double increment
    cdef Int slots, deepest, longest
    cdef bint postpones_broad, is_choice_pending

    cdef int postpone_broad(self, bint wanted) except -1
    cdef int aim_at_trail(self, Int length) except -1 nogil
    cdef bint is_ignored(self, Int variable) noexcept nogil
    cdef int grow(self) except -1 nogil
    cdef int insert(self, Int atom) except -1 nogil
    cdef void sift_up(self, Int place) noexcept nogil
    cdef void remove_top(self) noexcept nogil
    cdef int reward(self, Vector[Literal]& literals, bint bumps) except -1 nogil
    cdef Int atom_of(self, Literal literal) noexcept nogil
    cdef int restore(self) except -1 nogil
    cdef int withdraw(self, Int atom) except -1 nogil
    cdef Int variable_of(self, Int atom) noexcept nogil
    cdef Int far_end(self) noexcept nogil
    cdef Int target_of(self, Int variable) noexcept nogil
    cdef bint choose_on(self, Int atom) noexcept nogil
