from contextlib import AbstractContextManager

nogil: AbstractContextManager[None]
