# Compiled for speed of loading; all its numbers stay Python integers.

from fzn_backend.model.data cimport Variable
