cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Network:
    cdef Int count
    cdef Vector[Int] releases, first_arcs, first_modes, durations
    cdef Vector[Pair] arcs

@cython.final
cdef class Schedule:
    cdef public Vector[Int] starts, modes
    cdef public Int makespan

    cdef int copy(self, Schedule other) except -1 nogil
