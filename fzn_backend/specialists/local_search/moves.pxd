from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.balance cimport Balance
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.local_search.records cimport *

cdef class Moves:
    cdef Graph graph
    cdef Balance balance
    cdef Cells cells
    cdef Dice dice
    cdef readonly Int size
    cdef public list kinds
    cdef Vector[Int] disturbed
    cdef Int distance

    cdef Int member_of(self, Int tag) noexcept nogil
    cdef int propose(self, Int kind, Int member, double allowance) except -1 nogil
    cdef int rebuild(self, Int member) except -1 nogil
    cdef int place(self, Int member, Int option) except -1 nogil
    cdef int place_best(self, Int member, Int first, Int end, bint must_move) except -1 nogil
