from fzn_backend.kernel.native cimport *
from fzn_backend.propagators.relaxation cimport Relaxation
from fzn_backend.branching.activity cimport ActivityBrancher
from fzn_backend.branching.brancher cimport Brancher

cdef class FractionalBrancher(Brancher):
    cdef ActivityBrancher activity
    cdef Relaxation relaxation
