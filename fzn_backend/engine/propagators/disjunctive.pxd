cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.precedences cimport Precedences
from fzn_backend.engine.propagators.tasks cimport Tasks

cdef class Disjunctive(Tasks):
    cdef Precedences precedences
    cdef Vector[Pair] active, order
    cdef Vector[Int] lengths, deadlines, work

    cdef int collect(self, Int side) except -1 nogil
    cdef int select(self, Int first, Int end) except -1 nogil
    cdef bint scan_groups(self) except -1 nogil
    @cython.locals(is_quiet=bint)
    cdef bint scan_group(self, Int finish) except -1 nogil
    cdef bint follow_predecessors(self, Int task_place) except -1 nogil
    cdef bint find_edges(self, Int deadline) except -1 nogil
    cdef int because_within(self, Int first, Int deadline, Int relaxed_deadline) except -1 nogil
    cdef int because_late(self, Int place, Int window, Int deadline, Int relaxed_deadline) except -1 nogil
    cdef bint put_last(self, Int place, Int window, Int busiest, Int deadline) except -1 nogil
