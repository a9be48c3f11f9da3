"""sber: a lazy clause generation solver for MiniZinc, with structure-based extended resolution."""

from __future__ import annotations

from fzn_backend.errors import InputError, OptionError, SberError, SetupError, UnsupportedError, VerificationError
from fzn_backend.version import VERSION

__version__ = VERSION
__all__ = [
    "InputError",
    "OptionError",
    "Result",
    "SberError",
    "SetupError",
    "Status",
    "UnsupportedError",
    "VerificationError",
    "explain",
    "minizinc_solver",
    "solutions",
    "solve",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_backend.api import Result, minizinc_solver, solutions, solve
    from fzn_backend.diagnosis.conflicts import explain
    from fzn_backend.status import Status
else:

    def __getattr__(name: str) -> object:
        """The API is loaded on first use, so that the backend starts without it."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        module = {"explain": "diagnosis.conflicts", "Status": "status"}.get(name, "api")
        return getattr(import_module(f"{__name__}.{module}"), name)
