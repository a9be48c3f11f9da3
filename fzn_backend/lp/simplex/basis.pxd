cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.inverse cimport BasisInverse
from fzn_backend.lp.simplex.sparse cimport SparseVector

cdef Int MOST_UPDATES

@cython.final
cdef class Basis:
    cdef BasisInverse inverse
    cdef Vector[Vector[Coefficient]] rows, columns
    cdef Vector[Int] basics, places, candidates
    cdef SparseVector solved
    cdef Int count

    cdef int clear_rows(self) except -1 nogil
    cdef int add_row(self, Vector[Coefficient]& cells, bint is_slack) except -1 nogil
    cdef int solve_column(self, Int column) except -1 nogil
    cdef int exchange(self, Int row, Int column) except -1 nogil
    cdef bint is_worn(self, Int renewal) except -1 nogil
    cdef int rebuild(self) except -1 nogil
