# What comes of proposing a move.

cdef enum:
    IMPOSSIBLE = 0
    TOO_DEAR = 1  # by an estimate of its cost, so it has not been made
    MADE = 2

# The moves of an order.
cdef enum:
    SWAP = 0
    INSERTION = 1
    OR_OPT = 2
    THREE_OPT = 3  # a segment of any length moves
    EXCHANGE = 4
    REVERSAL = 5
    ORDER_MOVES = 6

# How the second item of such a move is picked.
cdef enum:
    ANY_ITEM = 0
    CLOSE_POSITION = 1
    NEAR_NEIGHBOUR = 2

# The moves of separate decisions.
cdef enum:
    CHANGE = 0
    STEP = 1
    COPY = 2
    TRADE = 3
    COUNTED_TRADE = 4
    BLOCK_TRADE = 5
    TRANSFER = 6

# Two of the four ways of a ruin of those. In the others, all holders of a value go to the same new one.
cdef enum:
    GOES_ALONE = 0
    SCATTERS = 1

cdef extern from * nogil:
    const double ANY_COST "1e300"  # an allowance that rules out no move
