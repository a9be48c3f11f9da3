cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.routes.insertion cimport Insertion
from fzn_backend.specialists.routes.plan cimport Plan
from fzn_backend.specialists.routes.records cimport *
from fzn_backend.specialists.routes.summaries cimport Summaries

cdef Int MEAN_RUIN, LONGEST_STRING, BLINKS

@cython.final
cdef class Rebuilding:
    cdef Plan plan
    cdef Summaries summaries
    cdef Insertion insertion
    cdef Dice dice
    cdef Vector[Int] pool, is_pooled, missing, lacking, absences
    cdef Vector[double] prices
    cdef Vector[Pair] ranking

    cdef int take(self, Int item) except -1 nogil
    cdef inline int lift(self, Int item) except -1 nogil
    @cython.locals(used=Int)
    cdef int ruin(self, Int seed, Int size) except -1 nogil
    cdef int cut_string(self, Int vehicle, Int position, Int longest) except -1 nogil
    cdef bint recreate(self, bint is_eager, bint gives_up) except -1 nogil
    cdef int rank_pool(self) except -1 nogil
    cdef inline Int key_of(self, Int item, Int way, Int dimension) noexcept nogil
    @cython.locals(changed=Int, chosen=Int, best=double, second=double)
    cdef int start(self) except -1
    cdef int eject(self) except -1 nogil
    @cython.locals(count=Int)
    cdef Int count_absences(self) noexcept nogil
    cdef int force(self) except -1
