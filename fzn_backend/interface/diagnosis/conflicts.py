"""A minimal set of a model's constraints that clash: first of its items, and then of the instances of their loops."""

from __future__ import annotations

import os
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.base.options import keyword_options
from fzn_backend.interface.api import LOG
from fzn_backend.interface.configuration import minizinc_program
from fzn_backend.interface.diagnosis.compiler import Compiler
from fzn_backend.interface.diagnosis.includes import SearchPath
from fzn_backend.interface.diagnosis.inputs import Inputs, readable, sorted_inputs
from fzn_backend.interface.diagnosis.items import Item
from fzn_backend.interface.diagnosis.nearest import Nearest, nearest_plan
from fzn_backend.interface.diagnosis.oracles import InstanceOracle, Oracle
from fzn_backend.interface.diagnosis.sources import Sources
from fzn_backend.interface.diagnosis.variants import Instance, Variants
from fzn_backend.solver.strategies.minimal_sets import Element, Test, Verdict, left_out, shrink

MOST_EFFORT = 4**8  # More time would not help a test that decides nothing with this effort.
LATE_EFFORT = 4**4  # This is the effort of the fifth round of tests.
SINGLE_DROPS = 8  # This many members of the conflict are each tried as the only one to drop.
DROP_SECONDS = 10  # Finding what to drop may take this long, or as long as the conflict took.
VERDICT_PART = 0.75  # If this part of the time limit brings no verdict, the rest goes into the nearest plan.
SOLVE_KINDS = ("objective", "annotations")  # the parts of the solve item


def explain(*files: str | os.PathLike[str], time_limit: int | timedelta | None = None) -> dict[str, Any]:
    """Why a MiniZinc model, given by its model and data files, is unsatisfiable: what `sber explain --json` prints."""
    if not all(isinstance(file, str | os.PathLike) for file in files):
        raise InputError("explain takes the paths of a model and its data")
    limit = keyword_options({"time_limit": time_limit}).time_limit
    diagnosis = Diagnosis(sorted_inputs(map(Path, files)), LOG.info)
    diagnosis.run(minizinc_program(), limit / 1000 if limit else inf)
    return diagnosis.report()


class Diagnosis:
    """Wherever `run` is interrupted, `report` has the best answer so far."""

    def __init__(self, inputs: Inputs, log: Callable[[str], None]) -> None:
        self.inputs = inputs
        self.log = log
        self.status = "unknown"
        self.is_minimal = False
        self.constraints: list[Item] = []  # The integers below are places in this list.
        self.items: list[int] = []
        self.annotations: list[int] = []  # of the solve item, while they are kept apart from the other items
        self.instances: list[Instance] = []  # of the items that have been narrowed further
        self.whole: list[int] | None = None  # the items that stay whole, once the others have been narrowed
        self.names: dict[Instance, str] = {}
        self.declarations: list[Item] = []
        self.drop: list[Instance] | None = None
        self.nearest: Nearest | None = None

    def run(self, program: str, seconds: float) -> None:
        """`program` is the path of MiniZinc."""
        start = time.monotonic()
        with TemporaryDirectory() as folder, suppress(TimeoutError):
            compiler = Compiler(program, Path(folder).resolve(), start + VERDICT_PART * seconds)
            sources = Sources(self.inputs, SearchPath(*compiler.libraries(), self.inputs.folders))
            self.constraints, self.items = sources.constraints, list(range(len(sources.constraints)))
            oracle = Oracle(Variants(sources, compiler))
            self.log(f"solving the whole model, of {len(self._of_kind('constraint'))} constraint items")
            is_satisfiable = self._decide_whole(oracle)
            compiler.deadline = start + seconds
            if is_satisfiable:
                self.status = "satisfiable"
                return
            self.status = "unknown" if is_satisfiable is None else "unsatisfiable"
            with suppress(InputError):  # then the items stay whole
                self.names = oracle.variants.instances_of(self.items)
            if is_satisfiable is None:
                self._find_nearest(oracle.variants, start, start + seconds)
                return
            is_minimal = self._narrow_items(oracle)
            if not self.items:
                self._narrow_declarations(oracle)
                return
            self.is_minimal = self._narrow_instances(oracle) and is_minimal
            compiler.deadline = _follow_up_deadline(start, compiler.deadline)
            self.log("looking for what to drop")
            with suppress(TimeoutError):
                self._find_drop(oracle)
            self._find_nearest(oracle.variants, start, start + seconds)

    def _find_nearest(self, variants: Variants, start: float, deadline: float) -> None:
        """An item that has no instances to tell apart must hold, and so must an assignment."""
        items = set(self._of_kind("constraint"))
        variants.compiler.deadline = _follow_up_deadline(start, deadline)
        if instances := [instance for instance in self.names if instance.key and instance.item in items]:
            self.log("looking for the nearest plan")
            whole = set(self._of_kind("constraint", "assignment")).difference(instance.item for instance in instances)
            is_known = self.status == "unsatisfiable" and items.issuperset(self.items)
            with suppress(InputError):  # not every constraint can be reified
                self.nearest = nearest_plan(variants, whole, instances, int(is_known))

    def _of_kind(self, *kinds: str) -> list[int]:
        return [place for place, item in enumerate(self.constraints) if item.kind in kinds]

    def _without(self, others: list[int]) -> list[int]:
        return [item for item in self.items if item not in others]

    def _decide_whole(self, oracle: Oracle) -> bool | None:
        """Solves the user's own files and not copies, so that the verdict is the solver's."""
        try:
            return oracle.decide(oracle.variants.compiler.flatten(self.inputs)[0], inf).is_satisfiable
        except UnsupportedError:
            # The solver may refuse only the objective or a goal. A clash among the rest is still a clash.
            rest = self._without(self._of_kind(*SOLVE_KINDS))
            if rest == self.items or oracle.test(rest, inf).is_satisfiable is not False:
                oracle.allowance(1)  # raises if it was time that ran out
                raise
            self.items = rest
            return False

    def _narrow_items(self, oracle: Oracle) -> bool:
        """The objective is tried first, as it seldom matters. The annotations are last, as they guide the search."""
        rest = self._without(self._of_kind("objective"))
        if rest != self.items and oracle.test(rest, 1).is_satisfiable is False:
            self.items = rest
        self.annotations = [item for item in self._of_kind("annotations") if item in self.items]
        self.items = self._without(self.annotations)

        def test(kept: list[int], effort: int) -> Verdict[int]:
            try:
                return oracle.decide(oracle.variants.with_items({*kept, *self.annotations}), effort)
            except InputError:
                # A variable may need its value, to be fixed. Then that cannot be spared,
                # unless it is for the sake of an item that goes in a later round.
                gone = [self.constraints[item].kind for item in set(self.items).difference(kept)]
                return Verdict(True if gone == ["assignment"] and effort >= LATE_EFFORT else None)

        is_minimal = self._shrink(self.items, test, "items")
        steps = shrink(self.annotations, lambda kept, effort: oracle.test(self.items + kept, effort))
        is_settled = all(step.effort <= MOST_EFFORT for step in steps)
        self.items, self.annotations = sorted(self.items + self.annotations), []
        return is_minimal and is_settled

    def _shrink(self, conflict: list[Element], test: Test[Element], noun: str) -> bool:
        """Returns whether it is minimal."""
        size, last_line = -1, 0.0
        for undecided, effort in shrink(conflict, test):
            if len(conflict) != size or undecided == 0 or time.monotonic() > last_line + 3:
                size, last_line = len(conflict), time.monotonic()
                self.log(f"{noun} in the conflict: {size}, of which {size - undecided} are known to be needed")
            if effort > MOST_EFFORT:
                return undecided == 0
        return True

    def _split(self, items: Iterable[int]) -> tuple[list[int], list[Instance]]:
        """The items with one instance at most, and the instances of the others."""
        counts, chosen = Counter(instance.item for instance in self.names), set(items)
        instances = [instance for instance in self.names if instance.item in chosen and counts[instance.item] > 1]
        return sorted(item for item in chosen if counts[item] <= 1), instances

    def _narrow_instances(self, oracle: Oracle) -> bool:
        whole, everything = self._split(self.items)
        if not everything:
            return True
        judge = InstanceOracle(oracle, whole, everything)
        for test in (judge.test, judge.test_by_compiling):
            self.whole, self.instances = whole, list(everything)
            is_minimal = self._shrink(self.instances, test, "loop instances")
            # A few of MiniZinc's globals are wrong when reified, so the answer is checked as it will be read.
            is_spread = {instance.item for instance in self.instances} == {instance.item for instance in everything}
            if is_spread and not judge.test_by_compiling(self.instances, 4).is_satisfiable:
                return is_minimal
        self.whole = None
        return True

    def _narrow_declarations(self, oracle: Oracle) -> None:
        """First lifts single domains and definitions. Then it tries to leave out whole declarations."""
        parts_of = oracle.variants.sources.declarations
        parts = self.declarations = [part for members in parts_of.values() for part in members]
        is_minimal, fixed = self._lift(oracle, parts, set(), "domains and definitions")
        needed = set(parts) - fixed
        lifted = {part for members in parts_of.values() for part in members}.difference(parts)
        wholes = [whole for whole in reversed(parts_of) if needed.isdisjoint(parts_of[whole])]
        everything, size = set(wholes), -1
        while size != len(wholes):  # one may have been held only by another, which went later
            size = len(wholes)
            is_settled, used = self._lift(oracle, wholes, lifted | everything.difference(wholes), "other declarations")
        # One that others only mention is named if it has a part that could not be lifted.
        named = {whole for whole in wholes if whole not in used or not fixed.isdisjoint(parts_of[whole])}
        self.declarations = [whole for whole in parts_of if whole in named or whole not in everything]
        self.is_minimal = is_minimal and is_settled

    def _lift(self, oracle: Oracle, members: list[Item], lifted: set[Item], noun: str) -> tuple[bool, set[Item]]:
        """Shrinks the members. Returns whether they are minimal, and those that the model does not compile without."""
        everything, fixed = lifted.union(members), set[Item]()

        def test(kept: list[Item], effort: int) -> Verdict[Item]:
            try:
                return oracle.decide(oracle.variants.with_items((), everything.difference(kept)), effort)
            except InputError:
                gone = set(members).difference(kept)
                fixed.update(gone if len(gone) == 1 else ())
                return Verdict(True)

        return self._shrink(members, test, noun), fixed

    def _find_drop(self, oracle: Oracle) -> None:
        """Finds one member of the conflict to drop if that will do, and otherwise a set of which none could stay.

        The solve item says what the user is after, so it goes only if nothing else helps.
        """
        everything, solving = list(range(len(self.constraints))), self._of_kind(*SOLVE_KINDS)
        candidates = [instance for instance in reversed(self._conflict()) if instance.item not in solving]
        for member in candidates[:SINGLE_DROPS]:
            others = [item for item in everything if item != member.item]
            siblings = [instance for instance in self._split([member.item])[1] if instance != member]
            if oracle.test(others, 1, siblings).is_satisfiable:
                self.drop = [member]
                return
        order = sorted(everything, key=lambda item: (item not in solving, item in self.items))
        items = left_out(order, oracle.test)
        whole, instances = self._split(items)
        self.drop = list(map(self._as_whole, sorted(items)))
        if instances:
            judge = InstanceOracle(oracle, set(everything).difference(items), instances)
            dropped = left_out(sorted(instances, key=set(self.instances).__contains__), judge.test)
            self.drop = sorted([*map(self._as_whole, whole), *dropped], key=lambda instance: instance.item)

    def _as_whole(self, item: int) -> Instance:
        instances = [instance for instance in self.names if instance.item == item]
        return instances[0] if len(instances) == 1 else Instance(item, f"{item} whole")

    def _conflict(self) -> list[Instance]:
        if self.whole is None:
            return list(map(self._as_whole, sorted({*self.items, *self.annotations})))
        return sorted([*map(self._as_whole, self.whole), *self.instances], key=lambda instance: instance.item)

    def report(self) -> dict[str, Any]:
        is_refuted = self.status == "unsatisfiable"
        declarations = {(item.path, item.line, item.variable): item for item in self.declarations}
        return {
            "status": self.status,
            "minimal": self.is_minimal,
            "constraints": list(map(self._describe, self._conflict())) if is_refuted else [],
            "declarations": [{**_place(item), "name": readable(item.variable)} for item in declarations.values()],
            "drop": None if self.drop is None else list(map(self._describe, self.drop)),
            "nearest": self.nearest and self._describe_nearest(self.nearest),
        }

    def _describe_nearest(self, nearest: Nearest) -> dict[str, Any]:
        return {"broken": list(map(self._describe, nearest.broken)), "fewest": nearest.is_fewest, "plan": nearest.plan}

    def _describe(self, instance: Instance) -> dict[str, Any]:
        item = self.constraints[instance.item]
        bindings = {readable(name): _value(readable(text)) for name, text in instance.bindings(item).items()}
        name = readable(self._name_of(instance)) or None
        return {**_place(item), "name": name, "bindings": bindings, "kind": item.kind}

    def _name_of(self, instance: Instance) -> str:
        """A whole item has the name that all its instances share, if there is one."""
        if instance in self.names:
            return self.names[instance]
        names = {name for other, name in self.names.items() if other.item == instance.item}
        return names.pop() if len(names) == 1 else ""


def _follow_up_deadline(start: float, deadline: float) -> float:
    """For finding what to drop, or the nearest plan."""
    now = time.monotonic()
    return min(deadline, now + max(now - start, DROP_SECONDS))


def _place(item: Item) -> dict[str, Any]:
    return {"file": str(item.path), "line": item.line, "text": readable(item.text)}


def _value(text: str) -> int | bool | str:
    return int(text) if text.removeprefix("-").isdecimal() else {"true": True, "false": False}.get(text, text)
