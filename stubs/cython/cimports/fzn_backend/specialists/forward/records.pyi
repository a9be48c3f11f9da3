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
