cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.tasks cimport Tasks

@cython.final
cdef class Precedences(Tasks):
    cdef Vector[Literal] actives
    cdef readonly Vector[Int] flags
    cdef Vector[Int] stamps, members, places
    cdef Int stamp, member_count

    cdef inline Literal order_literal(self, Int first, Int second) noexcept nogil
    cdef bint is_active(self, Int task) noexcept nogil
    cdef inline bint precedes(self, Int first, Int second) noexcept nogil
    cdef int because_precedes(self, Int first, Int second) except -1 nogil
    cdef bint follow_activation(self, Int task) except -1 nogil
    cdef bint follow_open_end(self, Int task) except -1 nogil
    cdef bint follow_end(self, Int task) except -1 nogil
    cdef bint check_pair(self, Int task, Int other) except -1 nogil
    cdef bint push(self, Int first, Int second) except -1 nogil
