# The C records of the graph.

from fzn_backend.engine.kernel.native cimport Int, int32_t

# The cells of a node, counted from its first, which holds its value.
cdef enum:
    TOTAL = 1
    VIOLATION = 2
    NODE_CELLS = 3

# An operand: the value of a cell, times the scale, plus the offset.
cdef struct Read:
    Int cell
    Int scale
    Int offset

# A node that hears of the changes of another. The list that it stands in says what the cell and the number are for.
cdef struct Listener:
    Int rank
    Int cell
    Int number

# What a node adds to the total in a cell. The node of that rank wakes unless the total stays at most zero.
cdef struct Addend:
    int32_t cell
    int32_t rank
    Int weight

cdef extern from * nogil:
    const Int AWAKE "((int64_t)1 << 61)"  # A total is kept this much higher if every change of it matters.

# The result of a ramp is the offset, plus the sign times a height. That is its total, held within 0..ceiling.
cdef struct Shape:
    bint is_folded  # whether the total counts by its distance from AWAKE
    int32_t sign
    Int ceiling
    Int offset

# All that the graph needs to know of most nodes, in one place.
cdef struct Wiring:
    int32_t cell
    int32_t first  # of its addends
    int32_t end
    int32_t by_value  # where the starts of the addends of its values lie, or -1
    bint is_ramp
    bint has_listeners
    Int low
    Int high
    Shape shape

cdef inline Int result_by(Shape shape, Int total) noexcept nogil:
    cdef Int height = max(total - AWAKE, AWAKE - total) if shape.is_folded else max(total, 0)
    return shape.offset + shape.sign * min(height, shape.ceiling)
