cimport cython
from fzn_backend.engine.branching.activity cimport ActivityBrancher
from fzn_backend.engine.kernel.analysis cimport Analysis
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

@cython.final
cdef class Backtracker:
    cdef ActivityBrancher activity
    cdef Analysis analysis
    cdef Engine engine
    cdef Trail trail
    cdef readonly Int floor_level

    cpdef int backtrack(self, Int level) except -1 nogil
    cdef bint flip(self) except -1 nogil
    cdef bint close_branch(self, Int level) except -1 nogil
    cdef int end_enumeration(self) except -1
