# Compiled for speed of loading; all its numbers stay Python integers.

from fzn_backend.model.data cimport Constraint, Variable
from fzn_backend.posting.encoder cimport Encoder

cpdef bint bind_comparison(Encoder encoder, Constraint constraint) except -1
