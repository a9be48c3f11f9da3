cimport cython

from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.balance cimport Balance
from fzn_backend.specialists.local_search.best cimport Best
from fzn_backend.specialists.local_search.blame cimport Blame
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.local_search.moves cimport Moves
from fzn_backend.specialists.local_search.novelty cimport Novelty
from fzn_backend.specialists.local_search.records cimport *
from fzn_backend.specialists.local_search.roulette cimport Roulette

cdef Int STEP_WORK, BATCH_MOVES, BATCH_WORK, REVIEW_WORK
cdef double DIRECTED_PART, TEMPERATURE_STEP, REBUILDING_STRICTNESS

@cython.final
cdef class Walk:
    cdef readonly Graph graph
    cdef Dice dice
    cdef readonly Balance balance
    cdef Blame blame
    cdef Novelty novelty
    cdef readonly Roulette roulette
    cdef readonly list families
    cdef Vector[void*] borrowed
    cdef readonly Vector[Int] family_of_arm, kind_of_arm, tags
    cdef Vector[Pair] arms_of_node
    cdef Vector[double] exponentials
    cdef Int next_review, next_weighing
    cdef public Int weighing_work
    cdef Best best
    cdef public double temperature
    cdef public double rate, least_price, rebuilding_part
    cdef double owed

    cpdef bint run(self, Int work) except -1
    cdef bint walk(self, Int end) except -1 nogil
    cdef inline bint has_record(self) noexcept nogil
    cdef inline double attempt(self, Int arm, Int member, bint is_directed) except -1 nogil
    @cython.locals(number=Int, first=Int, end=Int, is_directed=bint)
    cdef inline int step(self) except -1 nogil
    cdef int rebuild(self) except -1 nogil
    cdef inline double threshold(self) noexcept nogil
    cdef inline void note_uphill(self, bint is_accepted) noexcept nogil
    cdef inline double settle(self, double threshold) except -1 nogil
    cpdef int accept(self) except -1 nogil

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int borrow(self, Moves moves) except -1:
        self.borrowed.push_back(<void*>moves)

    cdef inline int propose(self, Int arm, Int member, double allowance, Int distance) except -1 nogil:
        (<Moves>self.borrowed[self.family_of_arm[arm]]).distance = distance
        return (<Moves>self.borrowed[self.family_of_arm[arm]]).propose(self.kind_of_arm[arm], member, allowance)

    cdef inline Int size_of(self, Int family) noexcept nogil:
        return (<Moves>self.borrowed[family]).size

    cdef inline Int member_of(self, Int family, Int tag) noexcept nogil:
        return (<Moves>self.borrowed[family]).member_of(tag)

    cdef inline int rebuild_around(self, Int family, Int member) except -1 nogil:
        return (<Moves>self.borrowed[family]).rebuild(member)
