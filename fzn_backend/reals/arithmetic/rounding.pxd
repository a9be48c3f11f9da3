cpdef double below(double value) noexcept nogil
cpdef double above(double value) noexcept nogil
cpdef double sum_down(double first, double second) noexcept nogil
cpdef double sum_up(double first, double second) noexcept nogil
cpdef double product_down(double first, double second) noexcept nogil
cpdef double product_up(double first, double second) noexcept nogil
cdef double quotient_down(double dividend, double divisor) noexcept nogil
cdef double clamped(double value, double low, double high) noexcept nogil
