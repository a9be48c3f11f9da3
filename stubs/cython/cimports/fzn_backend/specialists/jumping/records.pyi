from dataclasses import dataclass

LINEAR: int
LITERAL: int
CONDITION: int

@dataclass
class Use:
    row: int
    kind: int
    number: int

@dataclass
class Row:
    first: int
    count: int
    excess: int
    is_on: int
    weight: float
    unit: float
    place: int
