from contextlib import AbstractContextManager
from typing import TypeVar

_Item = TypeVar("_Item")

nogil: AbstractContextManager[None]
gil: AbstractContextManager[None]

def address(item: _Item) -> _Item: ...
