cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

@cython.final
cdef class CreepDetector:
    cdef Trail trail
    cdef Map small_steps
    cdef Int most_steps
    cdef readonly bint is_creeping

    cdef int note_step(self, Literal literal) except -1 nogil
