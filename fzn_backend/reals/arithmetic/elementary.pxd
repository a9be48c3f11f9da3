from fzn_backend.engine.kernel.native cimport Int
from fzn_backend.reals.arithmetic.records cimport *

cpdef double function_value(Int kind, double left, double right) noexcept nogil
cdef double first_derivative(Int kind, double left, double right) noexcept nogil
cdef double second_derivative(Int kind, double left, double right) noexcept nogil
cpdef Span function_domain(Int kind) noexcept nogil
cdef Int curvature(Int kind, Span operand, double exponent) noexcept nogil
