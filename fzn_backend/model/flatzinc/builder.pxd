cimport cython
from fzn_backend.model.data cimport Annotation, Constraint, Variable

@cython.final
cdef class Builder:
    cdef readonly object model, checkpoint
    cdef object allowance, origins
    cdef set arrays
    cdef bint is_draft
    cdef readonly bint has_stand_ins
    cdef long long steps
    cdef dict names, destinations, long_arrays
    cdef list variables, constraints, sets, foreign, ties, shown_sets
    cdef public long long line

    cdef inline int count_step(self) except -1
    cpdef object lookup(self, str name, bint in_annotation)
    @cython.locals(annotation=Annotation)
    cpdef int declare(self, object kind, str name, list annotations, object value) except -1
    @cython.locals(annotation=Annotation)
    cpdef int constrain(self, str name, list arguments, list annotations) except -1
    cdef object create(self, str name, object kind)
    cdef int begin_item(self) except -1
