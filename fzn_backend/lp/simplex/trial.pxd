cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.basis cimport Basis
from fzn_backend.lp.simplex.dual cimport DualSimplex

cdef Int TRIAL_PIVOTS

@cython.final
cdef class Trial:
    cdef DualSimplex simplex
    cdef Basis basis
    cdef Vector[double] values, reduced, weights
    cdef Vector[Int] basics, places

    cdef double objective(self, Int column, double low, double high, double cutoff) except? -1e300 nogil
