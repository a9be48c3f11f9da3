# Compiled for speed of loading; all its numbers stay Python integers.

cdef class IntegerSet:
    cdef readonly tuple ranges
    cdef readonly object low, high
