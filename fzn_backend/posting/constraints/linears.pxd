# Compiled for speed of loading; all its numbers stay Python integers.

from fzn_backend.posting.encoder cimport Encoder

cpdef tuple gather(Encoder encoder, list coefficients, list views, object total)
cpdef list negated_terms(list terms)
