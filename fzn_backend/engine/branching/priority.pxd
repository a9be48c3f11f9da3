cimport cython
from fzn_backend.engine.branching.annotated cimport AnnotatedBrancher
from fzn_backend.engine.branching.brancher cimport Brancher
from fzn_backend.engine.branching.rules cimport *
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class PriorityBrancher(AnnotatedBrancher):
    cdef list members
    cdef Vector[void*] borrowed
    cdef Int current, finished

    cdef Int best_unfinished(self) except -2 nogil

    cdef inline int borrow(self, Brancher member) except -1:
        self.borrowed.push_back(<void*>member)

    cdef inline bint consult(self, Int index) except -1 nogil:
        cdef bint found = (<Brancher>self.borrowed[index]).choose()
        self.choice = (<Brancher>self.borrowed[index]).choice
        return found
