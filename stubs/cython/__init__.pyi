from contextlib import AbstractContextManager

nogil: AbstractContextManager[None]
gil: AbstractContextManager[None]
