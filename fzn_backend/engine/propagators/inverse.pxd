from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.value_filter cimport ValueFilter

cdef class LongInverse(ValueFilter):
    cdef Int count

    cdef Pair answer(self, Int index, Int value) noexcept nogil
