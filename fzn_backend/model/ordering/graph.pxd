cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.model.data cimport Constraint, Variable

cdef Int SURROUNDING_STEPS

@cython.final
cdef class ConstraintGraph:
    cdef Vector[Vector[int32_t]] scopes, users
    cdef Vector[Int] roots, stamps, equational, open_counts, sequence, draft
    cdef readonly Vector[Int] defined
    cdef Int stamp

    cdef int add_constraint(self, Constraint constraint) except -1
    cdef int add_member(self, Variable variable) except -1
    cdef int arrange(self, Vector[Int]& leaders, bint loosely) except -1 nogil
    cdef int place(self, Int first, bint loosely) except -1 nogil
    cpdef list complete_order(self, Vector[Int]& leaders)
    cpdef list surroundings(self, Int centre, Vector[Int]& wanted, Int count, Int seed)
