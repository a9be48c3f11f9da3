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
    TRANSFER
    THRIFT
    THRIFTY_TRADE

# Those from BLOCK_TRADE on are between two parallel lines.
cdef enum BlockMove:
    NEAR_TRADE
    FAR_TRADE
    STRETCH_TRADE
    FILLING
    TURN
    ROTATION
    BLOCK_TRADE
    GROWING_TRADE
    CORNER_TRADE
    CHAINED_TRADE
    BLOCK_MOVES

cdef enum ItemMove:
    PART_CHANGE
    PART_COPY  # from a member of one of its groups
    WHOLE_CHANGE
    ITEM_MOVES

cdef enum ChainMove:
    KEMPE
    EJECTION

cdef struct Decision:
    Int number  # of its node
    Int low
    Int high
    Int first  # of its options, if its domain is listed
    Int count  # of those, or 0
    Int mask  # where the flags of its values begin
    Int first_group  # of the spans of its groups, those that are counted first
    Int counted_count
    Int group_count

# Where a decision lies along one axis of its grid.
cdef struct Seat:
    Int place  # in its line
    Int first  # where that line begins among all members
    Int length
    Int origin  # where the first of the parallel lines begins
    Int lines

# A decision as a part of an item.
cdef struct Part:
    Int head  # the first part of the item, or -1 if there is none
    Int following  # the next part, or -1
    Int radix  # if it has two digits, and otherwise 1
    Int first_digit  # the low digit of its least value
    Int factor  # of its value, in the hash of the item's
    Int lesser  # the decision that a constraint keeps below it, or -1
    Int greater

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
