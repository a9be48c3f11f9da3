from fzn_backend.engine.kernel.native cimport *

cdef bint solve_definite(Vector[double]& matrix, Vector[double]& vector) except -1 nogil
