from fzn_backend.engine.kernel.native cimport Int
from fzn_backend.model.bits cimport *

cdef double point_at(Int rank) noexcept nogil
cpdef Int code_of(double value) noexcept nogil
cpdef double least_of(Int code) noexcept nogil
cpdef double float_of(Int code) noexcept nogil
