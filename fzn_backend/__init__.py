"""sber: a lazy clause generation solver for MiniZinc, with structure-based extended resolution."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base.errors import InputError, OptionError, SberError, SetupError, UnsupportedError, VerificationError
from fzn_backend.base.version import VERSION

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

if TYPE_CHECKING:
    from fzn_backend.base.status import Status
    from fzn_backend.interface.api import Result, minizinc_solver, solutions, solve
    from fzn_backend.interface.diagnosis.conflicts import explain
else:

    def __getattr__(name: str) -> object:
        """The API is loaded on first use, so that the backend starts without it."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        module = {"explain": "interface.diagnosis.conflicts", "Status": "base.status"}.get(name, "interface.api")
        return getattr(import_module(f"{__name__}.{module}"), name)
