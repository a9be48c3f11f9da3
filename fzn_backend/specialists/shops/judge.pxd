cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.records cimport *
from fzn_backend.specialists.shops.network cimport Schedule

@cython.final
cdef class Judge:
    cdef readonly Graph graph
    cdef Vector[Vector[Feed]] feeds
    cdef Vector[Vector[Int]] suspects
    cdef Vector[Int] operations, starts, modes
    cdef Read cost
    cdef bint prices_cost

    cpdef int assess(self, Schedule schedule) except -1 nogil
    cdef int feed(self, Int mode, Int start) except -1 nogil
    cdef int conclude(self) except -1 nogil
    @cython.locals(start=Int, others=Int)
    cpdef list closed_starts(self, Int mode, Int first, Int last, Int operation)
    cdef Int suspect(self, Dice dice) noexcept nogil
