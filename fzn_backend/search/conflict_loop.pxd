cimport cython
from fzn_backend.kernel.analysis cimport Analysis
from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.reduction cimport Reduction
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.trail cimport Trail
from fzn_backend.branching.activity cimport ActivityBrancher
from fzn_backend.branching.brancher cimport Brancher
from fzn_backend.search.exchange cimport Exchange

@cython.final
cdef class ConflictLoop:
    cdef readonly Engine engine
    cdef Trail trail
    cdef readonly Analysis analysis
    cdef readonly Reduction reduction
    cdef readonly ActivityBrancher activity
    cdef readonly Exchange exchange
    cdef list branchers, openers
    cdef object assumed
    cdef Vector[void*] borrowed
    cdef Vector[Literal] assumptions, scratch
    cdef readonly Int floor_level
    cdef Literal imposed, choice
    cdef Map slivers
    cdef bint learns, is_neighbourhood, is_subproblem, bumps_activity, restarts_by_lbd, follows_longest, is_aimed
    cdef readonly bint is_creeping
    cdef Int slow_window, least_run, most_slivers
    cdef double fast_window, lbd_margin
    cdef readonly Int failures, nodes, nogoods, restarts, peak_depth, nogood_literals, lbd_total
    cdef readonly double closed
    cdef double recent_lbd, usual_lbd
    cdef Int last_restart
    cdef Int activation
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
    cdef int begin(self, turn) except -1
    cdef int assume(self, literals, bint is_neighbourhood) except -1
    cpdef int return_to_root(self) except -1
    cdef int end_enumeration(self) except -1
    cdef bint choose(self) except -1 nogil
    cpdef int backtrack(self, Int level) except -1 nogil

    cdef inline int borrow(self, Brancher brancher) except -1:
        self.borrowed.push_back(<void*>brancher)

    cdef inline bint consult(self, Int index) except -1 nogil:
        cdef bint found = (<Brancher>self.borrowed[index]).choose()
        self.choice = (<Brancher>self.borrowed[index]).choice
        return found
