cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.timeline cimport Timeline

cdef Int PLACING_STEPS

@cython.final
cdef class SerialScheme:
    cdef Network network
    cdef Timeline timeline
    cdef Dice dice
    cdef Vector[Pair] eligible
    cdef Vector[Int] waiting, ends

    cdef int justify(self, Schedule schedule, Int side, double freedom) except -1 nogil
    cdef int generate(self, Schedule schedule, Int side, double freedom) except -1 nogil
    cdef inline int offer(self, Schedule schedule, Int node) except -1 nogil
    cdef inline Int place(self, Schedule schedule, Int node, double freedom) noexcept nogil
