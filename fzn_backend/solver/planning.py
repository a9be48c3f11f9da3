"""`--start-from`, `--most-changes` and `--save-solution`: the plan that a run takes, and those that it leaves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

from fzn_backend.base.errors import InputError
from fzn_backend.base.files import write_file
from fzn_backend.base.options import Options
from fzn_backend.model.data import Model
from fzn_backend.model.flatzinc.output_model import as_declared
from fzn_backend.model.flatzinc.plan_files import plan_text, read_plan
from fzn_backend.model.flatzinc.plans import add_warm_start, fitted_entries, limit_changes, named_by_size
from fzn_backend.model.flatzinc.values import Declaration, declaration_of, named_values
from fzn_backend.model.names import MADE_UP

LISTED_NAMES = 6


class Planning:
    def __init__(self, model: Model, options: Options, renamed: Callable[[], Mapping[str, Declaration]]) -> None:
        """`renamed` gives the model's declarations of the arrays that MiniZinc has renamed, which takes long."""
        self.model, self.options = model, options
        self.plan = read_plan(options.start_from) if options.start_from else None
        self.declarations = list(map(declaration_of, model.outputs))
        # A plan that is only a hint can do no harm in the wrong place, so a good guess spares it the wait.
        if self.lost_names() and self.plan and options.most_changes is None and not options.save_solution:
            self.declarations = named_by_size(self.declarations, self.plan) or self.declarations
        if self.lost_names():
            known = renamed()
            self.declarations = [as_declared(output, known) for output in model.outputs]

    def lost_names(self) -> list[str]:
        return [name for name, _ in self.declarations if name.startswith(MADE_UP)]

    def start(self) -> int:
        """Gives the model the plan, if there is one. Returns how many of its values fit."""
        if self.plan is None:
            return 0
        entries = fitted_entries(self.model, self.declarations, self.plan)
        if not entries:
            given, shown = _listed(list(self.plan)), _listed([name for name, _ in self.declarations])
            raise InputError(
                f"no value of the plan {self.options.start_from} fits the model: the plan has {given}, and the model's"
                f" output has {shown}; the names of an enum's values cannot be read"
            )
        add_warm_start(self.model, entries)
        if self.options.most_changes is not None:
            limit_changes(self.model, entries, self.options.most_changes)
        return len(entries)

    def save(self, values: list[int], objective: float | None) -> None:
        text = plan_text(named_values(self.model.outputs, self.declarations, values), objective)
        write_file(Path(self.options.save_solution), text)


def _listed(names: list[str]) -> str:
    return ", ".join(names[:LISTED_NAMES]) + (" and others" if len(names) > LISTED_NAMES else "") or "nothing"
