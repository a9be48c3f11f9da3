cimport cython

from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator
from fzn_backend.engine.propagators.table_rows cimport TableRows

cdef class CompactTable(Propagator):
    cdef readonly TableRows data
    cdef readonly Vector[Literal] labels
    cdef readonly Vector[Int] flags
    cdef Vector[Int] heads, doubted, residues, stamps, rows, chosen, covers, words, losses, kept
    cdef Vector[Pair] links
    cdef Int arity, alive, open_words, open_rows, stamp

    @cython.locals(is_all=bint, is_stamped=bint)
    cdef bint propagate(self) except -1 nogil
    cdef bint follow_changes(self) except -1 nogil
    cdef int shrink_columns(self) except -1 nogil
    cdef int keep_values(self, Int column) except -1 nogil
    cdef int keep_rows(self, Int column) except -1 nogil
    cdef bint remove_label(self, Int label) except -1 nogil
    cdef inline Int remove_rows(self, Int word, Int bits) except -1 nogil
    cdef int stamp_supported(self) except -1 nogil
    cdef int count_covers(self) except -1 nogil
    cdef bint follow_row(self, Int row) except -1 nogil
    cdef bint is_supported(self, Int label) noexcept nogil
    cdef int explain_by_labels(self, Explanation explanation, Int label) except -1 nogil
    cdef bint can_spare(self, Int label) except -1 nogil
