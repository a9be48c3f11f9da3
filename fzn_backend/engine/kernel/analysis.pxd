cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.nogoods cimport Nogoods
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

cdef Int MINIMISATION_DEPTH, MINIMISATION_COST, LEAST_SIBLINGS

@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef Nogoods nogoods
    cdef Trail trail
    cdef Explanation explanation
    cdef readonly Vector[Literal] nogood
    cdef Vector[Literal] involved
    cdef Vector[Pair] dated
    cdef Vector[int32_t] places, members
    cdef Vector[Int] level_stamps, verdict_stamps, proved
    cdef readonly Vector[double] mentions
    cdef Int assumed_entries, enumeration_level, conflict_level, stamp, level_start, unresolved, lbd, backjump_level
    cdef Int lbd_stamp
    cdef bint updates_lbd
    cdef Vector[Int] lbd_stamps
    cdef Vector[int32_t] children
    cdef readonly Int extension_literals

    cpdef bint analyse(self) except -1 nogil
    cdef Int begin(self) except -2 nogil
    cdef int require_explanation(self) except -1 nogil
    cdef int resolve(self, Int position) except -1 nogil
    cdef int reward(self, Int reference) except -1 nogil
    cdef Int current_lbd(self, Int reference) except -1 nogil
    cdef int merge_siblings(self) except -1 nogil
    cdef int minimise(self, Int asserting) except -1 nogil
    cdef bint is_redundant(self, Int position, Int bound, Int depth) except -1 nogil
    cdef bint is_implied(self, Literal premise, Int position, Int depth) except -1 nogil
    cdef bint is_nogood_implied(self, Int reference, Int position, Int depth) except -1 nogil
    cdef bint is_explanation_implied(self, Int position, Int bound, Int depth) except -1 nogil
    cdef int measure(self) except -1 nogil
    cdef int end(self) except -1 nogil
    cdef int reduce_to_decisions(self) except -1 nogil
    cdef int reduce_false_literal(self, Literal literal) except -1 nogil
