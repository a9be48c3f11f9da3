"""The names and shapes of the arrays that newer MiniZinc renames and flattens. Only the output model has them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from math import prod
from pathlib import Path

from fzn_backend.model.data import Output
from fzn_backend.model.flatzinc.values import Declaration, declaration_of
from fzn_backend.model.names import MADE_UP

RENAMING = re.compile(rf"^array .*?: (?:'([^']+)'|(\w+)).* = array\dd\((.*),\s*({MADE_UP}\d+_)\);$", re.MULTILINE)


def renamed_in(output_model: Path) -> dict[str, Declaration]:
    """By their names in the FlatZinc."""
    found = RENAMING.findall(output_model.read_text(encoding="utf-8", errors="replace"))
    return {made_up: Declaration(quoted or name, _shape(sets)) for quoted, name, sets, made_up in found}


def _shape(index_sets: str) -> list[int]:
    return [max(int(high) - int(low) + 1, 0) for low, high in re.findall(r"(-?\d+)\.\.(-?\d+)", index_sets)]


def as_declared(output: Output, renamed: Mapping[str, Declaration]) -> Declaration:
    flat = declaration_of(output)
    name, shape = renamed.get(flat.name, flat)
    return Declaration(name, shape if shape and prod(shape) == prod(flat.shape or ()) else flat.shape)
