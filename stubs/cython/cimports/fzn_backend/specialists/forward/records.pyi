from dataclasses import dataclass

TOTAL: int
VIOLATION: int
NODE_CELLS: int

@dataclass
class Read:
    cell: int
    scale: int
    offset: int

@dataclass
class Listener:
    rank: int
    cell: int
    number: int

AWAKE: int

@dataclass
class Addend:
    cell: int
    rank: int
    weight: int

@dataclass
class Shape:
    is_folded: bool
    sign: int
    ceiling: int
    offset: int

@dataclass
class Wiring:
    cell: int
    first: int
    end: int
    by_value: int
    is_ramp: bool
    has_listeners: bool
    low: int
    high: int
    shape: Shape

def result_by(shape: Shape, total: int) -> int: ...
