"""The one way in: finds the input, undoes how it was saved, and hands it to the right reader."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Callable

from fzn_backend.base.errors import InputError
from fzn_backend.model.data import Model
from fzn_backend.model.flatzinc.builder import Builder
from fzn_backend.model.flatzinc.limits import Allowance
from fzn_backend.model.flatzinc.scanner import Scanner, expression_for
from fzn_backend.model.names import Names

Source = str | os.PathLike[str]  # FlatZinc text, or a file

STANDARD_INPUT = "-"
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class FileName(os.PathLike[str]):
    """A source for the command, which starts sooner without pathlib."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __fspath__(self) -> str:
        return self.name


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
    content = _normalise(source.encode(errors="replace") if isinstance(source, str) else _load(os.fspath(source)))
    start = content[:4096].lstrip() or content.lstrip()
    if not start:
        raise InputError("the input is empty; make FlatZinc with `minizinc -c --solver sber model.mzn`")
    is_json = start.startswith(b"{") and expression_for(rb'\s*\{\s*("|\}\s*$)').match(content)
    for is_draft in (True, False):
        builder = Builder(Allowance(len(content)), names or Names(), checkpoint, is_draft)
        if is_json:
            from fzn_backend.model.flatzinc.json_reader import read_json  # json is slow to import

            read_json(content, builder, checkpoint)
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
        if path == STANDARD_INPUT:
            return sys.stdin.buffer.read()
        with open(path, "rb") as file:  # noqa: PTH123
            return file.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}; give the path of a FlatZinc file") from None


def _normalise(content: bytes) -> bytes:
    """Bytes in which ASCII is ASCII and lines end in a line feed. Other bytes matter only in comments and strings."""
    encoding = next((name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    if encoding is None and len(content) > 1 and (content[0] == 0) != (content[1] == 0):
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    if encoding:
        content = content.decode(encoding, errors="replace").encode()
    while content.startswith(codecs.BOM_UTF8):
        content = content[len(codecs.BOM_UTF8) :]
    if content.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        raise InputError("the input is compressed; unpack it first")
    if b"\r" in content:
        content = (
            expression_for(rb"\r+\n|\r").sub(b"\n", content)
            if b"\r\r\n" in content
            else content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        )
    return content.removesuffix(b"\x1a")
