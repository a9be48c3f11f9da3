cimport cython
from fzn_backend.engine.kernel.native cimport *

cdef Int MOST_ORDER_STARTS
cdef Int ORDER_STEPS

@cython.final
cdef class Hypergraph:
    cdef Vector[Vector[Int]] edges, incident
    cdef Vector[Int] order, best, positions, reaches, changes, unplaced
    cdef Vector[double] centres
    cdef Vector[Pair] keyed
    cdef Int count, incidences, seed, steps
    cdef double best_cost

    cdef Int random_below(self, Int bound) noexcept nogil
    cdef double measure(self) except -1 nogil
    cdef int keep_if_best(self) except -1 nogil
    cdef int sweep_both_ways(self) except -1 nogil
    cdef int sweep(self) except -1 nogil
    cdef int take(self, Int vertex) except -1 nogil
    cdef int smooth(self) except -1 nogil
    cdef int reverse(self) except -1 nogil
    cdef int try_start(self, Int attempt) except -1 nogil
    cdef int polish(self, Int moves) except -1 nogil
    cdef int search(self) except -1 nogil
