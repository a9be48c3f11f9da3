cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.model.data cimport Variable
from fzn_backend.posting.constraints.inequalities cimport Inequalities

cpdef tuple negation(tuple literal)
cpdef object transformed(object view, object scale, object offset=*)

@cython.final
cdef class Encoder:
    cdef readonly Engine engine
    cdef Trail trail
    cdef readonly Inequalities inequalities
    cdef readonly object simplified, checkpoint, applied, structures
    cdef readonly dict aliases, literals, booleans, sums, tasks, by_name
    cdef readonly list variables, lookups, switches, cases, totals, equalities, sameness, successors
    cdef readonly list differing, diagrams, positive_parts, products, value_counts
    cdef readonly set unrelaxed
    cdef public long long steps
    cdef readonly str learning
    cdef public str strength
    cdef public bint ranks_by_bounds
    cdef public object posted_variables, paired_values, elements, derived, constraint

    cdef int count_step(self) except -1
    cpdef int clause(self, list literals) except -1
    cpdef object view(self, object term)
    cpdef list views(self, list terms)
    cpdef object root_view(self, object root)
    cpdef tuple literal(self, object term)
    cpdef tuple bounds(self, object view)
    cpdef tuple at_least(self, object view, object value)
    cpdef tuple equals(self, object view, object value)
    cpdef object value_of(self, object term, list values)
