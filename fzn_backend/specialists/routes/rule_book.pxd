cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.routes.records cimport *
from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.records cimport *

@cython.final
cdef class RuleBook:
    cdef Graph graph
    cdef Cells cells
    cdef object source
    cdef dict numbers
    cdef Vector[Level] levels
    cdef Vector[Int] constants, kinds, active
    cdef Vector[Vector[Int]] levels_of, groups
    cdef Vector[Vector[Read]] terms
    cdef Vector[Read] entries
    cdef Vector[Vector[Pair]] premises
    cdef Map group_of

    cdef inline Int value_of(self, Int number) noexcept nogil
    cdef inline int set_level(self, Int number, Int value) except -1 nogil
    cdef inline int activate_end(self, Int end, Int place, Int kind) except -1 nogil
    @cython.locals(misses=Int)
    cdef inline int activate(self, Int group, Int kind) except -1 nogil
    cdef inline Pair weigh(self, Int rule, Int number) noexcept nogil
    cdef Int need(self, Int number, Int least) noexcept nogil
    cdef Int limit(self, Int number) noexcept nogil
