from dataclasses import dataclass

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

@dataclass
class Lag:
    target: int
    source: int
    start: int
    last_stride: int
    stride: int
    constant: int
    is_first: bool

@dataclass
class Stage:
    first: int
    charges: int
    end: int

ANY_COST: float
