cimport cython
from fzn_backend.engine.kernel.native cimport Int, Vector, opposite

cdef Int MOST_PAIRS

@cython.final
cdef class Resolution:
    cdef Vector[Vector[Int]] clauses, users
    cdef Vector[Int] stamps, resolvent
    cdef Int stamp
    cdef readonly Int eliminated

    cdef int enter(self, Int first) except -1
    cdef Int count_users(self, Int literal) except -1
    cdef bint eliminate(self, Int literal) except -1
    cdef bint resolve(self, Int one, Int other, Int pivot) except -1
