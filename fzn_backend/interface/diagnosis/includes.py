"""Finds an included file where MiniZinc does."""

from __future__ import annotations

import os
from pathlib import Path

from fzn_backend.interface.diagnosis.tokens import string_value


class SearchPath:
    """The solver's library, the folders of `-I`, the standard library, and last the including file's folder."""

    def __init__(self, solver_library: Path, standard_library: Path, folders: list[Path]) -> None:
        self.folders = folders
        self.order = [(solver_library, False), *((folder, True) for folder in folders), (standard_library, False)]

    def user_file(self, literal: str, includer: Path) -> Path | None:
        """The file that a string literal names, unless it belongs to a library."""
        name = string_value(literal)
        home = (includer.resolve() if includer.is_symlink() else includer).parent
        if Path(name).is_absolute():
            libraries = [folder.resolve() for folder, is_users in self.order if not is_users]
            is_users = _is_file(Path(name)) and not any(map(Path(name).resolve().is_relative_to, libraries))
            return Path(name) if is_users else None
        return self._first(name, [*self.order, (home, True)])

    def public_names(self, path: Path) -> list[Path]:
        """The names by which a library would include this file too, in place of a file of the standard library."""
        real, folders = path.resolve(), [folder.resolve() for folder in self.folders]
        names = [real.relative_to(folder) for folder in folders if real.is_relative_to(folder)]
        names += [path.relative_to(folder) for folder in self.folders if path.is_relative_to(folder)]
        return [
            name
            for name in names
            if ".." not in name.parts and (found := self._first(str(name), self.order)) and found.resolve() == real
        ]

    @staticmethod
    def _first(name: str, order: list[tuple[Path, bool]]) -> Path | None:
        for folder, is_users in order:
            if _is_file(folder / name):
                return folder / name if is_users else None
        return None


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (the method raises for a name that is too long or out of reach)
