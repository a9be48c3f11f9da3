# The kinds of move, what comes of proposing one, and the C records of a partial plan.

from fzn_backend.engine.kernel.native cimport Int

cdef enum Proposal:
    IMPOSSIBLE
    TOO_DEAR  # by an estimate of its cost, so it has not been made
    MADE

cdef enum OrderMove:
    SWAP
    INSERTION
    OR_OPT
    THREE_OPT  # a segment of any length moves
    EXCHANGE
    REVERSAL
    MOVE_COUNT

# How the second item of an order move is picked.
cdef enum Partner:
    ANY_ITEM
    CLOSE_POSITION
    NEAR_NEIGHBOUR

cdef enum ValueMove:
    CHANGE
    STEP
    COPY
    TRADE
    COUNTED_TRADE
    BLOCK_TRADE
    TRANSFER

# How a decision leaves its value. A ruin draws a number below 4, so half of all ruins are of the last kind.
cdef enum Ruin:
    GOES_ALONE  # it takes a new value, which others may then join
    SCATTERS    # all that hold the value leave it, each for its best other one
    MIGRATES    # all that hold the value go to the same new one, which others may then join

# A term of a time, or a charge. Its table's entry is found by the last item and this one.
cdef struct Lag:
    Int target
    Int source
    Int start
    Int last_stride
    Int stride
    Int constant
    bint is_first  # of the terms of its target

# The lags of a position: first the terms of its times, and then its charges.
cdef struct Stage:
    Int first
    Int charges
    Int end

cdef extern from * nogil:
    const double ANY_COST "1e300"  # an allowance that rules out no move
