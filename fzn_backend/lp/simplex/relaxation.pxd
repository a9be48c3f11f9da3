from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator
from fzn_backend.lp.simplex.integer_program cimport IntegerProgram

cdef Int LOADING_RATIO

cdef class Relaxation(Propagator):
    cdef readonly IntegerProgram program
    cdef readonly Vector[Int] variables
    cdef Vector[Pair] stack, last
    cdef Int top, solved, runs, last_changes, next_loading
    cdef bint active
    cdef public bint is_paused
    cdef public Int patience

    cdef bint is_unmoved(self) except -1 nogil
    cdef bint refine(self, Int end) except -1 nogil
    cdef Int excess_bits(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint enforce(self, Int place) except -1 nogil
