cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.equalities cimport Equalities
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.nogoods cimport Nogoods
from fzn_backend.engine.kernel.queue cimport PropagationQueue
from fzn_backend.engine.kernel.trail cimport Trail

cdef class Store:
    cdef readonly Trail trail
    cdef readonly PropagationQueue queue
    cdef Equalities equalities
    cdef readonly Explanation explanation
    cdef readonly Nogoods nogoods
    cdef Vector[Literal] forbidden
    cdef Vector[Mark] new_marks

    cpdef Int add_variable(self, Int low, Int high) except -1
    @cython.final
    cdef Int allocate(self, Int low, Int high) except -1 nogil
    cpdef int require_root(self) except -1
    @cython.locals(literal=Literal)
    cpdef int add_clause(self, list literals) except -1
    cpdef Literal equality(self, Int variable, Int value) except *
    cpdef tuple bounds(self, Int variable)
    cpdef object truth(self, Literal literal)
    @cython.final
    cdef int make_flag(self, Int variable, Int value) except -1 nogil
    cpdef int make_flags(self, Int variable, Vector[Int]& values) except -1
    @cython.final
    cdef bint exclude(self, Int variable, Int value) except -1 nogil
