"""The exceptions that bad input raises. Each message names the cause."""


class SberError(Exception):
    """The base of all of them."""


class OptionError(SberError, ValueError):
    """An option is unknown or has a bad value."""


class InputError(SberError):
    """The model cannot be read, or makes no sense."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line
        self.source = ""

    def __str__(self) -> str:
        if self.line:
            return f"{self.source or 'input'}:{self.line}: {self.cause}"
        return f"{self.source}: {self.cause}" if self.source else self.cause


class UnsupportedError(InputError):
    """The FlatZinc is valid, but needs something that sber does not have or passes one of its limits."""


class VerificationError(SberError):
    """A solution failed the check that `verify` asks for. This is a fault in sber."""


class SetupError(SberError):
    """MiniZinc, the solver configuration, the cluster or a file to write is missing or unusable."""
