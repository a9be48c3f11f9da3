cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.program cimport Program

cdef double MODEST_SUM
cdef double TOLERANCE

@cython.final
cdef class Point:
    cdef readonly Program program
    cdef readonly bint is_root
    cdef Int model_rows
    cdef Vector[double] values, activities
    cdef Vector[Int] has_reals
    cdef Vector[Pair] spans, ceilings
    cdef Vector[Vector[Pair]] users
    cdef public Int steps

    cdef int note_ceiling(self, Int row, Pair term, Int switch) except -1
    cdef double headroom(self, Pair ceiling) noexcept
    cdef bint is_binary(self, Int column) noexcept
    cdef bint is_broad(self, Int column) noexcept
    cdef double distance(self, Int column) noexcept
    cdef Int limit(self, Int row, Int sign) noexcept
    cdef double slack(self, Int row, Int sign) noexcept
    cdef Int excess(self, Int row, Int sign) noexcept
    cdef double reach(self, Int column) noexcept
    @cython.locals(weight=double, column=Int, total=double, size=double)
    cpdef double violation(self, cut) except? -1e300
    @cython.locals(weight=Int, column=Int, total=Int)
    cpdef Int least_sum(self, cut) except? -1
