cimport cython
from fzn_backend.model.flatzinc.builder cimport Builder
from fzn_backend.engine.kernel.native cimport Int, Vector
from fzn_backend.model.data cimport Annotation

cdef Int SHARED_INTEGERS

@cython.final
cdef class Scanner:
    cdef bytes source
    cdef list integers
    cdef const unsigned char* text
    cdef long long position, size, line, depth
    cdef Builder builder
    cdef Vector[Int] cuts
    cdef dict types

    cdef int ask_grammar(self, Int start) except -1
    cdef inline int cut(self, Int earlier, Int start) except -1
    cdef inline int skip_blank(self) except -1
    cdef inline bint accept(self, unsigned char character) except -1
    cdef int expect(self, unsigned char character) except -1
    cdef bint accept_pair(self, unsigned char character) except -1
    cdef bint accept_word(self, const char* word) except -1
    cdef str name(self)
    @cython.locals(value="long long", start="long long")
    cdef object integer(self)
    @cython.locals(size=object, number=object)
    cdef object unusual_integer(self, Int start, bint is_negative)
    cdef object real(self)
    cdef object number_or_range(self)
    cdef object expression(self, bint in_annotation)
    cdef object listed_set(self)
    cdef inline bint has_more(self, unsigned char closer) except -1
    @cython.locals(goes_on=bint)
    cdef list sequence(self, unsigned char closer, bint in_annotation)
    cdef list annotations(self)
    cdef object kind(self)
    cdef int item(self) except -1
    cdef int skip_item(self) except -1
    cdef bint skip_string(self) except -1
