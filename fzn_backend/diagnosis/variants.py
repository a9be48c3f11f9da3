"""Compiles copies of a model in which some items, or some instances of their loops, are left out.

FlatZinc cannot say which item a fact came from, even with `-g --keep-paths`: `x = y` merges two variables,
`max(x) < 2` becomes the domain of an introduced one, and a clash that the compiler sees leaves nothing at all.
"""

from __future__ import annotations

import json
import re
import subprocess
import time
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from fzn_backend.configuration import FILE_NAME, register
from fzn_backend.diagnosis.loops import Body
from fzn_backend.diagnosis.sources import Edit, Item, Sources
from fzn_backend.errors import InputError, SetupError

MARK = "%sber%"
# sber_place looks a key up in the sorted keys of the instances that stay, and is 0 for any other.
HELPERS = """
function int: sber_place(string: key) = sber_place(key, 1, length(sber_keys));
function int: sber_place(string: key, int: low, int: high) =
  let { int: middle = (low + high) div 2 } in
  if low > high then 0 elseif sber_keys[middle] = key then middle
  elseif sber_keys[middle] < key then sber_place(key, middle + 1, high) else sber_place(key, low, middle - 1) endif;
"""


class Instance(NamedTuple):
    item: int  # its place among the constraint items
    key: str  # that place, and `variable=value` for each loop around it, between tabs


class OutOfTimeError(Exception):
    pass


class Variants:
    def __init__(self, sources: Sources, command: list[str], folder: Path, deadline: float) -> None:
        """The command is MiniZinc with the data and the user's flags. The folder is ours to write in."""
        self.sources = sources
        self.command = [*command, "-c", "--solver", str(folder / FILE_NAME), "--output-fzn-to-stdout", "-O-"]
        self.folder = folder
        self.deadline = deadline
        register(folder)

    def with_items(self, items: Collection[int], relaxed: Iterable[Item] = ()) -> str:
        """FlatZinc for these constraint items alone, and without the relaxed parts of declarations."""
        return self._compile([*self._removals(items), *(item.removal for item in relaxed)])[0]

    def instances_of(self, items: Collection[int]) -> dict[Instance, str]:
        """With the name of each, or an empty one. The loops are run, but no constraint is flattened."""

        def traced(key: str, body: Body) -> tuple[str, str]:
            message = f'"{MARK}" ++ {key} ++ "{MARK}" ++ {body.name or json.dumps("")} ++ "\\n"'
            return f"(if trace({message}, true) then true else (", ") endif)"

        messages = self._compile([*self._removals(items), *self._wrappers(items, traced)])[1]
        names: dict[Instance, str] = {}
        for key, name in re.findall(f"{MARK}(.*){MARK}(.*)", messages):
            instance = Instance(int(key.partition("\t")[0]), key)
            names[instance] = names.get(instance) or name
        # A loop over the variables of an array has no values to tell its instances by, so its item stays whole.
        whole = {instance.item for instance in names if "X_INTRODUCED" in instance.key}
        return {Instance(own.item, "") if own.item in whole else own: name for own, name in names.items()}

    def with_instances(self, whole: Collection[int], instances: Collection[Instance], are_optional: bool) -> str:
        """FlatZinc for some items whole, and some instances of others.

        If those are optional, each holds only when its Boolean in the output array `sber_selectors` is true. That
        array is in the order of `in_order`.
        """

        def filtered(key: str, _: Body) -> tuple[str, str]:
            guard = f"sber_selectors[sber_place({key})] -> " * are_optional
            return f"(if sber_place({key}) = 0 then true else {guard}(", ") endif)"

        keys = json.dumps([instance.key for instance in in_order(instances)], ensure_ascii=False)
        extra = f"array [int] of string: sber_keys = {keys};{HELPERS}"
        extra += (
            "array [index_set(sber_keys)] of var bool: sber_selectors; output [show(sber_selectors)];" * are_optional
        )
        split = {instance.item for instance in instances}
        return self._compile([*self._removals({*whole, *split}), *self._wrappers(split, filtered)], extra)[0]

    def _removals(self, kept: Collection[int]) -> list[Edit]:
        return [item.removal for place, item in enumerate(self.sources.constraints) if place not in kept]

    def _wrappers(self, items: Collection[int], wrap: Callable[[str, Body], tuple[str, str]]) -> list[Edit]:
        edits: list[Edit] = []
        for place in items:
            item = self.sources.constraints[place]
            for body in item.bodies:
                bindings = [f'"\\t{name}=" ++ show({name})' for name in body.variables]
                before, after = wrap(" ++ ".join([f'"{place}"', *bindings]), body)
                file, start, end = item.removal.file, body.tokens[0].start, body.tokens[-1].end
                edits += Edit(file, start, start, before), Edit(file, end, end, after)
        return edits

    def _compile(self, edits: list[Edit], extra: str = "") -> tuple[str, str]:
        """The FlatZinc, and the compiler's messages. Lines keep their numbers, for those."""
        sources = self.sources
        for file, text in enumerate(sources.texts):
            pieces: list[str] = []
            done = 0
            for _, start, end, new in sorted(edit for edit in sources.edits + edits if edit.file == file):
                pieces += text[done:start], new, "\n" * text.count("\n", start, end)
                done = end
            self._write(sources.copy_name(file), "".join([*pieces, text[done:]]))
        models = [str(self.folder / sources.copy_name(file)) for file in sources.given]
        answer = self._run([*self.command, *models, str(self._write("sber-extra.mzn", extra))])
        if answer.returncode:
            messages = answer.stderr.strip()
            for file, path in enumerate(sources.paths):
                messages = messages.replace(str(self.folder / sources.copy_name(file)), str(path))
            raise InputError(f"MiniZinc cannot compile the model:\n{messages}")
        return answer.stdout, answer.stderr

    def _write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text, encoding="utf-8", errors="surrogateescape")
        return self.folder / name

    def _run(self, command: list[str]) -> subprocess.CompletedProcess[str]:
        left = min(self.deadline - time.monotonic(), 10**6)
        try:
            return subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace", timeout=left
            )
        except subprocess.TimeoutExpired:
            raise OutOfTimeError from None
        except OSError as error:
            raise SetupError(f"cannot run minizinc: {error.strerror}") from None


def in_order(instances: Iterable[Instance]) -> list[Instance]:
    """As MiniZinc compares strings."""
    return sorted(instances, key=lambda instance: instance.key.encode())
