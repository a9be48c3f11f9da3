cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.routes.records cimport *
from fzn_backend.specialists.routes.rule_book cimport RuleBook

@cython.final
cdef class Sweep:
    cdef Graph graph
    cdef RuleBook rules
    cdef readonly object layout
    cdef list circuits
    cdef Int size
    cdef Vector[Int] places, firsts, successors, predecessors, origins

    cdef int link(self, Int vehicle, Int tail, Int head) except -1 nogil
    cdef int link_places(self, Int vehicle, Int tail, Int head) except -1 nogil
    @cython.locals(stays=bint, least=Int)
    cdef int visit(self, Int vehicle, Int before, Int stop, Int after, bint resets) except -1 nogil
    cdef int gather(self, Int vehicle, Int before, Int stop, Int after) except -1 nogil
