from fzn_backend.kernel.native cimport *
from fzn_backend.propagators.relaxation cimport Relaxation
from fzn_backend.search.activity cimport ActivityBrancher
from fzn_backend.search.brancher cimport Brancher

cdef class FractionBrancher(Brancher):
    cdef ActivityBrancher activity
    cdef Relaxation relaxation
