from fzn_backend.engine.kernel.native cimport Int
from fzn_backend.reals.arithmetic.records cimport *

cdef Span joined(Span first, Span second) noexcept nogil
cdef Span widened(double first, double second) noexcept nogil
cpdef Span product_span(Span left, Span right) noexcept nogil
cdef Span quotient_span(Span left, Span right) noexcept nogil
cdef Span power_span(Span base, Span exponent) noexcept nogil
cdef Span wave_span(Int kind, double low, double high) noexcept nogil
cpdef Span function_span(Int kind, Span left, Span right) noexcept nogil
