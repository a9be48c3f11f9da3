"""`fzn-sber`: solves one FlatZinc file, and speaks as the MiniZinc driver expects."""

from __future__ import annotations

import argparse
import gc
import os
import sys
import time
from typing import NamedTuple

from fzn_backend.base.errors import OptionError
from fzn_backend.base.host import on_request_to_stop
from fzn_backend.base.options import OPTIONS, Options
from fzn_backend.base.version import VERSION
from fzn_backend.interface.commands.caller import CALLER_FLAG, number_given_to_minizinc

STARTED = time.monotonic()


class FileName(NamedTuple):
    """A path for the solver to read. Importing pathlib would take a twentieth of a tiny run."""

    name: str

    def __fspath__(self) -> str:
        return self.name


def main() -> None:
    """Signals are caught before the solver is even imported, and the process ends without freeing anything."""
    requests: list[bool] = []
    on_request_to_stop(lambda *_: requests.append(True))
    gc.disable()
    sys.setswitchinterval(0.001)
    path, options, caller = _parse_arguments()
    if options.cluster:
        import logging

        gc.enable()  # Dask's client makes cycles of references.
        logging.disable(logging.ERROR)  # We name what goes wrong ourselves.

    from fzn_backend.interface.commands.report import Printer

    os._exit(Printer(path, options, STARTED, lambda: not requests, caller).solve())


def _parse_arguments() -> tuple[FileName, Options, str | None]:
    parser = _parser()
    given = vars(parser.parse_args())
    path, caller = given.pop("file"), given.pop("caller")
    if caller and given["num_optimal"] is None:
        given["num_optimal"] = number_given_to_minizinc("-n-o", "--num-optimal")
    try:
        return path, Options(given), caller
    except OptionError as error:
        parser.error(str(error))


def number(text: str) -> float | None:
    """A whole number stays exact, however large it is. The IDE passes an empty field as it is."""
    if not text:
        return None
    return int(text) if text.lstrip("+-").isdecimal() else float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-sber",
        usage="fzn-sber [options] FILE",
        description="Solve a FlatZinc model. For a MiniZinc model, run `minizinc --solver sber model.mzn`.",
        allow_abbrev=False,
        formatter_class=lambda prog: argparse.HelpFormatter(prog, width=100),  # Asking the terminal would be slow.
    )
    add = parser.add_argument
    add("file", type=FileName, metavar="FILE", help="FlatZinc, as text or JSON; - for standard input")
    add("--version", action="version", version=f"sber {VERSION}")
    for option in OPTIONS:
        flags = [f"-{option.letter}", *option.spellings] if option.letter else option.spellings
        if option.kind is bool:
            add(*flags, dest=option.name, action="store_true", help=option.help)
        else:
            text = option.help if option.default in (None, "") else f"{option.help} (default: {option.default})"
            placeholder = "FILE" if option.is_file else "ADDRESS|FILE" if option.kind is str else "N"
            metavar = "|".join(option.choices) or placeholder
            kind = option.kind if option.letter or option.default is not None else number
            add(*flags, dest=option.name, type=kind, default=option.default, metavar=metavar, help=text)
    add(CALLER_FLAG, dest="caller", help=argparse.SUPPRESS)
    # A stored configuration may list three spellings as one flag, and MiniZinc then passes them as one word.
    add("--num_optimal", "-n-o --num-optimal --num_optimal", type=int, help=argparse.SUPPRESS)
    return parser
