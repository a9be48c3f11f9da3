cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.reals.completion.network cimport RealNetwork

@cython.final
cdef class Descent:
    cdef RealNetwork network
    cdef Int cost, end
    cdef double sign, cost_weight, penalty, damping
    cdef Vector[double] weights, shifts, adjoints, hessian, matrix, direction, start
    cdef Vector[Int] moving

    cdef int descend(self) except -1 nogil
    cdef double scale_of(self, Int place) noexcept nogil
    cdef double steepness(self, Int slot) noexcept nogil
    cdef double excess(self, Int slot) noexcept nogil
    cdef double merit(self) except? -1e300 nogil
    cdef int add_outer(self, Int first, Int second, double weight) except -1 nogil
    cdef int linearise(self) except -1 nogil
    cdef bint find_direction(self) except -1 nogil
    cdef double move(self, double length) except? -1 nogil
    cdef bint improve(self) except -1 nogil
