cimport cython
from fzn_backend.kernel.analysis cimport Analysis
from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.forgetting cimport Forgetting
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.trail cimport Trail
from fzn_backend.search.activity cimport ActivityBrancher
from fzn_backend.search.brancher cimport Brancher

@cython.final
cdef class Descent:
    cdef readonly Engine engine
    cdef Trail trail
    cdef readonly Analysis analysis
    cdef readonly Forgetting forgetting
    cdef readonly ActivityBrancher activity
    cdef list branchers
    cdef Vector[void*] borrowed
    cdef Vector[Literal] assumptions, scratch
    cdef public Vector[Literal] exports
    cdef public Literal demand
    cdef Literal choice
    cdef Map slivers
    cdef bint learns, lenient
    cdef readonly bint is_creeping
    cdef public bint scoring, restarts_by_glue
    cdef public Int shared_variables, shared_glue
    cdef readonly Int failures, nodes, nogoods, restarts, peak_depth, nogood_literals
    cdef double recent_glue, usual_glue
    cdef Int last_restart
    cdef Int epoch
    cdef Vector[Int] opened_at

    cdef int explore(self, Int failure_limit, Int work_limit) except -1 nogil
    cdef bint refutes_assumptions(self) except -1 nogil
    cpdef int restart(self) except -1 nogil
    cdef int explore_freely(self, Int failure_limit, Int work_limit) except -1
    cdef bint assume_all(self) except -1 nogil
    cdef bint recover(self) except -1 nogil
    cdef int decide(self, Literal literal) except -1 nogil
    cdef int note_sliver(self, Literal literal) except -1 nogil
    cdef bint flip(self) except -1 nogil
    cdef bint close_branch(self, Int level) except -1 nogil
    cdef int leave_floor(self) except -1
    cdef int export(self) except -1 nogil
    cdef bint choose(self) except -1 nogil
    cpdef int backtrack(self, Int level) except -1 nogil

    cdef inline int borrow(self, Brancher brancher) except -1:
        self.borrowed.push_back(<void*>brancher)

    cdef inline bint consult(self, Int index) except -1 nogil:
        cdef bint found = (<Brancher>self.borrowed[index]).choose()
        self.choice = (<Brancher>self.borrowed[index]).choice
        return found
