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
    TRANSFER: int
    THRIFT: int
    THRIFTY_TRADE: int

class BlockMove:
    NEAR_TRADE: int
    FAR_TRADE: int
    STRETCH_TRADE: int
    FILLING: int
    TURN: int
    ROTATION: int
    BLOCK_TRADE: int
    GROWING_TRADE: int
    CORNER_TRADE: int
    CHAINED_TRADE: int
    BLOCK_MOVES: int

class ItemMove:
    PART_CHANGE: int
    PART_COPY: int
    WHOLE_CHANGE: int
    ITEM_MOVES: int

class ChainMove:
    KEMPE: int
    EJECTION: int

@dataclass
class Decision:
    number: int
    low: int
    high: int
    first: int
    count: int
    mask: int
    first_group: int
    counted_count: int
    group_count: int

@dataclass
class Seat:
    place: int
    first: int
    length: int
    origin: int
    lines: int

@dataclass
class Part:
    head: int
    following: int
    radix: int
    first_digit: int
    factor: int
    lesser: int
    greater: int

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
