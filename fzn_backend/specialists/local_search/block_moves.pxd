cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.decisions cimport *
from fzn_backend.specialists.local_search.records cimport *

cdef Int BLOCK_LENGTH, FILLED_LENGTH, TURNED_LENGTH, LINE_TRIES

cdef class BlockMoves(DecisionMoves):
    cdef Vector[Int] members, twins, buffer
    cdef Vector[Seat] seats

    cdef int add_lines(self, Int axis, list lines) except -1
    @cython.locals(other=Int)
    cdef int propose(self, Int kind, Int member, double allowance) except -1 nogil
    cdef inline Int direction(self) noexcept nogil
    cdef inline Int room(self, Seat seat, Int place, Int direction) noexcept nogil
    cdef inline int trade_within(self, Seat seat, bint is_near, Int length) except -1 nogil
    cdef inline int fill(self, Seat seat, Int value) except -1 nogil
    cdef inline int rearrange(self, Seat seat, bint is_turned) except -1 nogil
    cdef inline Int parallel_line(self, Seat seat) noexcept nogil
    cdef inline int trade_blocks(self, Seat seat, Int other) except -1 nogil
    cdef inline int grow_blocks(self, Seat seat, Int other) except -1 nogil
    @cython.locals(takes_twins=bint)
    cdef inline int trade_chain(self, Int axis, Seat seat, Int other) except -1 nogil
    cdef inline int trade_corners(self, Seat seat, Int other) except -1 nogil
