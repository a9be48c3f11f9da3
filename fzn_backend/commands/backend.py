"""`fzn-sber`: solves one FlatZinc file, and speaks as the MiniZinc driver expects."""

from __future__ import annotations

import gc
import os
import signal
import sys
import time

from fzn_backend.version import VERSION

STARTED = time.monotonic()


def main() -> None:
    """Signals are caught before the solver is even imported, and the process ends without freeing anything."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    gc.disable()
    sys.setswitchinterval(0.001)
    path, given = _parse_arguments()
    if given["cluster"]:
        import logging

        gc.enable()  # Dask's client makes cycles
        logging.disable(logging.ERROR)  # we name what goes wrong ourselves

    from fzn_backend.commands.report import solve_and_report

    os._exit(solve_and_report(path, given, STARTED, lambda: not signals))


def _parse_arguments() -> tuple[str, dict[str, object]]:
    import argparse

    from fzn_backend.errors import OptionError
    from fzn_backend.options import OPTIONS

    parser = argparse.ArgumentParser(
        prog="fzn-sber",
        usage="fzn-sber [options] FILE",
        description="Solve a FlatZinc model. For a MiniZinc model, run `minizinc --solver sber model.mzn`.",
        allow_abbrev=False,
        formatter_class=lambda prog: argparse.HelpFormatter(prog, width=100),  # to ask the terminal imports shutil
    )
    parser.add_argument("file", metavar="FILE", help="FlatZinc, as text or JSON; - for standard input")
    parser.add_argument("--version", action="version", version=f"sber {VERSION}")
    for option in OPTIONS:
        flags = [f"-{option.letter}"] * bool(option.letter) + option.spellings
        if option.is_switch:
            parser.add_argument(*flags, dest=option.name, action="store_true", help=option.help)
        else:
            text = option.help + f" (default: {option.default})" * (option.default not in (None, ""))
            metavar = "|".join(option.choices) or ("ADDRESS|FILE" if option.is_text else "N")
            kind = str if option.is_text else int
            parser.add_argument(*flags, dest=option.name, type=kind, default=option.default, metavar=metavar, help=text)
    # MiniZinc passes all the spellings of this flag as one word: see configuration.py.
    given = vars(parser.parse_args(["-n-o" if word.startswith("-n-o --") else word for word in sys.argv[1:]]))
    try:
        for option in OPTIONS:
            option.checked(given[option.name])
    except OptionError as error:
        parser.error(str(error))
    return given.pop("file"), given
