cimport cython

from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.terms cimport Amounts, Terms

@cython.final
cdef class Fusion:
    cdef readonly dict barred
    cdef readonly list order
    cdef dict formulas, results, tables, sizes, bases, terms
    cdef object readers
    cdef set safe

    cdef int _read(self, Node node) except -1
    @cython.locals(source=Node, table=Amounts)
    cdef int _take(self, Node node, object formula) except -1
    @cython.locals(node=Node, table=Amounts, terms=Terms)
    cdef Terms _expand(self, object total)
