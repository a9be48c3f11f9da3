cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.sparse cimport SparseVector

@cython.final
cdef class EtaFile:
    cdef Vector[Coefficient] pivots, cells
    cdef Vector[Int] starts, steps, pending

    cdef int keep(self, Int steps) except -1 nogil
    cdef int add_cell(self, Int row, double value) except -1 nogil
    cdef int close_step(self, Int row, double pivot) except -1 nogil
    cdef int add_step(self, Int row, double pivot, Vector[Coefficient]& cells) except -1 nogil
    cdef Int apply(self, Vector[double]& vector) except -1 nogil
    cdef int index_steps(self, Int size) except -1 nogil
    cdef Int apply_triangular(self, SparseVector vector) except -1 nogil
    cdef Int apply_sparse(self, SparseVector vector) except -1 nogil
    cdef inline Int scatter(self, Int step, SparseVector vector) except -1 nogil
    cdef Int apply_transposed(self, SparseVector vector) except -1 nogil
