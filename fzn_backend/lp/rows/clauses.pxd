# Compiled for speed of set-up; all its numbers stay Python integers.

from fzn_backend.lp.rows.rows cimport Rows

cpdef add_clauses(Rows rows, set priced)
cdef list _open_nogoods(Rows rows)
cdef list _resolved(Rows rows, list nogoods, set priced)
cdef bint _is_known(Rows rows, list nogood) except -1
cdef _add_clause(Rows rows, list literals)
