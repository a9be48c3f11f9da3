from fzn_backend.kernel.native cimport *

cpdef bint is_definite(Vector[double] matrix, Int size, double shift) except -1
cdef bint solve_definite(Vector[double]& matrix, Vector[double]& vector) except -1 nogil
