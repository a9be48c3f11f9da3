# The C records of the graph.

from fzn_backend.engine.kernel.native cimport Int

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
