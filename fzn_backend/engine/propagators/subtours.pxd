from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.value_filter cimport ValueFilter

cdef class Subtours(ValueFilter):
    cdef Vector[Int] stamps
    cdef Int firsts, lasts, lengths, arcs, stamp
    cdef bint visits_all

    cdef bint link(self, Int tail, Int head) except -1 nogil
    cdef bint leave_out_others(self, Int member) except -1 nogil
    cdef int explain_path(self, Explanation explanation, Int first, Int last) except -1 nogil
    cdef int explain_outsider(self, Explanation explanation) except -1 nogil
