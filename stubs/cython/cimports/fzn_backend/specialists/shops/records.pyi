from dataclasses import dataclass

@dataclass
class Shift:
    node: int
    mode: int
    target: int
    hold: int

@dataclass
class Feed:
    number: int
    scale: int
    offset: int
    low: int
    high: int
