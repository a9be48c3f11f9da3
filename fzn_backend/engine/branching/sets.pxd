cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.branching.annotated cimport AnnotatedBrancher

@cython.final
cdef class SetBrancher(AnnotatedBrancher):
    cdef Vector[Literal] literals
    cdef Vector[Int] elements, starts, undecided

    cdef int list_undecided(self, Int index) except -1 nogil
    cdef double score_set(self) noexcept nogil
    cdef Int pick_element(self) noexcept nogil
