cimport cython
from fzn_backend.engine.branching.annotated cimport AnnotatedBrancher
from fzn_backend.engine.branching.brancher cimport BrancherList
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class PriorityBrancher(AnnotatedBrancher):
    cdef BrancherList members
    cdef Int current, finished

    cdef Int best_unfinished(self) except -2 nogil
