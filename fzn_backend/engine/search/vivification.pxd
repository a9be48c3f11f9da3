cimport cython

from fzn_backend.engine.kernel.analysis cimport Analysis
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.nogoods cimport Nogoods
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.engine.branching.activity cimport ActivityBrancher
from fzn_backend.engine.kernel.exchange cimport Exchange

cdef Int VIVIFIED_LBD, VIVIFIED_LENGTH

@cython.final
cdef class Vivifier:
    cdef Engine engine
    cdef Trail trail
    cdef Nogoods nogoods
    cdef Analysis analysis
    cdef ActivityBrancher activity
    cdef Exchange exchange
    cdef Vector[Pair] candidates, ranked
    cdef Vector[Literal] literals
    cdef Vector[Int] phases
    cdef readonly Int removed

    cpdef int run(self, Int work) except -1
    cdef int vivify_all(self, Int end) except -1 nogil
    @cython.locals(is_wanted=bint)
    cdef int choose_candidates(self) except -1 nogil
    cdef int arrange(self, Int reference) except -1 nogil
    cdef bint finds_shorter(self) except -1 nogil
