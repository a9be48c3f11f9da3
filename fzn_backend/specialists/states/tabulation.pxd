cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Tabulator:
    cdef Cells cells
    cdef Int evaluations

    cdef bint evaluate(self, Node node) except -1
    cpdef object value_of(self, Node node)
    @cython.locals(node=Node)
    cpdef list violated(self, dict inputs, list cone)
    @cython.locals(node=Node)
    cpdef list columns(self, Node source, list values, list cone)
    @cython.locals(node=Node, holds=bint)
    cpdef list truth_table(self, list inputs, list cone)
