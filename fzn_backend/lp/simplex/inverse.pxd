cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.etas cimport EtaFile
from fzn_backend.lp.simplex.sparse cimport SparseVector

cdef double SPARSE_PART, STEADY_PIVOT

@cython.final
cdef class BasisInverse:
    cdef EtaFile lower_factor, upper_factor, transposed_upper, transposed_lower, updates
    cdef Vector[Vector[Coefficient]] active, upper, lower_lines, upper_lines
    cdef Vector[Vector[Int]] meets
    cdef Vector[Int] is_open, counts, owners, order, singletons, stamps
    cdef Vector[double] pivots, multiples
    cdef Vector[Pair] shortest
    cdef Int stamp, effort, wear

    cdef int update(self, SparseVector column, Int row) except -1 nogil
    cdef int solve_column(self, SparseVector column) except -1 nogil
    cdef int solve_row(self, SparseVector row) except -1 nogil
    cdef inline void note_wear(self, Int work) noexcept nogil
    cdef int start(self, Int size) except -1 nogil
    cdef int close_row(self, Int row) except -1 nogil
    cdef int add_column(self, Vector[Coefficient]& cells) except -1 nogil
    cdef int add_entry(self, Int candidate, Int row, double value) except -1 nogil
    cdef int factorise(self) except -1 nogil
    cdef int try_singleton(self) except -1 nogil
    cdef Int steady_place(self, Int candidate) except -2 nogil
    cdef int eliminate(self, Int candidate, Int place) except -1 nogil
    cdef int take_pivot(self, Int candidate, Int place) except -1 nogil
    cdef Coefficient remove(self, Int candidate, Int place) noexcept nogil
    cdef int subtract(self, Int other, Int candidate, Int row) except -1 nogil
    cdef int write_factors(self) except -1 nogil
