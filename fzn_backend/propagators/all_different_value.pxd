from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator

cdef class AllDifferentValue(Propagator):
    cdef Engine engine
    cdef Vector[Int] variables
    cdef Vector[Pair] exceptions

    cdef bint is_exception(self, Int value) noexcept nogil
