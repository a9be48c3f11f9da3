cimport cython
from fzn_backend.engine.kernel.cycle_breaker cimport CycleBreaker
from fzn_backend.engine.kernel.store cimport Store
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef Int LONG_PROPAGATION
cdef Int MOST_CYCLE_PATIENCE
cdef Int CYCLING_PATIENCE
cdef Int CROWDED_LEVEL

@cython.final
cdef class Engine(Store):
    cdef readonly list propagators
    cdef Vector[void*] borrowed
    cdef Int announced
    cdef CycleBreaker cycles
    cdef readonly Int propagations, effort
    cdef public bint stopping

    cpdef Int work(self) noexcept nogil
    cpdef int decide(self, Literal literal) except -1 nogil
    cpdef int backtrack(self, Int level) except -1 nogil
    cpdef bint propagate(self) except -1 nogil
    cpdef bint prepare(self, Literal choice) except -1 nogil
    cdef bint intervene(self, bint sweeps) except -1 nogil
    cdef bint sweep(self) except -1 nogil
    cdef bint is_crowded(self) noexcept nogil
    cdef int condense(self) except -1 nogil
    cdef bint run_propagator(self, Propagator propagator) except -1 nogil
    cdef bint process_entries(self, Int limit) except -1 nogil
    cdef int explain(self, Entry entry, Int position, Int bound) except -1 nogil
    cdef int explain_failure(self) except -1 nogil

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int borrow(self, Propagator propagator) except -1:
        self.borrowed.push_back(<void*>propagator)

    cdef inline bint run(self, Int propagator) except -1 nogil:
        cdef bint consistent = self.run_propagator(<Propagator>self.borrowed[propagator])
        self.queue.changed[propagator].clear()
        return consistent

    cdef inline bint prune_chosen(self, Subscription deferral, Literal choice) except -1 nogil:
        return (<Propagator>self.borrowed[deferral.propagator]).prune_chosen(deferral.tag, choice)

    cdef inline int ask(self, Int propagator, Literal literal, Int payload) except -1 nogil:
        self.effort += (<Propagator>self.borrowed[propagator]).explanation_cost
        (<Propagator>self.borrowed[propagator]).explain(self.explanation, literal, payload)

    cdef inline Int explanation_cost(self, Int propagator) noexcept nogil:
        return (<Propagator>self.borrowed[propagator]).explanation_cost

    cdef inline bint takes_decisions(self, Int propagator) noexcept nogil:
        return (<Propagator>self.borrowed[propagator]).takes_decisions

    cdef inline bint is_extended(self, Int propagator) noexcept nogil:
        return (<Propagator>self.borrowed[propagator]).extended
