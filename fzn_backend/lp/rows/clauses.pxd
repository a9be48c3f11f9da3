# Compiled for speed of set-up; all its numbers stay Python integers.

from fzn_backend.lp.rows.rows cimport Rows

cpdef add_clauses(Rows rows)
cdef bint _is_known(Rows rows, list nogood) except -1
cdef _add_clause(Rows rows, list literals)
