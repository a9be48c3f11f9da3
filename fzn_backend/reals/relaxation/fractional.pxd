cimport cython
from fzn_backend.engine.branching.activity cimport ActivityBrancher
from fzn_backend.engine.branching.brancher cimport Brancher
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.reals.relaxation.program cimport RealProgram
from fzn_backend.reals.arithmetic.records cimport *
from fzn_backend.reals.relaxation.propagator cimport RealRelaxation

cdef class MixedBrancher(Brancher):
    cdef ActivityBrancher activity
    cdef RealRelaxation relaxation
    cdef RealProgram program
    cdef Vector[Vector[Int]] switched
    cdef Vector[double] gains, counts
    cdef double all_gains, all_counts, last_objective, last_distance
    cdef Int last_side, last_level

    @cython.locals(is_open=bint)
    cdef bint choose(self) except -1 nogil
    cdef int set_phase(self, Int variable, Int value) except -1 nogil
    cdef double objective(self) noexcept nogil
    cdef bint is_blocked(self, Int column, Int value) except -1 nogil
    cdef double pseudo_cost(self, Int side) except? -1 nogil
