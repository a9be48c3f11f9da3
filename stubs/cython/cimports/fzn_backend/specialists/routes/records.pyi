from dataclasses import dataclass

FAR: int
FORBIDDEN: float
NO_PLACE: float

@dataclass
class Level:
    number: int
    sign: int
    floor: int
    ceiling: int
    is_label: bool

@dataclass
class Choice:
    number: int
    low: int
    high: int

class Kind:
    EQUATION: int
    LOCAL: int

class RouteMove:
    REBUILD: int
    RELOCATION: int
    TRADE_OF_ITEMS: int
    TRADE_OF_TAILS: int
    TRADE_OF_VEHICLES: int
    CHOICE: int
