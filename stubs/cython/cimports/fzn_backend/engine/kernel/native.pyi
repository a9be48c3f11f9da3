from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

_T = TypeVar("_T")

Literal: TypeAlias = tuple[int, int]
Pair: TypeAlias = tuple[int, int]
Coefficient: TypeAlias = tuple[int, float]

class Vector(list[_T]):
    """Also stands for a pointer into one. Python code sees a list, and an attribute copies what it is given."""

    def __get__(self, owner: object, kind: object) -> Vector[_T]: ...
    def __set__(self, owner: object, items: Iterable[object]) -> None: ...
    def assign(self, count: int, item: _T) -> None: ...
    def back(self) -> _T: ...
    def begin(self) -> int: ...
    def capacity(self) -> int: ...
    def copy_from(self, other: list[_T]) -> None: ...
    def data(self) -> Vector[_T]: ...
    def emplace_back(self) -> None: ...
    def empty(self) -> bool: ...
    def pop_back(self) -> None: ...
    def push_back(self, item: _T) -> None: ...
    def reserve(self, count: int) -> None: ...
    def resize(self, count: int) -> None: ...
    def shrink_to_fit(self) -> None: ...
    def size(self) -> int: ...
    def swap(self, other: Vector[_T]) -> None: ...

Bytes = Vector[int]  # a C++ string, which Python code sees as bytes

class Map(dict[int, int]):
    """A missing key reads as 0, and is added."""

    def count(self, key: int) -> int: ...
    def erase(self, key: int) -> int: ...

LARGEST: int
DECISION: int
NOGOOD: int
STORED: int
SHIFTED: int
LAZY: int
UNTAGGED: int
WHEN_FIXED: int
FIRST: int
EARLY: int
LATE: int
LAST: int
WIDE_CODES: int
MOST_BUCKETS: int
VAST: int
BROAD: int
HEADER_CELLS: int
BINARY: int
LEARNED_BINARY: int
PERMANENT: int
USED: int
VIVIFIED: int
REPLACED: int

@dataclass
class Entry:
    variable: int
    previous: int
    level: int
    cause: int
    bound: int
    before: int
    payload: int

@dataclass
class Level:
    entries: int
    premises: int
    stores: int

@dataclass
class Packed:
    variable: int
    code: int

@dataclass
class Header:
    size: int
    forward: int
    lbd: int
    marks: int
    activity: float

@dataclass
class Watch:
    code: int
    reference: int
    blocker: Packed

@dataclass
class Spread:
    first: int
    last: int
    shift: int
    patience: int
    origin: int

@dataclass
class Mark:
    low: int
    high: int
    flag: int

@dataclass
class Subscription:
    propagator: int
    tag: int

@dataclass
class Slot:
    slack: int
    threshold: int
    condition: Literal
    following: int
    priority: int
    queued: int
    idempotent: int

@dataclass
class Offer:
    variable: int
    weight: int
    bound: int

@dataclass
class Edge:
    source: int
    target: int
    offset: int
    condition: Literal

@dataclass
class TreeNode:
    stamp: int
    edge: int
    previous: int
    following: int
    depth: int
    queued: int
    dormant: int

def opposite(variable: int) -> int: ...
def index_of(variable: int) -> int: ...
def side_of(variable: int) -> int: ...
def plus_side(variable: int) -> int: ...
def on_side(variable: int, side: int) -> int: ...
def variable_of(literal: Literal) -> int: ...
def bound_of(literal: Literal) -> int: ...
def premise_span(first: int, count: int) -> int: ...
def first_premise(payload: int) -> int: ...
def premise_count(payload: int) -> int: ...
def packed(high: int, low: int) -> int: ...
def high_half(payload: int) -> int: ...
def low_half(payload: int) -> int: ...
def with_bit(number: int, bit: int) -> int: ...
def without_bit(payload: int) -> int: ...
def bit_of(payload: int) -> int: ...
def halved(value: int) -> int: ...
def midpoint(low: int, high: int) -> int: ...
def random_natural(seed: int) -> int: ...
def count_bits(word: int) -> int: ...
def lowest_bit(word: int) -> int: ...
def narrow(value: int) -> int: ...
def negated(literal: Literal) -> Literal: ...
def pop_least_pair(heap: Vector[Pair]) -> Pair: ...
def push_pair(heap: Vector[Pair], pair: Pair) -> None: ...
def scramble(value: int) -> int: ...
def single_bit(place: int) -> int: ...
def sort_least_pairs(pairs: Vector[Pair], count: int) -> None: ...
def sort_literals(literals: Vector[Literal]) -> None: ...
def sort_marks(marks: Vector[Mark]) -> None: ...
def sort_pairs(pairs: Vector[Pair]) -> None: ...
def sort_watches(watches: Vector[Watch]) -> None: ...
def truncate(value: float) -> int: ...
def widen(value: int) -> int: ...
