from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.equalities cimport Equalities
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

cdef class Brancher:
    cdef Engine engine
    cdef Equalities equalities
    cdef Trail trail
    cdef Literal choice

    cdef bint choose(self) except -1 nogil

cdef class Preferences(Brancher):
    cdef Vector[Literal] literals
    cdef Int first_open

cdef class Sequence(Brancher):
    cdef list members
    cdef Vector[void*] borrowed
    cdef Int first_open

    cdef inline int borrow(self, Brancher member) except -1:
        self.borrowed.push_back(<void*>member)

    cdef inline bint consult(self, Int index) except -1 nogil:
        cdef bint found = (<Brancher>self.borrowed[index]).choose()
        self.choice = (<Brancher>self.borrowed[index]).choice
        return found
