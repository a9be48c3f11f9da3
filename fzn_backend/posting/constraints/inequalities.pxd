cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.nogoods cimport Nogoods
from fzn_backend.engine.kernel.native cimport Int, Literal as NativeLiteral, Pair, Vector, Wide, uint64_t
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.engine.propagators.differences cimport Differences
from fzn_backend.engine.propagators.linear cimport LinearBounds

@cython.final
cdef class Inequalities:
    cdef Engine engine
    cdef Nogoods nogoods
    cdef Trail trail
    cdef readonly Differences differences
    cdef readonly dict linears
    cdef readonly list groups, wide
    cdef Vector[Pair] terms
    cdef Vector[NativeLiteral] literals

    cpdef double magnitude(self, Vector[Pair]& terms) except -1
    cpdef int post(self, list terms, object limit, Pair condition) except -1
    @cython.locals(slack=Wide, excess=Wide, weight=Int, divisor=Int)
    cdef int simplify(self, Wide limit, Pair condition) except -1
    cdef bint is_at_most_one(self, Wide limit) except -1
    @cython.locals(key=uint64_t, twin=LinearBounds)
    cdef int install(self, Wide limit, Pair condition) except -1
