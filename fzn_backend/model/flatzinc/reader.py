"""The one way in: finds the input, undoes how it was saved, and hands it to the right reader."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable

from fzn_backend.base.errors import InputError
from fzn_backend.model.data import Model
from fzn_backend.model.flatzinc.builder import Builder
from fzn_backend.model.flatzinc.limits import Allowance
from fzn_backend.model.flatzinc.scanner import Scanner
from fzn_backend.model.names import Names

Source = str | os.PathLike[str]  # FlatZinc text, or a file

STANDARD_INPUT = "-"
STRAY_MARKS = "\ufeff\x1a"  # A Windows shell may repeat the byte-order mark, or end a file with Ctrl-Z.


def source_name(source: Source) -> str:
    if isinstance(source, str):
        return "<text>"
    return "<standard input>" if os.fspath(source) == STANDARD_INPUT else os.fspath(source)


def read_model(
    source: Source, checkpoint: Callable[[], None] = lambda: None, plain_items: bool = True, names: Names | None = None
) -> Model:
    """Read FlatZinc text or a file. The checkpoint is called often, and may raise to stop the work.

    The names learn what the model calls the variables.
    """
    content = as_utf8(source.encode(errors="replace") if isinstance(source, str) else _load(os.fspath(source)))
    if not content or content.isspace():
        raise InputError("the input is empty; make FlatZinc with `minizinc -c --solver sber model.mzn`")
    is_json = re.match(rb'\s*\{\s*("|\}\s*$)', content)
    for is_draft in (True, False):
        builder = Builder(Allowance(len(content)), names or Names(), checkpoint, is_draft)
        if is_json:
            from fzn_backend.model.flatzinc.json_reader import read_json

            read_json(content, builder)
        else:
            Scanner(content, builder).read(plain_items)
        model = builder.finish()
        if not builder.has_stand_ins:
            break
    return model


def _load(path: str) -> bytes:
    if path.lower().endswith((".mzn", ".dzn")):
        raise InputError(f"this is MiniZinc, not FlatZinc; run `minizinc --solver sber {path}`")
    try:
        with open(0 if path == STANDARD_INPUT else path, "rb") as file:  # noqa: PTH123
            content = file.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}; give the path of a FlatZinc file") from None
    if content.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        raise InputError("the input is compressed; unpack it first")
    return content


def as_utf8(content: bytes) -> bytes:
    """Decodes UTF-8, UTF-16 or UTF-32 with any line ends. Other bytes can stand only in comments and strings."""
    encoding = "utf-8"
    if 0 in content[:2] or not content[:2].isascii():  # Most runs start sooner without importing json.
        from json import detect_encoding

        encoding = detect_encoding(content)
    text = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace").read()
    return text.strip(STRAY_MARKS).encode()
