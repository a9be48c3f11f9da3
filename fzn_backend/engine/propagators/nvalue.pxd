cimport cython
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef enum:
    AT_LEAST = 0
    AT_MOST = 1
    INTO_WITNESS = 2
    PAST_TAKEN = 3
    RULES = 4

@cython.final
cdef class NValue(Propagator):
    cdef Vector[Pair] terms, order, taken, repeats
    cdef Vector[Int] lows, witnesses
    cdef Int count, position
    cdef bint is_deferred

    cdef int survey(self, Int position) except -1 nogil
    cdef bint prune(self, Int index) except -1 nogil
    cdef Literal at_least(self, Int index, Int side, Int value) noexcept nogil
    cdef Int witness(self, Int side, Int rank) noexcept nogil
    cdef Int witness_reaching(self, Int side, Int value) noexcept nogil
    cdef Int taker(self, Int value) noexcept nogil
    cdef int add_bounds(self, Explanation explanation, Int index) except -1 nogil
    cdef int add_witnesses(self, Explanation explanation, Int number) except -1 nogil
    cdef int add_repeats(self, Explanation explanation, Int number) except -1 nogil
