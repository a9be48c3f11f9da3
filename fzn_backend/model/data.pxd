cimport cython

@cython.final
@cython.no_gc
cdef class Variable:
    cdef readonly str name
    cdef readonly object index
    cdef readonly bint is_boolean
    cdef public object domain

@cython.final
@cython.no_gc
cdef class Annotation:
    cdef readonly str name
    cdef readonly list arguments

@cython.final
@cython.no_gc
cdef class Constraint:
    cdef readonly str name
    cdef readonly tuple arguments
    cdef readonly Variable defines
    cdef readonly str strength
    cdef readonly long long line
