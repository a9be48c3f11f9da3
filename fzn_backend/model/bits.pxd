# A double as its 64 bits, and the landmarks among those that codes.py needs.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

cdef extern from * nogil:
    const int64_t LEAST_FULL_BITS "((int64_t)895 << 52)"  # 2^-128
    const int64_t MOST_FULL_BITS "((int64_t)1151 << 52)"  # 2^128
    const int64_t INFINITE_BITS "((int64_t)2047 << 52)"

cdef inline int64_t bits_of(double value) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &value, 8)
    return bits

cdef inline double double_of(int64_t bits) noexcept nogil:
    cdef double value
    memcpy(&value, &bits, 8)
    return value
