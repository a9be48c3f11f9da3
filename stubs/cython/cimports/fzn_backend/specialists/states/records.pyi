from dataclasses import dataclass

from cython.cimports.fzn_backend.engine.kernel.native import Vector

COST: int
LINK: int
FIRST_RESOURCE: int

@dataclass
class Field:
    cell: int
    word: int
    shift: int
    mask: int
    sign: int
    offset: int

@dataclass
class Stage:
    cell: int
    end: int

@dataclass
class Rank:
    group: int
    cost: int
    resource: int
    state: int

def prefetch_word(words: Vector[int], place: int) -> None: ...
def select_rank(ranks: Vector[Rank], place: int) -> None: ...
def sort_ranks(ranks: Vector[Rank]) -> None: ...
