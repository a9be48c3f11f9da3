cimport cython
from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.trail cimport Trail
from fzn_backend.search.descent cimport Descent

@cython.final
cdef class Blocking:
    cdef Descent descent
    cdef Engine engine
    cdef Trail trail
    cdef Vector[Literal] nogood
    cdef list signed_variables
    cdef set unsigned_variables

    cdef Int subject_of(self, Int position) except -1
