cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.subgraph cimport Subgraph

@cython.final
cdef class Reachability(Subgraph):
    cdef Vector[Pair] stack
    cdef Vector[Int] numbers, dominators, ancestors, semis, labels, path, sizes, firsts, witnesses

    cdef int number_nodes(self, Int source) except -1 nogil
    cdef int find_dominators(self) except -1 nogil
    cdef Int least_semidominator(self, Int number, Int linked) except -1 nogil
    cdef int number_subtrees(self) except -1 nogil
    cdef bint require_dominators(self) except -1 nogil
    cdef Int only_way_in(self, Int number) noexcept nogil
    cdef bint is_usable(self, Pair arc, Int removed) noexcept nogil
