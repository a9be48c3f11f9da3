class Proposal:
    IMPOSSIBLE: int
    TOO_DEAR: int
    MADE: int

class OrderMove:
    SWAP: int
    INSERTION: int
    OR_OPT: int
    THREE_OPT: int
    EXCHANGE: int
    REVERSAL: int
    MOVE_COUNT: int

class Partner:
    ANY_ITEM: int
    CLOSE_POSITION: int
    NEAR_NEIGHBOUR: int

class ValueMove:
    CHANGE: int
    STEP: int
    COPY: int
    TRADE: int
    COUNTED_TRADE: int
    BLOCK_TRADE: int
    TRANSFER: int

class Ruin:
    GOES_ALONE: int
    SCATTERS: int
    MIGRATES: int

ANY_COST: float
