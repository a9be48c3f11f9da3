cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.specialists.blocks.network cimport Network
from fzn_backend.specialists.blocks.records cimport *

cdef bint is_untold(Literal literal) noexcept

@cython.final
cdef class Kind:
    cdef readonly Network network
    cdef Vector[Int] costs, is_open, settled_options
    cdef readonly Vector[Int] is_settled
    cdef Vector[Vector[Pair]] entries
    cdef Vector[Vector[Literal]] literals
    cdef readonly Int copies, count
    cdef Int least

    @cython.locals(is_settled=bint, is_known=bint)
    cdef int read_options(self, Trail trail) except -1
    cdef inline bint is_idle(self, Int option) noexcept
    cdef int price(self, Vector[Int]& duals, Int scale) except -1
