cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.states.pool cimport Pool
from fzn_backend.specialists.states.records cimport *

@cython.final
cdef class History:
    cdef Vector[Int] links
    cdef Vector[int32_t] numbers
    cdef readonly Int newest

    cpdef int record(self, Pool pool) except -1
    cpdef int forget_dead_ends(self) except -1
    cpdef list ordinals(self, Int layers)
