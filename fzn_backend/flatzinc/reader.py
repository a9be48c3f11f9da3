"""The one way in: finds the input, undoes how it was saved, and hands it to the right reader."""

from __future__ import annotations

import codecs
import re
import sys
from collections.abc import Callable
from pathlib import Path

from fzn_backend.errors import InputError
from fzn_backend.flatzinc.builder import Builder
from fzn_backend.flatzinc.scanner import Scanner
from fzn_backend.model.data import Model

STANDARD_INPUT = Path("-")
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def source_name(source: str | Path) -> str:
    if isinstance(source, str):
        return "<text>"
    return "<standard input>" if source == STANDARD_INPUT else str(source)


def read_model(source: str | Path, checkpoint: Callable[[], None] = lambda: None, plain_items: bool = True) -> Model:
    """Read FlatZinc text or a file. The checkpoint is called often, and may raise to stop the work."""
    content = _normalise(source.encode(errors="replace") if isinstance(source, str) else _load(source))
    first = re.search(rb"\S", content)
    if first is None:
        raise InputError("the input is empty; make FlatZinc with `minizinc -c --solver sber model.mzn`")
    builder = Builder()

    # pyparsing and json are slow to import, and most runs need neither.
    def read_other(text: str) -> None:
        from fzn_backend.flatzinc.grammar import read_item

        checkpoint()
        read_item(text, builder)

    if first[0] == b"{" and re.compile(rb'\{\s*("|\}\s*$)').match(content, first.start()):
        from fzn_backend.flatzinc.json_reader import read_json

        read_json(content, builder, checkpoint)
    else:
        Scanner(content, builder, read_other, checkpoint).read(plain_items)
    return builder.finish()


def _load(path: Path) -> bytes:
    if path.suffix.lower() in (".mzn", ".dzn"):
        raise InputError(f"this is MiniZinc, not FlatZinc; run `minizinc --solver sber {path}`")
    try:
        return sys.stdin.buffer.read() if path == STANDARD_INPUT else path.read_bytes()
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
            re.sub(rb"\r+\n|\r", b"\n", content)
            if b"\r\r\n" in content
            else content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        )
    return content.removesuffix(b"\x1a")
