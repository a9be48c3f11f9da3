from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.explanation cimport Explanation
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator

cdef class Table(Propagator):
    cdef readonly Vector[Literal] labels
    cdef readonly Vector[Int] cells, flags
    cdef readonly Int arity
    cdef Vector[Vector[Pair]] masks
    cdef Vector[Int] heads, doubted, residues, stamps, rows, chosen, covers
    cdef Vector[Pair] links
    cdef Int alive, stamp

    cdef bint remove_label(self, Int label) except -1 nogil
    cdef Int remove_rows(self, Int word, Int bits) except -1 nogil
    cdef int count_covers(self) except -1 nogil
    cdef bint follow_row(self, Int row) except -1 nogil
    cdef bint is_supported(self, Int label) noexcept nogil
    cdef int explain_by_labels(self, Explanation explanation, Int label) except -1 nogil
    cdef bint can_spare(self, Int label) except -1 nogil
