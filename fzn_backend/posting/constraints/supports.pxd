# Compiled for speed of loading; all its numbers stay Python integers.

from fzn_backend.posting.encoder cimport Encoder

cpdef int post_lookup(Encoder encoder, list choices, list entries, object result) except -1
