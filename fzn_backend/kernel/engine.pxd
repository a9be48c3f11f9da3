cimport cython
from fzn_backend.kernel.queue cimport PropagationQueue
from fzn_backend.kernel.equalities cimport Equalities
from fzn_backend.kernel.explanation cimport Explanation
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.nogoods cimport Nogoods
from fzn_backend.kernel.propagator cimport Propagator
from fzn_backend.kernel.trail cimport Trail

@cython.final
cdef class Engine:
    cdef readonly Trail trail
    cdef readonly PropagationQueue queue
    cdef Equalities equalities
    cdef readonly Explanation explanation
    cdef readonly Nogoods nogoods
    cdef readonly list propagators
    cdef Vector[void*] borrowed
    cdef Vector[Literal] forbidden
    cdef Vector[Mark] new_marks
    cdef Int announced
    cdef bint is_cycling
    cdef readonly Int propagations, effort
    cdef public bint stopping

    cpdef Int add_variable(self, Int low, Int high) except -1 nogil
    cpdef int require_root(self) except -1
    @cython.locals(literal=Literal)
    cpdef int add_clause(self, list literals) except -1
    cpdef Literal equality(self, Int variable, Int value) except *
    cpdef tuple bounds(self, Int variable)
    cpdef object truth(self, Literal literal)
    cdef int make_flag(self, Int variable, Int value) except -1 nogil
    cpdef int make_flags(self, Int variable, Vector[Int] values) except -1
    cdef bint exclude(self, Int variable, Int value) except -1 nogil
    cpdef int decide(self, Literal literal) except -1 nogil
    cpdef int backtrack(self, Int level) except -1 nogil
    cpdef bint propagate(self) except -1 nogil
    cpdef bint prepare(self, Literal choice) except -1 nogil
    cdef bint intervene(self, bint sweeps) except -1 nogil
    cdef bint sweep(self) except -1 nogil
    cdef bint run_to_end(self, Int propagator) except -1 nogil
    cdef bint is_crowded(self) noexcept nogil
    cdef int condense(self) except -1 nogil
    cdef bint run_propagator(self, Propagator propagator) except -1 nogil
    cdef bint process_entries(self, Int limit) except -1 nogil
    cdef bint break_cycle(self) except -1 with gil
    cdef int explain(self, Entry entry, Int position, Int bound) except -1 nogil
    cdef int explain_failure(self) except -1 nogil

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int borrow(self, Propagator propagator) except -1:
        self.borrowed.push_back(<void*>propagator)

    cdef inline bint run(self, Int propagator) except -1 nogil:
        return self.run_propagator(<Propagator>self.borrowed[propagator])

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
