cimport cython
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Implications:
    cdef Point point
    cdef object probe
    cdef list cuts
    cdef Vector[Vector[Pair]] implied
    cdef Vector[Int] is_probed, drops, dropped, excesses
    cdef Vector[Pair] ranking

    cdef Int least(self, Int side) noexcept
    cdef double rise(self, Int side) noexcept
    @cython.locals(side=Int, bound=Int)
    cdef int separate(self, Int switch) except -1
    cdef int lower_rows(self, Int side, Int gain) except -1
    cdef int add_cut(self, list terms, Int limit, Int spare, Int switch) except -1
