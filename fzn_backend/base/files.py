"""Writes files so that nobody ever sees one half written."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from fzn_backend.base.errors import SetupError


def write_file(path: Path, text: str) -> Path:
    """Bytes that were not UTF-8 are written as they were read."""
    draft = _draft_of(path, text)
    try:
        draft.replace(os.path.realpath(path))
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise SetupError(f"cannot write {path}: {error.strerror}") from None
    return path


def check_writable(path: str) -> None:
    """Raises what `write_file` would, and leaves the file as it is."""
    _draft_of(Path(path), "").unlink()


def _draft_of(path: Path, text: str) -> Path:
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:100]}.{os.getpid()}.draft"
    try:
        if target.exists() and not target.is_file():
            raise SetupError(f"cannot write {path}: it is not a plain file")
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8", errors="surrogateescape")
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise SetupError(f"cannot write {path}: {error.strerror}") from None
    return draft
