cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

@cython.final
cdef class PropagationQueue:
    cdef Int last_priority
    cdef Trail trail
    cdef Vector[Slot] slots
    cdef Vector[Vector[int32_t]] changed
    cdef Vector[Vector[Subscription]] subscriptions, deferrals
    cdef Vector[Vector[Pair]] counters
    cdef Vector[Int] heads, tails
    cdef Vector[int8_t] is_heard

    cdef int add_variable(self) except -1 nogil
    cdef Int enrol(self, Int priority) except -1
    cdef int subscribe(self, Int propagator, Int variable, Int tag) except -1
    cdef int defer(self, Int propagator, Int variable, Int tag) except -1
    cdef int unsubscribe(self, Int propagator, Int variable) except -1
    cdef int count_slack(self, Int propagator, Vector[Pair]& terms, Int limit, Int threshold, Literal condition) except -1
    cdef int stop_counting(self, Int propagator, Vector[Pair]& terms) except -1
    cdef void schedule(self, Int propagator) noexcept nogil
    cdef int announce(self, Int position) except -1 nogil
    cdef inline bint can_act(self, Int propagator) noexcept nogil
    cdef int wake_subscribers(self, Entry entry) except -1 nogil
    cdef int retract(self, Int start, Int end) except -1 nogil
    cdef Int take(self) noexcept nogil
    cdef void clear(self) noexcept nogil
