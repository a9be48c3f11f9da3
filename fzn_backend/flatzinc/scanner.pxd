cimport cython
from fzn_backend.flatzinc.builder cimport Builder
from fzn_backend.model.data cimport Annotation

@cython.final
cdef class Scanner:
    cdef bytes source
    cdef const unsigned char* text
    cdef long long position, size, line, steps, depth
    cdef Builder builder
    cdef object checkpoint, read_other
    cdef dict types, predicates

    cdef int count_step(self) except -1
    cdef int skip_blank(self) except -1
    cdef bint accept(self, unsigned char character) except -1
    cdef int expect(self, unsigned char character) except -1
    cdef bint accept_pair(self, unsigned char character) except -1
    cdef bint accept_word(self, const char* word) except -1
    cdef str name(self)
    @cython.locals(value="long long", start="long long")
    cdef object integer(self)
    cdef long long skip_digits(self, long long position) noexcept
    cdef object real(self)
    cdef object number_or_range(self)
    cdef object expression(self, bint in_annotation)
    cdef list sequence(self, unsigned char closer, bint in_annotation)
    cdef list annotations(self)
    cdef object kind(self)
    cdef int item(self) except -1
    cdef int skip_item(self) except -1
    cdef int skip_string(self) except -1
