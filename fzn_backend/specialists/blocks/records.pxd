from fzn_backend.engine.kernel.native cimport Int

cdef extern from * nogil:
    const Int NEVER "((int64_t)1 << 60)"  # the cost of an option that is ruled out

# How a label is made of two others.
cdef enum:
    BOTH = 0
    EITHER = 1
