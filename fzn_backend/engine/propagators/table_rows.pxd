cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class TableRows:
    cdef readonly Vector[int32_t] cells
    cdef readonly Int arity, count
    cdef Vector[Int] starts
    cdef Vector[int32_t] columns
    cdef Vector[Vector[Pair]] masks
    cdef Int mask_count
