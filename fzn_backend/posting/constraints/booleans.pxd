# Compiled for speed of loading; all its numbers stay Python integers.

from fzn_backend.posting.encoder cimport Encoder

cpdef int post_any(Encoder encoder, list literals, tuple when, tuple unless) except -1
