cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Watches:
    cdef Vector[Spread] spreads
    cdef Vector[Vector[Watch]] buckets
    cdef Vector[Watch] moving
    cdef readonly Vector[Int] wide_bounds
    cdef Vector[Int] former_bounds
    cdef Map wide_codes

    cdef int add_variable(self) except -1 nogil
    cdef Int encode_wide(self, Int bound) except -1 nogil
    cdef int renew_codes(self) except -1 nogil
    cdef Int renewed(self, Int code) except? -9223372036854775807 nogil
    cdef int note_scan(self, Int variable, Int first, Int last) except -1 nogil
    cdef int open_list(self, Int variable) except -1 nogil
    cdef int drop_dominated(self) except -1 nogil
    cdef int spread_out(self, Int variable) except -1 nogil

    cdef inline void foresee(self, Int variable) noexcept nogil:
        prefetch(self.buckets[self.spreads[variable].first].data())

    cdef inline Int decode(self, Int code) noexcept nogil:
        return code if code < WIDE_CODES else self.wide_bounds[code - WIDE_CODES]

    cdef inline Literal unpack(self, Packed packed) noexcept nogil:
        return packed.variable, self.decode(packed.code)

    cdef inline Int encode(self, Int bound) except? -9223372036854775807 nogil:
        return bound if -<Int>WIDE_CODES < bound < WIDE_CODES else self.encode_wide(bound)

    cdef inline Int bucket_of(self, Int variable, Int bound) noexcept nogil:
        cdef Spread spread = self.spreads[variable]
        if spread.last == 0:
            return spread.first
        return spread.first + min(max((bound >> spread.shift) - spread.origin, 0), spread.last)

    cdef inline int add(self, Packed literal, Int reference, Packed blocker) except -1 nogil:
        if self.spreads[literal.variable].first == 0:
            self.open_list(literal.variable)
        cdef Int bucket = self.bucket_of(literal.variable, self.decode(literal.code))
        # Filled in place: copying a struct that was just written field by field stalls the processor.
        self.buckets[bucket].emplace_back()
        cdef Watch* watch = &self.buckets[bucket].back()
        watch.code, watch.reference, watch.blocker = literal.code, reference, blocker
