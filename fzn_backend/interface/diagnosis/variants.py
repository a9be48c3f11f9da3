"""Compiles copies of a model in which some items, or some instances of their loops, are left out.

FlatZinc cannot say which item a fact came from, even with `-g --keep-paths`: `x = y` merges two variables,
`max(x) < 2` becomes the domain of an introduced one, and a clash that the compiler sees leaves nothing at all.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from fzn_backend.base.files import write_file
from fzn_backend.interface.diagnosis.compiler import Compiler
from fzn_backend.interface.diagnosis.declarations import UNBOUNDED
from fzn_backend.interface.diagnosis.inputs import Inputs
from fzn_backend.interface.diagnosis.items import Edit, Item
from fzn_backend.interface.diagnosis.loops import Body
from fzn_backend.interface.diagnosis.sources import Sources
from fzn_backend.interface.diagnosis.tokens import string_literal, string_value

MARK = "%sber%"
SELECTORS = "sber_selectors"
# A trace is a key and then a name. `show` writes no line break, so nothing of the user's can be taken for a separator.
TRACE = re.compile(rf'{MARK}(\d+(?:\n\d+=.*)*)\n(".*")\n')
# sber_place looks a key up in the sorted keys of the instances that stay, and is 0 for any other.
HELPERS = """
function int: sber_place(string: key) = sber_place(key, 1, length(sber_keys));
function int: sber_place(string: key, int: low, int: high) =
  let { int: middle = (low + high) div 2 } in
  if low > high then 0 elseif sber_keys[middle] = key then middle
  elseif sber_keys[middle] < key then sber_place(key, middle + 1, high) else sber_place(key, low, middle - 1) endif;
"""


class Instance(NamedTuple):
    item: int  # its place among the items that constrain
    key: str  # that place, and then a line for each loop around it: the number of its variable, `=` and the value

    def bindings(self, item: Item) -> dict[str, str]:
        pairs = [line.partition("=") for line in self.key.split("\n")[1:]]
        return {item.loop_variables[int(number)]: value for number, _, value in pairs}


class Variants:
    def __init__(self, sources: Sources, compiler: Compiler) -> None:
        self.sources = sources
        self.compiler = compiler
        self.folder = compiler.folder / "copies"
        # A library may include one of the user's files too. It must get the same copy, or all would be there twice.
        for file in sources.known.values():
            for name in sources.search_path.public_names(file.path):
                write_file(self.folder / name, f'include "{file.copy_name}";')

    def with_items(self, items: Collection[int], relaxed: Collection[Item] = ()) -> str:
        """FlatZinc for these items alone, and without the relaxed declarations and parts of them."""
        inner = {part for whole in relaxed for part in self.sources.declarations.get(whole, ())}
        return self._compile(items, [item.removal for item in relaxed if item not in inner], UNBOUNDED)[0]

    def instances_of(self, items: Collection[int]) -> dict[Instance, str]:
        """Maps each instance to its name, which may be empty. The loops are run, but no constraint is flattened."""

        def traced(key: str, body: Body) -> tuple[str, str]:
            message = f'"{MARK}" ++ {key} ++ "\\n" ++ show({body.name or string_literal("")}) ++ "\\n"'
            return f"(if trace({message}, true) then true else (", ") endif)"

        messages = self._compile(items, self._wrappers(items, traced))[1]
        names: dict[Instance, str] = {}
        for key, name in TRACE.findall(messages):
            instance = Instance(int(key.partition("\n")[0]), key)
            names[instance] = names.get(instance) or string_value(name)
        # A loop over the variables of an array has no values to tell its instances by, so its item stays whole.
        whole = {instance.item for instance in names if "X_INTRODUCED" in instance.key}
        return {Instance(found.item, "") if found.item in whole else found: name for found, name in names.items()}

    def with_instances(
        self, whole: Collection[int], instances: Collection[Instance], are_optional: bool, flags: Sequence[str] = ()
    ) -> str:
        """FlatZinc for some items whole, and some instances of others.

        If those are optional, each holds only when its Boolean in the output array `sber_selectors` is true. That
        array is in the order of `in_order`.
        """

        def filtered(key: str, _: Body) -> tuple[str, str]:
            guard = f"sber_selectors[sber_place({key})] -> " if are_optional else ""
            return f"(if sber_place({key}) = 0 then true else {guard}(", ") endif)"

        keys = ", ".join(string_literal(instance.key) for instance in in_order(instances))
        extra = f"array [int] of string: sber_keys = [{keys}];{HELPERS}"
        if are_optional:
            extra += "array [index_set(sber_keys)] of var bool: sber_selectors; output [show(sber_selectors)];"
        split = {instance.item for instance in instances}
        return self._compile({*whole, *split}, self._wrappers(split, filtered), extra, flags)[0]

    def _wrappers(self, items: Collection[int], wrap: Callable[[str, Body], tuple[str, str]]) -> list[Edit]:
        edits: list[Edit] = []
        for place in items:
            item = self.sources.constraints[place]
            numbers = {name: number for number, name in enumerate(item.loop_variables)}
            for body in item.bodies:
                bindings = [f'"\\n{numbers[name]}=" ++ show({name})' for name in body.variables]
                before, after = wrap(" ++ ".join([f'"{place}"', *bindings]), body)
                file, start, end = item.removal.file, body.tokens[0].start, body.tokens[-1].end
                edits += Edit(file, start, start, before), Edit(file, end, end, after)
        return edits

    def _compile(
        self, kept: Collection[int], edits: list[Edit], extra: str = "", flags: Sequence[str] = ()
    ) -> tuple[str, str]:
        """The FlatZinc, and the compiler's messages."""
        sources, other = self.sources, self.sources.other_data
        removed = [item for place, item in enumerate(sources.constraints) if place not in kept]
        edits = sorted([*sources.edits, *edits, *(item.removal for item in removed)])
        for file in sources.files:
            pieces: list[str] = []
            done = 0
            for _, start, end, new in (edit for edit in edits if edit.file == file.number):
                pieces += file.text[done:start], new
                done = end
            write_file(self.folder / file.copy_name, "".join([*pieces, file.text[done:]]))
        models = [self.folder / file.copy_name for file in sources.given]
        models.append(write_file(self.folder / "sber-extra.mzn", extra + "".join(item.substitute for item in removed)))
        data = [self.folder / file.copy_name for file in sources.files if file.suffix != ".mzn"]
        folders = [self.folder, *other.folders]
        return self.compiler.flatten(Inputs(models, data + other.data_files, other.data_texts, folders), flags)


def in_order(instances: Iterable[Instance]) -> list[Instance]:
    """Sorts them by their keys, as MiniZinc compares strings."""
    return sorted(instances, key=lambda instance: instance.key.encode(errors="surrogateescape"))
