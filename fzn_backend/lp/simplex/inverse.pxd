cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.etas cimport EtaFile

@cython.final
cdef class BasisInverse:
    cdef EtaFile factors, transposed, updates
    cdef Int effort

    cdef int clear(self) except -1 nogil
    cdef int update(self, Vector[double]& column, Int row) except -1 nogil
    cdef int solve_column(self, Vector[double]& column) except -1 nogil
    cdef int solve_row(self, Vector[double]& row) except -1 nogil
