# Compiled for speed of set-up; all its numbers stay Python integers.

cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport index_of, opposite, plus_side, side_of, variable_of
from fzn_backend.posting.constraints.linears cimport gather
from fzn_backend.posting.encoder cimport Encoder, negation

@cython.final
cdef class Rows:
    cdef readonly Encoder encoder
    cdef readonly Engine engine
    cdef readonly dict ranges, supports, plain, gaps
    cdef public set wanted, decisions
    cdef readonly bytearray left_out
    cdef readonly object cost, auxiliaries

    @cython.locals(ends=tuple)
    cpdef add_range(self, list terms, object low, object high)
    cpdef bint is_left_out(self, tuple literal) except -1
    cpdef bint is_cost(self, object variable) except -1
    cpdef bint is_plain(self, tuple literal) except -1
