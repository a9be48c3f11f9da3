cimport cython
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

@cython.final
cdef class BrancherList:
    cdef list members
    cdef Vector[void*] borrowed
    cdef Int count
    cdef Literal choice

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int borrow(self, Brancher member) except -1:
        self.borrowed.push_back(<void*>member)

    cdef inline bint consult(self, Int index) except -1 nogil:
        cdef bint found = (<Brancher>self.borrowed[index]).choose()
        self.choice = (<Brancher>self.borrowed[index]).choice
        return found

    cdef inline Int first_to_choose(self, Int index) except -1 nogil:
        while index < self.count and not self.consult(index):
            index += 1
        return index

cdef class SequenceBrancher(Brancher):
    cdef BrancherList members
    cdef Int first_open
