cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

cdef Int BROAD_FLAGS

@cython.final
cdef class Equalities:
    cdef Trail trail
    cdef Vector[Vector[Mark]] marks
    cdef Vector[int32_t] owners, lists
    cdef Vector[Int] values

    cdef int add_variable(self) except -1 nogil
    cdef int add_mark(self, Int variable, Mark mark) except -1 nogil
    cdef int add_marks(self, Int variable, Vector[Mark]& marks) except -1 nogil
    cdef Int list_for(self, Int variable) except -1 nogil
    cdef bint has_room(self, Int variable) noexcept nogil
    cdef Int first_reaching(self, Int variable, Int value) noexcept nogil
    cdef Literal find(self, Int variable, Int value) noexcept nogil
    cdef bint contains(self, Int variable, Int value) noexcept nogil
    cdef int because_fixed(self, Int variable) except -1 nogil
    cdef bint channel(self, Int variable, Int before, Int bound) except -1 nogil
    cdef bint follow_flag(self, Int variable) except -1 nogil
    @cython.locals(rising=bint)
    cdef bint follow_bound(self, Int variable, Int before, Int bound) except -1 nogil
    cdef bint step_over(self, Int variable, Int near, Int far, Int flag) except -1 nogil
    cdef Int count_values(self, Int variable) noexcept nogil
    cdef Int nth_value(self, Int variable, Int rank) noexcept nogil

    cdef inline bint concerns(self, Int variable) noexcept nogil:
        return self.lists[variable >> 1] > 0 or self.owners[variable >> 1] > 0

    cdef inline Int owner(self, Int variable) noexcept nogil:
        return self.owners[index_of(variable)]
