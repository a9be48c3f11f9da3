cimport cython
from fzn_backend.engine.kernel.analysis cimport Analysis
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.reduction cimport Reduction
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.engine.branching.activity cimport ActivityBrancher
from fzn_backend.engine.branching.brancher cimport BrancherList
from fzn_backend.engine.kernel.exchange cimport Exchange
from fzn_backend.engine.search.assumptions cimport Assumptions
from fzn_backend.engine.search.backtracking cimport Backtracker
from fzn_backend.engine.search.creep cimport CreepDetector
from fzn_backend.engine.search.lbd_restarts cimport LbdRestarts

@cython.final
cdef class ConflictLoop:
    cdef readonly Engine engine
    cdef Trail trail
    cdef readonly Analysis analysis
    cdef readonly Reduction reduction
    cdef readonly ActivityBrancher activity
    cdef readonly Exchange exchange
    cdef Assumptions assumptions
    cdef readonly Backtracker backtracker
    cdef LbdRestarts lbd_restarts
    cdef readonly CreepDetector creep
    cdef list openers
    cdef BrancherList branchers
    cdef public Literal imposed
    cdef bint learns, is_subproblem, bumps_activity, follows_longest, is_aimed
    cdef readonly Int failures, nodes, nogoods, restarts, peak_depth, nogood_literals, lbd_total
    cdef Int failure_limit, work_limit
    cdef readonly double closed
    cdef Vector[Int] opened_at

    cdef int explore(self) except -1 nogil
    cpdef int restart(self) except -1 nogil
    cdef bint recover(self) except -1 nogil
    cpdef int decide(self, Literal literal) except -1 nogil
    cdef int begin(self, turn) except -1
    cpdef int return_to_root(self) except -1
