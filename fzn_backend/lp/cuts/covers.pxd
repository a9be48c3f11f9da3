cimport cython
from fzn_backend.lp.cuts.knapsack cimport Knapsack
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Covers(Knapsack):
    cdef Vector[Pair] ranking, members

    cdef bint separate(self) except -1
    @cython.locals(count=Int)
    cdef bint find_cover(self) except -1
    cdef bint lift(self) except -1
    @cython.locals(found=Int)
    cdef Int outweighed(self, Int weight, Int room, Int heavy) except -1
