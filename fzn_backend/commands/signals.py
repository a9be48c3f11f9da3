"""The module `signal` without its enumerations, which take long to import."""

from fzn_backend.light_typing import TYPE_CHECKING

__all__ = ["signal"]

if TYPE_CHECKING:
    import signal
else:
    import _signal as signal
