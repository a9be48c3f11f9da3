cimport cython
from fzn_backend.model.data cimport Annotation, Constraint, Variable

@cython.final
cdef class Builder:
    cdef readonly object model
    cdef dict names, destinations, long_arrays
    cdef list variables, constraints, sets, ties, shown_sets
    cdef public long long line

    cpdef object lookup(self, str name, bint in_annotation)
    @cython.locals(annotation=Annotation)
    cpdef int declare(self, object kind, str name, list annotations, object value) except -1
    @cython.locals(annotation=Annotation)
    cpdef int constrain(self, str name, list arguments, list annotations) except -1
    cdef object create(self, str name, object kind)
    cdef int begin_item(self) except -1
