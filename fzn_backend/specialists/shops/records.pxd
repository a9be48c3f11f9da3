# The C records of the search for schedules.

from fzn_backend.engine.kernel.native cimport Int

# An operation goes straight behind the target, in this mode, and is held back until this time.
cdef struct Shift:
    Int node
    Int mode
    Int target
    Int hold

# An input of the forward graph takes the value scale * start + offset, within its bounds.
cdef struct Feed:
    Int number
    Int scale
    Int offset
    Int low
    Int high
