"""`fzn-sber`: solves one FlatZinc file, and speaks as the MiniZinc driver expects."""

from __future__ import annotations

import gc
import os
import sys
import time

from fzn_backend.base.host import system
from fzn_backend.base.version import VERSION
from fzn_backend.interface.commands.caller import CALLER_FLAG, number_given_to_minizinc

STARTED = time.monotonic()


def main() -> None:
    """Signals are caught before the solver is even imported, and the process ends without freeing anything."""
    requests: list[bool] = []
    system.on_request_to_stop(lambda: requests.append(True))
    gc.disable()
    sys.setswitchinterval(0.001)
    words = _as_the_user_gave(sys.argv[1:])
    path, given = _plain_arguments(words) or _parse_arguments(words)
    if given.get("cluster"):
        import logging

        gc.enable()  # Dask's client makes cycles
        logging.disable(logging.ERROR)  # we name what goes wrong ourselves

    from fzn_backend.interface.commands.report import solve_and_report

    os._exit(solve_and_report(path, given, STARTED, lambda: not requests))


def _as_the_user_gave(words: list[str]) -> list[str]:
    """Undoes what MiniZinc has made of the flags."""
    if CALLER_FLAG in words:
        place, count = words.index(CALLER_FLAG), number_given_to_minizinc("-n-o", "--num-optimal")
        words = [*([] if count is None else ["-n-o", str(count)]), *words[:place], *words[place + 2 :]]
    # A configuration may list several spellings as one flag, and MiniZinc then passes them as one word.
    return ["-n-o" if "--num_optimal" in word.split() else word for word in words]


def _plain_arguments(words: list[str]) -> tuple[str, dict[str, object]] | None:
    """Correct flags and then the file, as MiniZinc writes them. All else is for argparse, which is slow to start."""
    from fzn_backend.base.options import OPTIONS

    options = {flag: option for option in OPTIONS for flag in option.command_line_flags}
    given: dict[str, object] = {}
    rest = iter(words[:-1])
    try:
        for option in map(options.__getitem__, rest):
            text = "" if option.is_switch else next(rest)
            if text.startswith("-"):
                return None
            given[option.name] = option.is_switch or option.checked(option.kind(text))
    except (KeyError, StopIteration, ValueError):
        return None
    return (words[-1], given) if words and not words[-1].startswith("-") else None


def _parse_arguments(words: list[str]) -> tuple[str, dict[str, object]]:
    import argparse

    from fzn_backend.base.errors import OptionError
    from fzn_backend.base.options import OPTIONS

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
        flags = option.command_line_flags
        if option.is_switch:
            parser.add_argument(*flags, dest=option.name, action="store_true", help=option.help)
        else:
            text = option.help if option.default in (None, "") else f"{option.help} (default: {option.default})"
            metavar = "|".join(option.choices) or ("ADDRESS|FILE" if option.is_text else "N")
            parser.add_argument(
                *flags, dest=option.name, type=option.kind, default=option.default, metavar=metavar, help=text
            )
    given = vars(parser.parse_args(words))
    try:
        for option in OPTIONS:
            option.checked(given[option.name])
    except OptionError as error:
        parser.error(str(error))
    return given.pop("file"), given
